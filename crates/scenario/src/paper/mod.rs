//! Scenarios of the paper's swarm.

mod amend;
pub mod energy;
mod fit;
mod gestures;
mod keys;
mod load;
mod map;
mod method;
mod pitfalls;
mod random;
mod resolve;
mod scenario;
mod schedule;
mod shape;
mod station;
mod write;

#[cfg(test)]
mod tests;

pub use self::amend::List;
pub(crate) use self::keys::Draft;
pub use self::scenario::{Fault, Gesture, GestureStyle, RadioChange, Scenario};
