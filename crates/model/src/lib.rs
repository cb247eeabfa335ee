//! Time, settings and the messages between the parts of a run. This crate is internal to sculpt.

pub mod codec;
pub mod control;
pub mod data_sheet;
pub mod latency;
pub mod layer;
pub mod links;
pub mod paper;
pub mod params;
mod payload;
pub mod prefetch;
pub mod preset;
pub mod program;
pub mod random;
pub mod robot;
pub mod signal;
pub mod spec;
pub mod time;
pub mod trace;
pub mod traffic;
pub mod wall;

pub use payload::Payload;

/// The names under which the relay and a robot run.
pub const RELAY_PROGRAM: &str = "sculpt-radio";
pub const ROBOT_PROGRAM: &str = "sculpt-robot";
