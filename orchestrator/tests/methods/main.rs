//! Custom methods, as a user would write and run them.

mod api;
#[path = "../common/mod.rs"]
mod common;
mod folders;
mod lab;
mod mistakes;
mod protocol;
mod referee;
mod twins;
