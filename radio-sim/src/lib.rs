//! The world that the robots live in, and the relay that serves it. This crate is internal to sculpt.
//!
//! [`World`] holds time, the radio and the robots' clocks, and does no I/O. It leaves bodies to a
//! [`Floor`]. [`GridFloor`] is the floor of the paper's robots, and [`OpenFloor`] that of users'
//! programs.

mod grid_floor;
mod open_floor;
pub mod relay;
#[cfg(test)]
mod tests;
mod world;

pub use grid_floor::GridFloor;
pub use open_floor::OpenFloor;
pub use world::{ActionTimes, Floor, Oscillator, RunAhead, Turn, World};
