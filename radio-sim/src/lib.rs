//! The world that the robots live in. This crate is internal to sculpt.
//!
//! [`World`] holds the truth: the air, the bodies, the oscillators and the batteries. It does no
//! I/O, and treats frames as opaque bytes.

mod agenda;
mod air;
mod battery;
mod body;
mod bursts;
mod earshot;
mod floor;
mod inbox;
mod oscillator;
pub mod relay;
#[cfg(test)]
mod tests;
mod vicinity;
mod world;

pub use world::World;
