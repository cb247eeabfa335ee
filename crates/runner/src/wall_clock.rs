//! Keeps a slow host from being mistaken for a result of the swarm.
//!
//! A run on the wall clock has a verdict only if no robot woke later than its slack, and the same
//! run on the virtual clock has the same outcome.

use sculpt_model::control::{Advance, Report};
use sculpt_model::layer::Layer;
use sculpt_model::time::Span;
use sculpt_referee::Distribution;
use sculpt_referee::rounding::millis;
use sculpt_scenario::Scenario;

use crate::engine::{Engine, EngineError};
use crate::interrupt::Interrupt;
use crate::observer::Observer;
use crate::paper;
use crate::summary::{HostFigures, Outcome, Summary};

/// The suggested speed tolerates this many times the worst lateness seen.
const HEADROOM: f64 = 4.0;

pub fn direct(
    scenario: &Scenario,
    engine: Box<dyn Engine>,
    speed: f64,
    observer: &mut dyn Observer,
) -> Summary {
    let slack = scenario.setup.swarm.tolerated_lateness();
    let mut monitor = LatenessMonitor::new(engine, speed, slack);
    let summary = paper::direct(scenario, &mut monitor, observer);
    Summary {
        host: Some(monitor.figures()),
        ..summary
    }
}

/// Withdraws a verdict from the wall clock unless the virtual clock agrees with it.
pub fn confirm(summary: Summary, scenario: &Scenario, interrupt: &mut Interrupt) -> Summary {
    let Some(host) = summary
        .host
        .as_ref()
        .filter(|_| summary.outcome != Outcome::Error)
    else {
        return summary;
    };
    let advice = host.advice();
    let virtual_run = paper::simulate(scenario, interrupt);
    let decided = |here, there| {
        format!(
            "the host's timing decided the outcome: the swarm {here} here, and {there} on the \
             virtual clock. {advice}"
        )
    };
    let error = match virtual_run.outcome {
        outcome if outcome == summary.outcome => return summary,
        Outcome::Pass => Some(decided("failed", "passes")),
        Outcome::Fail => Some(decided("passed", "fails")),
        Outcome::Error => virtual_run.error,
    };
    Summary {
        outcome: Outcome::Error,
        violation: None,
        interrupted: virtual_run.interrupted,
        error,
        ..summary
    }
}

/// Wraps an engine to measure the host's lateness. Fails once a wake is late enough to make a robot
/// miss its departure.
pub(crate) struct LatenessMonitor<L: Layer> {
    engine: Box<dyn Engine<L>>,
    speed: f64,
    slack: Span,
    wakes: Distribution,
    deliveries: Distribution,
}

impl<L: Layer> Engine<L> for LatenessMonitor<L> {
    fn advance(&mut self, advance: Advance<L::Order>) -> Result<Report<L::Report>, EngineError> {
        let report = self.engine.advance(advance)?;
        for &lateness in &report.lateness.wakes {
            self.wakes.record(lateness);
        }
        for &lateness in &report.lateness.deliveries {
            self.deliveries.record(lateness);
        }
        match self.wakes.max() {
            Some(worst) if worst > self.slack => Err(EngineError(format!(
                "the host is too slow for speed {}: it woke a robot {worst} late, in simulated \
                 time, and more than {} can delay a drive. {}",
                self.speed,
                self.slack,
                self.figures().advice()
            ))),
            _ => Ok(report),
        }
    }

    fn warning(&self) -> Option<String> {
        self.engine.warning()
    }
}

impl HostFigures {
    fn advice(&self) -> String {
        let slack = self.tolerated_lateness_ms;
        let share = slack / self.wake_lateness_max_ms.unwrap_or(slack);
        let speed = self.speed * share.min(1.0) / HEADROOM;
        let one_digit: f64 = format!("{speed:.0e}").parse().unwrap_or(speed);
        format!("Try --speed {}.", one_digit.max(0.001))
    }
}

impl<L: Layer> LatenessMonitor<L> {
    pub(crate) fn new(engine: Box<dyn Engine<L>>, speed: f64, slack: Span) -> Self {
        Self {
            engine,
            speed,
            slack,
            wakes: Distribution::default(),
            deliveries: Distribution::default(),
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
