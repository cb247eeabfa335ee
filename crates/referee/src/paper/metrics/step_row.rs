//! The figures of one step.

use serde::{Deserialize, Serialize};

use crate::paper::rules::Phase;

/// One line of `steps.csv`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StepRow {
    pub step: u32,
    pub start_s: f64,
    pub phase: Phase,
    pub boxes: u32,
    pub drives: usize,
    pub coverage: f64,
    pub neighbour_skew_p50_ms: Option<f64>,
    pub neighbour_skew_p99_ms: Option<f64>,
    pub neighbour_skew_max_ms: Option<f64>,
    pub swarm_skew_ms: Option<f64>,
    pub margin_ms: Option<f64>,
    pub closest_approach_m: Option<f64>,
    pub lowest_battery: Option<f64>,
    pub mean_battery: Option<f64>,
    /// The radio counts are running totals.
    pub sent: u64,
    pub bytes: u64,
    pub delivered: u64,
    pub lost: u64,
}
