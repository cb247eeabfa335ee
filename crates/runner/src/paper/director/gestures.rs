//! When the person makes each gesture, and how long its change is given.

use sculpt_model::paper::{FloorOrder, Order, Protocol};
use sculpt_referee::paper::Event;
use sculpt_scenario::paper::Gesture;

use super::Director;
use crate::ending::Breakdown;
use crate::paper::live_input::Finish;
use crate::paper::person;
use crate::paper::timeouts::Timeouts;

impl Director<'_, '_> {
    pub(super) fn next_gesture(&self) -> Option<&Gesture> {
        let next = self.scenario.gestures.get(self.gestures_made);
        next.filter(|_| self.finish != Finish::Soon)
    }

    /// Makes the next gesture if it is due, or repeats one that has had no effect.
    pub(super) fn make_gesture(&mut self, step: u32) -> Result<(), Breakdown> {
        if let Some(change) = self
            .referee
            .unstarted_change()
            .filter(|_| step >= self.repeat_step)
        {
            self.repeat_step = step.saturating_add(self.timeouts(change).start());
            self.emit(step, self.now(), Event::GestureRepeated { change })?;
            return self.perform(step, change);
        }
        let is_ready = self.referee.is_ready_for_gesture(step);
        let is_due = |gesture: &Gesture| is_ready && gesture.step.is_none_or(|from| from <= step);
        let (is_due, was_waiting) = (
            self.next_gesture().is_some_and(is_due),
            self.awaits_quiet_lap,
        );
        self.awaits_quiet_lap = is_due && self.is_quiet_lap(step);
        let change = self.gestures_made as u32 + 1;
        if self.awaits_quiet_lap {
            self.metrics.wait_for_quiet_lap();
            if !was_waiting {
                self.emit(step, self.now(), Event::QuietLap { change })?;
            }
        } else if is_due {
            self.begin_change(step, change)?;
        }
        Ok(())
    }

    /// The person waits while the robots show red, though for no more than a lap.
    fn is_quiet_lap(&self, step: u32) -> bool {
        self.scenario.setup.swarm.method.replans()
            && step <= self.last_busy_step.saturating_add(self.lap())
            && self.referee.all_show_red()
    }

    fn begin_change(&mut self, step: u32, change: u32) -> Result<(), Breakdown> {
        self.gestures_made += 1;
        let timeouts = self.timeouts(change);
        match self.scenario.setup.swarm.protocol {
            Protocol::Paper => self.give_up_step = step.saturating_add(timeouts.change()),
            Protocol::Guarded => {
                self.repeat_step = step.saturating_add(timeouts.start());
                self.referee
                    .extend_recovery_deadline(step.saturating_add(timeouts.messaging()));
            }
        }
        let difference = self.gesture(change).difference.clone();
        let event = self.referee.expect_gesture(difference);
        self.emit(step, self.now(), event)?;
        self.perform(step, change)
    }

    fn perform(&mut self, step: u32, change: u32) -> Result<(), Breakdown> {
        let style = self.scenario.gesture_style;
        let order = person::order(self.gesture(change), style, &self.referee);
        self.session.order(order.clone().map(Order::Floor));
        match order {
            Some(FloorOrder::Turn(robot)) => {
                self.emit(step, self.now(), Event::Turned { robot, change })
            }
            _ => Ok(()),
        }
    }

    /// Changes are numbered from 1.
    fn gesture(&self, change: u32) -> &Gesture {
        &self.scenario.gestures[change as usize - 1]
    }

    /// For a change that has not started.
    fn timeouts(&self, change: u32) -> Timeouts {
        let difference = &self.gesture(change).difference;
        Timeouts::new(&self.scenario, self.referee.shape(), difference)
    }
}
