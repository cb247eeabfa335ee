//! Measures a run by what the world recorded. A figure with no samples is null, never zero.

mod changes;
mod clock;
mod contact;
mod path;
mod recovery;
mod station;
mod step_row;
mod traffic;

use sculpt_grid::Shape;
use sculpt_model::paper::{Record, Report, Setup};
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::{Span, TrueTime};
use sculpt_model::traffic::RadioCounts;
use serde::Serialize;

use self::changes::ChangeLog;
use self::clock::{ClockFigures, ClockMetrics};
use self::path::{PathFigures, PathMetrics};
use self::recovery::{RecoveryFigures, RecoveryMetrics};
use self::station::StationMetrics;
use crate::paper::events::{Event, TimedEvent};
use crate::paper::rules::StepVerdict;
use crate::paper::steps::Step;
use crate::radio::RadioFigures;
use crate::rounding::{least, millis, rounded, seconds};
pub use changes::ChangeFigures;
pub use station::StationFigures;
pub use step_row::StepRow;

/// The measured part of `summary.json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Figures {
    pub steps: u32,
    pub sim_seconds: f64,
    pub collisions: u32,
    /// From the first gesture until the last change was resolved. Null unless all were.
    pub reshape_s: Option<f64>,
    pub changes: Vec<ChangeFigures>,
    pub radio: RadioFigures,
    pub clock: ClockFigures,
    pub path: PathFigures,
    pub energy: Energy,
    pub recovery: RecoveryFigures,
    /// None with a rail.
    pub station: Option<StationFigures>,
}

/// Battery levels, from 0 (flat) to 1 (full). Null if batteries have no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Energy {
    /// The lowest level of any robot at any moment.
    pub lowest_battery: Option<f64>,
    pub final_lowest_battery: Option<f64>,
    pub final_mean_battery: Option<f64>,
}

#[derive(Debug)]
pub struct Metrics {
    latency: Span,
    has_batteries: bool,
    now: TrueTime,
    steps: u32,
    collisions: u32,
    radio: RadioCounts,
    closest_this_step_m: Option<f64>,
    energy: Energy,
    changes: ChangeLog,
    clock: ClockMetrics,
    path: PathMetrics,
    recovery: RecoveryMetrics,
    station: Option<StationMetrics>,
}

impl Metrics {
    pub fn new(setup: &Setup) -> Self {
        let swarm = &setup.swarm;
        Self {
            latency: setup.radio().latency,
            has_batteries: setup.battery.is_some(),
            now: TrueTime::ZERO,
            steps: 0,
            collisions: 0,
            radio: RadioCounts::default(),
            closest_this_step_m: None,
            energy: Energy::default(),
            changes: ChangeLog::default(),
            clock: ClockMetrics::new(swarm),
            path: PathMetrics::new(swarm),
            recovery: RecoveryMetrics::default(),
            station: swarm
                .station()
                .bays()
                .map(|bays| StationMetrics::new(setup, bays)),
        }
    }

    pub fn radio(&self) -> &RadioCounts {
        &self.radio
    }

    /// For a report that says nothing new but what the radio has carried.
    pub fn set_counts(&mut self, counts: RadioCounts) {
        self.radio = counts;
    }

    /// The radio that is in force from the next report on.
    pub fn set_radio(&mut self, radio: &RadioSpec) {
        self.latency = radio.latency;
        if let Some(station) = &mut self.station {
            station.range_m = radio.range_m;
        }
    }

    pub fn has_synced(&self) -> bool {
        self.clock.first_sync.is_some()
    }

    pub fn observe(&mut self, report: &Report) {
        self.now = report.now;
        self.radio.clone_from(&report.radio);
        self.clock.observe(report);
        self.path.observe(report);
        if let Some(station) = &mut self.station {
            station.observe(report);
        }
        let is_collision = |record: &&Record| matches!(record, Record::Collided { .. });
        self.collisions += report.floor.records.iter().filter(is_collision).count() as u32;
        for closest in [
            &mut self.closest_this_step_m,
            &mut self.path.figures.closest_approach_m,
        ] {
            *closest = least(closest.iter().copied().chain(report.floor.closest_m));
        }
        if self.has_batteries {
            let robots = report.floor.robots.iter().flatten();
            let levels = robots.clone().map(|status| f64::from(status.battery));
            let lows = robots.map(|status| f64::from(status.lowest_battery));
            let count = Some(levels.clone().count()).filter(|&count| count > 0);
            self.energy = Energy {
                lowest_battery: least(lows.chain(self.energy.lowest_battery)),
                final_lowest_battery: least(levels.clone()),
                final_mean_battery: count.map(|count| rounded(levels.sum::<f64>() / count as f64)),
            };
        }
    }

    /// The person holds a gesture back for one more step.
    pub fn wait_for_quiet_lap(&mut self) {
        self.changes.quiet_lap_steps += 1;
    }

    pub fn record_event(&mut self, event: &TimedEvent) {
        self.changes.record_event(event, &self.radio);
        self.recovery.record_event(event);
        if event.event == Event::Formed {
            self.path.filled_at(event.at);
        }
    }

    pub fn close_step(
        &mut self,
        step: &Step,
        verdict: &StepVerdict,
        shape: &Shape,
        is_under_fault: bool,
    ) -> StepRow {
        assert_eq!(
            step.number,
            self.steps + 1,
            "steps are measured in order, each once"
        );
        self.steps = step.number;
        let longest_stay = self.path.close_step(step);
        if let Some(station) = &mut self.station {
            station.close_step(step);
        }
        self.path.figures.boxes = shape.box_count();
        let skews = self.clock.close_step(step);
        let percentile = |percent: usize| {
            let rank = (skews.len() * percent).div_ceil(100).checked_sub(1)?;
            Some(millis(skews[rank]))
        };
        let sent = self.radio.total_sent();
        let row = StepRow {
            step: step.number,
            start_s: seconds(step.begins.since_zero()),
            phase: verdict.phase,
            coverage: rounded(verdict.coverage),
            boxes: shape.box_count(),
            drives: step.moves.len(),
            neighbour_skew_p50_ms: percentile(50),
            neighbour_skew_p99_ms: percentile(99),
            neighbour_skew_max_ms: percentile(100),
            swarm_skew_ms: step.spread.map(millis),
            margin_ms: skews.last().map(|&worst| self.clock.margin_ms(worst)),
            closest_approach_m: self.closest_this_step_m.take(),
            lowest_battery: self.energy.final_lowest_battery,
            mean_battery: self.energy.final_mean_battery,
            sent: sent.frames,
            bytes: sent.bytes,
            delivered: self.radio.delivered,
            lost: self.radio.total_lost(),
        };
        self.changes.close_step(&row, longest_stay);
        self.recovery.close_step(&row, is_under_fault);
        row
    }

    pub fn figures(&self) -> Figures {
        Figures {
            steps: self.steps,
            sim_seconds: seconds(self.now.since_zero()),
            collisions: self.collisions,
            reshape_s: self.changes.reshape_s(),
            changes: self.changes.changes.clone(),
            radio: RadioFigures {
                by_kind: traffic::sent_since(&RadioCounts::default(), &self.radio),
                ..RadioFigures::new(&self.radio, self.latency)
            },
            clock: self.clock.figures(),
            path: self.path.figures.clone(),
            energy: self.energy,
            recovery: self.recovery.figures.clone(),
            station: self.station.as_ref().map(StationMetrics::figures),
        }
    }
}
