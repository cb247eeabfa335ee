//! Carries out one run of a scenario, on any engine. This crate is internal to sculpt.

mod attempts;
mod digest;
pub mod engine;
mod fault_orders;
mod interrupt;
mod observer;
pub mod paper;
pub mod program;
mod silence;
mod summary;
pub mod wall_clock;

pub use interrupt::Interrupt;
pub use observer::{ClosedStep, Finish, LiveInput, Observer};
pub use summary::{HostFigures, Outcome, Summary};
