//! One run of the paper's swarm.

mod director;
mod explain;
mod person;
mod schedule;
mod timeouts;
mod warnings;

pub use self::director::{direct, simulate};
pub use self::explain::explain;
