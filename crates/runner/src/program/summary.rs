//! `summary.json` of a program's run.

use sculpt_model::program::Profile;
use sculpt_referee::program::{Figures, Violation};
use serde::Serialize;

use super::Score;
use crate::summary::{HostFigures, Outcome};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename = "program")]
pub struct Summary {
    pub format: u32,
    pub outcome: Outcome,
    /// The first. The other robots run on after a program fails.
    pub violation: Option<Violation>,
    pub error: Option<String>,
    /// One line for each thing that a reader of the verdict should know.
    pub warning: Option<String>,
    pub interrupted: bool,
    /// The command that repeats the run.
    pub repeat: Option<String>,
    pub digest: String,
    pub scenario: String,
    pub profile: Profile,
    pub seed: u64,
    pub robots: u16,
    /// The interpreter's version. Python 2 and 3 draw different random numbers from one seed.
    pub python: Option<String>,
    /// The real time before the run began, in which its processes were started.
    pub startup_seconds: Option<f64>,
    pub wall_seconds: f64,
    /// Null on the virtual clock.
    pub host: Option<HostFigures>,
    #[serde(flatten)]
    pub figures: Figures,
    pub score: Score,
    /// Why there is no score, if its script failed.
    pub score_error: Option<String>,
}
