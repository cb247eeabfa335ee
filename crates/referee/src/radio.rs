//! What the radio carried and lost.

use std::collections::BTreeMap;

use sculpt_model::time::Span;
use sculpt_model::traffic::{LossCause, RadioCounts, Traffic};
use serde::Serialize;

use crate::rounding::millis;

pub(crate) type TrafficByKind = BTreeMap<&'static str, Traffic>;

/// `delivered` and `lost` count one for each robot in range of a frame.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RadioFigures {
    pub sent: u64,
    pub delivered: u64,
    pub lost: u64,
    pub bytes: u64,
    pub duplicated: u64,
    /// The `latency` setting that was in force, as a mean over delivered frames.
    pub configured_latency_ms: f64,
    /// The mean over delivered frames, with jitter, airtime and queueing.
    pub achieved_latency_ms: Option<f64>,
    pub latency_min_ms: Option<f64>,
    pub latency_p50_ms: Option<f64>,
    pub latency_p90_ms: Option<f64>,
    pub latency_p99_ms: Option<f64>,
    pub latency_max_ms: Option<f64>,
    /// Empty for a user's program, whose frames have no kinds.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub by_kind: TrafficByKind,
    pub lost_by_cause: BTreeMap<&'static str, u64>,
}

impl RadioFigures {
    /// `latency` is the setting to report if no frame was delivered.
    pub(crate) fn new(counts: &RadioCounts, latency: Span) -> Self {
        let quantile = |share| counts.latencies.quantile(share).map(millis);
        let sent = counts.total_sent();
        Self {
            sent: sent.frames,
            delivered: counts.delivered,
            lost: counts.total_lost(),
            bytes: sent.bytes,
            duplicated: counts.duplicated,
            configured_latency_ms: millis(counts.mean_configured_latency().unwrap_or(latency)),
            achieved_latency_ms: counts.mean_latency().map(millis),
            latency_min_ms: quantile(0.0),
            latency_p50_ms: quantile(0.5),
            latency_p90_ms: quantile(0.9),
            latency_p99_ms: quantile(0.99),
            latency_max_ms: quantile(1.0),
            by_kind: TrafficByKind::new(),
            lost_by_cause: LossCause::ALL
                .map(LossCause::name)
                .into_iter()
                .zip(counts.lost)
                .collect(),
        }
    }
}
