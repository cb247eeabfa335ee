//! One robot of the swarm. This crate is internal to sculpt.
//!
//! [`Controller`] is the whole robot as a state machine: it reads no clock, socket or global
//! random source. The paper's algorithms are `default_behaviour`, `primary_change` and
//! `secondary_change`. The `navigator` chooses between them and the replan method's `trains`. The
//! robot's `mode` is one of `rail`, `bays` and `guarded`, and the `network` does its talking.

mod bays;
mod controller;
mod default_behaviour;
mod eavesdropper;
mod guarded;
mod leds;
mod message;
mod mode;
mod navigator;
mod network;
mod primary_change;
mod quiet_lap;
mod rail;
mod robot;
mod route;
mod secondary_change;
mod shared_routes;
mod step;
#[cfg(test)]
mod tests;
mod trail;
mod trains;

pub use controller::Controller;
pub use eavesdropper::{Eavesdropper, Topic};
pub use shared_routes::SharedRoutes;
