//! How much of the shape stayed covered, and how soon the swarm recovered.

use serde::Serialize;

use super::step_row::StepRow;
use crate::paper::events::{Event, TimedEvent};
use crate::paper::rules::Phase;
use crate::rounding::rounded;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct RecoveryFigures {
    /// Coverage is the occupied share of the nodes that should be occupied. It is taken over the
    /// steps since the shape was first filled.
    pub mean_coverage: Option<f64>,
    pub lowest_coverage: Option<f64>,
    pub disruptions: u32,
    pub disrupted_steps: u32,
    /// The longest time from the end of a fault to the last disrupted step after it. If there was
    /// no fault or radio change since the last gesture, the count starts at the disruption.
    pub recovery_steps: u32,
    pub repeated_gestures: u32,
}

#[derive(Debug, Default)]
pub(super) struct RecoveryMetrics {
    pub figures: RecoveryFigures,
    coverage_total: f64,
    steps: u32,
    /// The step after which `recovery_steps` is counted.
    counted_from: Option<u32>,
}

impl RecoveryMetrics {
    pub(super) fn record_event(&mut self, timed: &TimedEvent) {
        match timed.event {
            Event::Disrupted { .. } => self.figures.disruptions += 1,
            Event::GestureRepeated { .. } => self.figures.repeated_gestures += 1,
            Event::Gesture { .. } => self.counted_from = None,
            Event::Fault(_) | Event::FaultEnd(_) | Event::RadioChange => {
                self.counted_from = Some(timed.step.saturating_sub(1));
            }
            _ => {}
        }
    }

    pub(super) fn close_step(&mut self, row: &StepRow, is_under_fault: bool) {
        let figures = &mut self.figures;
        if row.phase != Phase::Forming {
            (self.coverage_total, self.steps) =
                (self.coverage_total + row.coverage, self.steps + 1);
            figures.mean_coverage = Some(rounded(self.coverage_total / f64::from(self.steps)));
            figures.lowest_coverage =
                Some(row.coverage.min(figures.lowest_coverage.unwrap_or(1.0)));
        }
        if row.phase == Phase::Recovering {
            figures.disrupted_steps += 1;
            let counted_from = *self.counted_from.get_or_insert(row.step - 1);
            if !is_under_fault {
                figures.recovery_steps = figures
                    .recovery_steps
                    .max(row.step.saturating_sub(counted_from));
            }
        }
    }
}
