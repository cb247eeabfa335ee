//! Carries out one run of a scenario, on any engine. This crate is internal to sculpt.
//!
//! A [`Session`] is all that the two kinds of run share. [`paper`] and [`program`] each have a
//! director that drives one.

mod attempts;
mod csv_number;
mod ending;
pub mod engine;
mod fault_orders;
mod interrupt;
mod kind;
mod lateness;
mod observer;
pub mod paper;
pub mod program;
mod session;
mod silence;
mod summary;
mod users_code;

pub use ending::Outcome;
pub use interrupt::Interrupt;
pub use kind::RunKind;
pub use lateness::HostFigures;
pub use observer::{Observer, Steering};
pub use session::Session;
pub use summary::Summary;
pub use users_code::ProgramError;
