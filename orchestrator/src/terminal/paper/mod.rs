//! The progress and the result of a run of the paper's swarm, for a person.

pub(crate) mod drawing;
pub(crate) mod progress;
