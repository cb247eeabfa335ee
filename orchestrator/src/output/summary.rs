//! `summary.json`.

use std::time::Duration;

use sculpt_link::spec::{Method, Protocol};
use serde::{Deserialize, Serialize};

use super::numbers;
use crate::metrics::{Figures, Metrics};
use crate::referee::Violation;
use crate::scenario::Scenario;
use crate::wall_clock::HostFigures;

/// The version of the run folder's format.
const FORMAT: u32 = 1;

/// Why a run stopped.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ending {
    Passed,
    Violated(Box<Violation>),
    Interrupted,
    /// The emulator failed.
    Broken(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    Pass,
    Fail,
    /// The run says nothing about the swarm.
    Error,
}

impl Outcome {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Error => "error",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Summary {
    pub format: u32,
    pub outcome: Outcome,
    /// The first, at which the run stopped.
    pub violation: Option<Violation>,
    pub error: Option<String>,
    pub warning: Option<String>,
    pub interrupted: bool,
    /// The command that repeats the run.
    pub repeat: Option<String>,
    pub digest: String,
    pub scenario: String,
    pub method: Method,
    pub protocol: Protocol,
    pub seed: u64,
    pub robots: u16,
    pub gestures: usize,
    pub wall_seconds: f64,
    /// Null on the virtual clock.
    pub host: Option<HostFigures>,
    #[serde(flatten)]
    pub figures: Figures,
}

impl Summary {
    pub(crate) fn new(
        scenario: &Scenario,
        ending: Ending,
        digest: String,
        metrics: &Metrics,
        wall: Duration,
    ) -> Self {
        let interrupted = ending == Ending::Interrupted;
        let (outcome, violation, error) = match ending {
            Ending::Passed => (Outcome::Pass, None, None),
            Ending::Violated(violation) => (Outcome::Fail, Some(*violation), None),
            Ending::Interrupted => (
                Outcome::Error,
                None,
                Some("the run was interrupted".to_owned()),
            ),
            Ending::Broken(error) => (Outcome::Error, None, Some(error)),
        };
        Self {
            format: FORMAT,
            outcome,
            violation,
            error,
            warning: None,
            interrupted,
            repeat: None,
            digest,
            scenario: scenario.name.clone(),
            method: scenario.setup.swarm.method,
            protocol: scenario.setup.swarm.protocol,
            seed: scenario.setup.seed,
            robots: scenario.setup.swarm.robots,
            gestures: scenario.gestures.len(),
            wall_seconds: numbers::seconds(wall.into()),
            host: None,
            figures: metrics.figures(),
        }
    }
}
