//! The parts of `summary.json` that the page and the report show.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Debug, Deserialize, Serialize)]
pub(crate) struct RecordedSummary {
    pub outcome: String,
    pub violation: Option<Violation>,
    pub error: Option<String>,
    pub warning: Option<String>,
    #[serde(default)]
    pub interrupted: bool,
    pub repeat: Option<String>,
    pub sim_seconds: f64,
    pub radio: Radio,
    #[serde(skip_serializing)]
    pub programs: Vec<Program>,
    pub score: Option<BTreeMap<String, Option<f64>>>,
    #[serde(default, skip_serializing)]
    pub is_being_scored: bool,
}

#[derive(Debug, Deserialize, Serialize)]
pub(crate) struct Violation {
    pub kind: String,
    pub robot: Option<usize>,
    pub time_s: f64,
    pub message: String,
}

#[derive(Debug, Deserialize, Serialize)]
pub(crate) struct Radio {
    pub lost_by_cause: BTreeMap<String, u64>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Program {
    pub robot: usize,
    pub id: i64,
    pub state: String,
    pub ended_s: Option<f64>,
    pub error: Option<String>,
    pub distance_m: f64,
    pub contacts: u64,
}
