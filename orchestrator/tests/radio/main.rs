//! The radio's models, each measured through the trace against its setting.

mod channel;
#[path = "../common/mod.rs"]
mod common;
mod explain;
mod links;
mod presets;
mod rows;
mod trace;
