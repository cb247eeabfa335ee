//! The page for a run of the paper's swarm.

pub(super) mod api;
pub(super) mod control;

pub(crate) use self::control::RunControl;
