//! A program's scenario, once it has been checked.

use std::path::PathBuf;

use sculpt_model::program::{Placement, SwarmSpec};
use sculpt_model::time::Span;

use crate::fault::FaultKind;
use crate::radio_update::Update;
use crate::requirement::Requirement;
use crate::warnings::Warnings;

/// A valid scenario, with its defaults filled in. Its program has not been looked into.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub name: String,
    pub duration: Span,
    pub requirements: Vec<Requirement>,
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
