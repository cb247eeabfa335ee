//! The figures for each change, built from its events.

use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;
use sculpt_model::traffic::RadioCounts;
use serde::Serialize;

use super::step_row::StepRow;
use crate::paper::events::{Event, TimedEvent};
use crate::paper::request::Request;
use crate::paper::rules::Phase;
use crate::radio::TrafficByKind;
use crate::rounding::{least, seconds};

/// A figure is null if the change never got that far.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct ChangeFigures {
    #[serde(flatten)]
    pub request: Request,
    /// Steps for which the person waited for a quiet lap, before making the gesture.
    pub quiet_lap_steps: u32,
    pub gesture_step: u32,
    pub start_step: Option<u32>,
    pub resolved_step: Option<u32>,
    /// Whole steps between the gesture and the start.
    pub notice_steps: Option<u32>,
    pub primary_steps: Option<u32>,
    /// Steps after the primary ones, up to the step in which the change is resolved.
    pub secondary_steps: Option<u32>,
    pub total_steps: Option<u32>,
    /// Steps in which nothing moved.
    pub hold_steps: u32,
    pub swaps: u32,
    /// Hops of the memory message from one robot to the next.
    pub memory_hops: u32,
    /// The most closed loops that ran beside the path at once.
    pub sub_cycles: u32,
    pub gesture_s: f64,
    pub notice_s: Option<f64>,
    pub primary_s: Option<f64>,
    pub secondary_s: Option<f64>,
    pub total_s: Option<f64>,
    /// The robot that took the news to the bays, if one was needed.
    pub courier: Option<RobotId>,
    /// From the start of the step in which the courier left the shape, to the start of the change.
    pub courier_delay_s: Option<f64>,
    /// Traffic sent from the gesture until the change was seen to be resolved.
    pub traffic: Option<TrafficByKind>,
    /// This and the next two figures are measured until the next gesture, since a rewritten path
    /// shows its effects only later.
    pub longest_stay_steps: Option<u32>,
    pub lowest_battery: Option<f64>,
    pub closest_approach_m: Option<f64>,
}

/// The times and counts from which the change in progress is measured.
#[derive(Clone, Debug)]
struct ChangeInProgress {
    gesture: TrueTime,
    phase_began: TrueTime,
    last_primary_step: u32,
    courier_left: Option<TrueTime>,
    radio_at_gesture: RadioCounts,
    message_has_begun: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ChangeLog {
    pub changes: Vec<ChangeFigures>,
    in_progress: Option<ChangeInProgress>,
    /// Since the last gesture.
    pub quiet_lap_steps: u32,
    first_gesture: Option<TrueTime>,
    last_resolved: Option<TrueTime>,
}

impl ChangeLog {
    /// From the first gesture until the last change was resolved. None while one is in progress.
    pub(super) fn reshape_s(&self) -> Option<f64> {
        let end = self.last_resolved.filter(|_| self.in_progress.is_none())?;
        Some(seconds(end - self.first_gesture?))
    }

    pub(super) fn close_step(&mut self, row: &StepRow, longest_stay: Option<u32>) {
        let Some(change) = self.changes.last_mut() else {
            return;
        };
        let lower = |a: Option<f64>, b: Option<f64>| least(a.into_iter().chain(b));
        change.hold_steps += u32::from(row.phase == Phase::Hold);
        change.longest_stay_steps = change.longest_stay_steps.max(longest_stay);
        change.lowest_battery = lower(change.lowest_battery, row.lowest_battery);
        change.closest_approach_m = lower(change.closest_approach_m, row.closest_approach_m);
    }

    pub(super) fn record_event(
        &mut self,
        &TimedEvent {
            step,
            at,
            ref event,
        }: &TimedEvent,
        radio: &RadioCounts,
    ) {
        if let Event::Gesture { request, .. } = event {
            return self.begin(request.clone(), step, at, radio);
        }
        let (Some(change), Some(current)) = (self.changes.last_mut(), &mut self.in_progress) else {
            return;
        };
        let mut end_phase = || {
            Some(seconds(
                at - std::mem::replace(&mut current.phase_began, at),
            ))
        };
        match *event {
            Event::PrimaryStart { .. } => {
                (change.start_step, current.phase_began) = (Some(step), at);
                change.notice_s = Some(seconds(at - current.gesture));
                change.courier_delay_s = current.courier_left.map(|left| seconds(at - left));
                change.notice_steps = Some(step - change.gesture_step - 1);
            }
            Event::Courier { robot, .. } => {
                (change.courier, current.courier_left) = (Some(robot), Some(at));
            }
            Event::PrimaryEnd { sub_cycles, .. } => {
                (change.sub_cycles, change.primary_s) = (sub_cycles, end_phase());
                change.primary_steps = change.start_step.map(|start| step + 1 - start);
                current.last_primary_step = step;
            }
            Event::Swap { sub_cycles, .. } => {
                change.swaps += 1;
                change.sub_cycles = change.sub_cycles.max(sub_cycles);
            }
            // The first event comes from the robot that wrote the message, so it is not a hop.
            Event::MemoryHop { .. } => {
                change.memory_hops +=
                    u32::from(std::mem::replace(&mut current.message_has_begun, true));
            }
            Event::Resolved { .. } => {
                change.resolved_step = Some(step);
                // A disrupted change can end without its primary steps.
                change.secondary_s = change.primary_s.and(end_phase());
                change.secondary_steps = change.primary_s.map(|_| step - current.last_primary_step);
                change.total_steps = Some(step - change.gesture_step);
                change.total_s = Some(seconds(at - current.gesture));
                change.traffic = Some(super::traffic::sent_since(&current.radio_at_gesture, radio));
                (self.in_progress, self.last_resolved) = (None, Some(at));
            }
            _ => {}
        }
    }

    fn begin(&mut self, request: Request, step: u32, at: TrueTime, radio: &RadioCounts) {
        self.first_gesture.get_or_insert(at);
        self.in_progress = Some(ChangeInProgress {
            gesture: at,
            phase_began: at,
            last_primary_step: step,
            courier_left: None,
            radio_at_gesture: radio.clone(),
            message_has_begun: false,
        });
        self.changes.push(ChangeFigures {
            request,
            quiet_lap_steps: std::mem::take(&mut self.quiet_lap_steps),
            gesture_step: step,
            gesture_s: seconds(at.since_zero()),
            ..ChangeFigures::default()
        });
    }
}
