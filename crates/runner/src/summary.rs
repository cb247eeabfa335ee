//! `summary.json`.

use serde::Serialize;

use crate::ending::Outcome;
use crate::kind::RunKind;
use crate::lateness::HostFigures;

/// The version of the run folder's format.
pub(crate) const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(bound = "")]
pub struct Summary<K: RunKind> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<&'static str>,
    pub format: u32,
    pub outcome: Outcome,
    /// The first violation. The paper's swarm stops at it, and the other programs run on.
    pub violation: Option<K::Violation>,
    pub error: Option<String>,
    /// One line for each thing that a reader of the verdict should know.
    pub warning: Option<String>,
    pub interrupted: bool,
    /// The command that repeats the run.
    pub repeat: Option<String>,
    pub digest: String,
    pub scenario: String,
    #[serde(flatten)]
    pub swarm: K::Swarm,
    /// The real time before the run began, in which its processes were started.
    pub startup_seconds: Option<f64>,
    pub wall_seconds: f64,
    /// Null on the virtual clock.
    pub host: Option<HostFigures>,
    #[serde(flatten)]
    pub figures: K::Figures,
}

impl<K: RunKind> Summary<K> {
    /// For a violation that can be known only from the finished run.
    pub fn fail(&mut self, violation: K::Violation) {
        (self.outcome, self.violation) = (Outcome::Fail, Some(violation));
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        let lines = Vec::from_iter(self.warning.take().into_iter().chain(warnings));
        self.warning = (!lines.is_empty()).then(|| lines.join("\n"));
    }

    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warning.iter().flat_map(|text| text.lines())
    }
}
