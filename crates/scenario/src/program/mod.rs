//! Scenarios that run a user's program.
//!
//! Each value comes from the scenario if it is there, else from the Coachbot `settings` beside the
//! program, and else from the `profile`.

mod bundle;
mod discovery;
mod keys;
mod mentions;
mod pose_columns;
mod poses;
mod profile;
mod resolve;
mod settings;
mod testbed;
mod write;

#[cfg(test)]
mod tests;

use std::path::PathBuf;

use sculpt_model::program::{Placement, SwarmSpec};
use sculpt_model::time::Span;

pub use self::bundle::Bundle;
pub(crate) use self::discovery::find_in;
pub use self::discovery::is_python;
pub(crate) use self::keys::Draft;
pub use self::poses::{parse_poses, write_poses};
pub(crate) use self::resolve::scenario as resolve;
pub use self::testbed::testbed_problems;
use crate::fault::FaultKind;
use crate::radio_update::Update;
use crate::warnings::Warnings;

/// A valid scenario, with its defaults filled in. Its program has not been looked into.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub name: String,
    pub duration: Span,
    pub swarm: SwarmSpec,
    pub robots: u16,
    pub program: Program,
    pub poses: Poses,
    /// The interpreter for every Python file. None for the usual one.
    pub python: Option<String>,
    pub score: Option<PathBuf>,
    /// In the order written.
    pub faults: Vec<Fault>,
    /// In order of time.
    pub radio_changes: Vec<RadioChange>,
    pub warnings: Warnings,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Program {
    /// A file that defines `usr(robot)`.
    Python(PathBuf),
    /// Anything that speaks the line protocol.
    Command(Vec<String>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Poses {
    /// One for each robot.
    Rows(Vec<Placement>),
    /// A Python file that defines `init`.
    Script(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub at: Span,
    pub kind: FaultKind<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RadioChange {
    pub at: Span,
    pub update: Update,
}
