//! Judges and measures a run from the world's reports. This crate is internal to sculpt.
//!
//! The crate does not depend on the controller, so a mistake in one cannot hide the same mistake in
//! the other.

mod distribution;
mod fault_event;
pub mod paper;
pub mod program;
mod radio;
pub mod rounding;

pub use distribution::Distribution;
pub use fault_event::FaultEvent;
pub use radio::RadioFigures;
