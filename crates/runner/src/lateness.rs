//! How late the host is, on the wall clock. A slow host must not pass for a result of the swarm.

use sculpt_model::control::Lateness;
use sculpt_model::time::Span;
use sculpt_referee::Distribution;
use sculpt_referee::rounding::millis;
use serde::Serialize;

use crate::ending::Breakdown;

/// The suggested speed tolerates this many times the worst lateness seen.
const HEADROOM: f64 = 4.0;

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

impl HostFigures {
    pub(crate) fn advice(&self) -> String {
        let slack = self.tolerated_lateness_ms;
        let share = slack / self.wake_lateness_max_ms.unwrap_or(slack);
        let speed = self.speed * share.min(1.0) / HEADROOM;
        let one_digit: f64 = format!("{speed:.0e}").parse().unwrap_or(speed);
        format!("Try --speed {}.", one_digit.max(0.001))
    }
}

pub(crate) struct LatenessMonitor {
    speed: f64,
    slack: Span,
    wakes: Distribution,
    deliveries: Distribution,
}

impl LatenessMonitor {
    pub(crate) fn new(speed: f64, slack: Span) -> Self {
        Self {
            speed,
            slack,
            wakes: Distribution::default(),
            deliveries: Distribution::default(),
        }
    }

    /// Fails once a wake is late enough to make a robot miss its departure.
    pub(crate) fn check(&mut self, lateness: &Lateness) -> Result<(), Breakdown> {
        for &delay in &lateness.wakes {
            self.wakes.record(delay);
        }
        for &delay in &lateness.deliveries {
            self.deliveries.record(delay);
        }
        match self.wakes.max() {
            Some(worst) if worst > self.slack => Err(Breakdown::Broken(format!(
                "the host is too slow for speed {}: it woke a robot {worst} late, in simulated \
                 time, and more than {} can delay a drive. {}",
                self.speed,
                self.slack,
                self.figures().advice()
            ))),
            _ => Ok(()),
        }
    }

    pub(crate) fn figures(&self) -> HostFigures {
        HostFigures {
            speed: self.speed,
            tolerated_lateness_ms: millis(self.slack),
            wake_lateness_p50_ms: self.wakes.quantile_ms(0.5),
            wake_lateness_p99_ms: self.wakes.quantile_ms(0.99),
            wake_lateness_max_ms: self.wakes.max().map(millis),
            delivery_lateness_p50_ms: self.deliveries.quantile_ms(0.5),
            delivery_lateness_p99_ms: self.deliveries.quantile_ms(0.99),
            delivery_lateness_max_ms: self.deliveries.max().map(millis),
        }
    }
}
