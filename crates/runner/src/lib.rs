//! Carries out one run of a scenario, on any engine. This crate is internal to sculpt.

mod digest;
pub mod director;
pub mod engine;
pub mod explain;
mod fault_orders;
mod interrupt;
mod observer;
pub mod program;
mod silence;
mod summary;
pub mod wall_clock;

pub use interrupt::Interrupt;
pub use observer::{ClosedStep, Finish, LiveInput, Observer};
pub use summary::{HostFigures, Outcome, Summary};
