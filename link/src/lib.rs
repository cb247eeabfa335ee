//! What passes between the processes of a run, and how. This crate is internal to sculpt.

pub mod codec;
pub mod control;
pub mod net;
mod payload;
pub mod random;
pub mod robot;
pub mod service;
pub mod spec;
pub mod time;

pub use payload::Payload;
