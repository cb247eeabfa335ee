//! The folder of a run of the paper's swarm.

mod log;
mod method;
pub(crate) mod recording;
pub(crate) mod snapshots;
pub(crate) mod writer;

const MOVES: &str = "moves.csv";
pub(crate) const STEPS: &str = "steps.csv";
pub(crate) const SNAPSHOTS: &str = "frames.jsonl";
