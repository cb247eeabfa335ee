//! Hides large jumps of a robot's local clock from the rest of the controller.
//!
//! A clock that has run backwards, or far past its alarm, is set back to its last reading. That
//! leaves it a little behind, and its neighbours' beacons soon pull it forward.

use std::borrow::Cow;

use sculpt_model::paper::{Answer, Wake};
use sculpt_model::time::{LocalTime, Span};

#[derive(Clone, Copy, Debug)]
pub(super) struct ClockJumpFilter {
    /// How far past its alarm a clock can read without having jumped.
    tolerance: Span,
    /// Added to every reading.
    offset: Span,
    /// The time of the last wake and the alarm set then, both including the offset.
    last: Option<[LocalTime; 2]>,
}

impl ClockJumpFilter {
    pub(super) fn new(tolerance: Span) -> Self {
        Self {
            tolerance,
            offset: Span::ZERO,
            last: None,
        }
    }

    /// The wake, with jumps removed from its times.
    pub(super) fn hide_jumps<'a>(&mut self, wake: &'a Wake) -> Cow<'a, Wake> {
        let mut wake = Cow::Borrowed(wake);
        let reading = wake.now + self.offset;
        if let Some([woke, alarm]) = self.last
            && (reading < woke || reading > alarm + self.tolerance)
        {
            self.offset += woke - reading;
            // Drop the frames, since any of them may have been timestamped before the jump.
            wake.to_mut().heard.clear();
        }
        if self.offset != Span::ZERO {
            let wake = wake.to_mut();
            wake.now += self.offset;
            wake.heard
                .iter_mut()
                .for_each(|heard| heard.at += self.offset);
        }
        wake
    }

    /// Converts the times in the answer to that wake, which came `now`, to those of the local clock.
    pub(super) fn convert_back(&mut self, now: LocalTime, answer: &mut Answer) {
        self.last = Some([now, answer.wake_at]);
        answer.wake_at += -self.offset;
        answer.action.clock_correction += self.offset;
        answer
            .action
            .motion
            .iter_mut()
            .for_each(|motion| motion.depart += -self.offset);
    }
}
