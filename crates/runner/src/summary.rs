//! `summary.json`.

use std::time::Duration;

use sculpt_model::paper::{Method, Protocol};
use sculpt_referee::{Figures, Metrics, Violation, rounding};
use sculpt_scenario::Scenario;
use serde::{Deserialize, Serialize};

/// The version of the run folder's format.
pub(crate) const FORMAT: u32 = 1;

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
pub enum Outcome {
    Pass,
    Fail,
    /// The run says nothing about the swarm.
    Error,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Error => "error",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary {
    pub format: u32,
    pub outcome: Outcome,
    /// The first violation, at which the run stopped.
    pub violation: Option<Violation>,
    pub error: Option<String>,
    /// One line for each thing that a reader of the verdict should know.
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
    /// The real time before the run began, in which its processes were started.
    pub startup_seconds: Option<f64>,
    pub wall_seconds: f64,
    /// Null on the virtual clock.
    pub host: Option<HostFigures>,
    #[serde(flatten)]
    pub figures: Figures,
}

/// How late the host ran, in simulated time: real lateness multiplied by the speed.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct HostFigures {
    pub speed: f64,
    pub tolerated_lateness_ms: f64,
    pub wake_lateness_p50_ms: Option<f64>,
    pub wake_lateness_p99_ms: Option<f64>,
    pub wake_lateness_max_ms: Option<f64>,
    pub delivery_lateness_p50_ms: Option<f64>,
    pub delivery_lateness_p99_ms: Option<f64>,
    pub delivery_lateness_max_ms: Option<f64>,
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
            startup_seconds: None,
            wall_seconds: rounding::seconds(wall.into()),
            host: None,
            figures: metrics.figures(),
        }
    }
}
