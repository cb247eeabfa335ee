//! Notices when a change can no longer be made in the paper's way.

use sculpt_model::paper::Timing;

use super::recovery::is_off_path;
use crate::message::Notice;
use crate::navigator::Navigator;
use crate::primary_change;

/// Steps of grace, on top of the longest that a change can take.
const GRACE_STEPS: u32 = 3;

#[derive(Debug, Default)]
pub(super) struct Watchdog {
    /// The step in which the navigator started the last change.
    change_start: u32,
}

impl Watchdog {
    /// Whether to abandon the change of this notice. Call once in each step, before the navigator
    /// decides.
    pub(super) fn gives_up(
        &mut self,
        navigator: &Navigator,
        notice: &Notice,
        step: u32,
        is_on_schedule: bool,
        timing: &Timing,
    ) -> bool {
        let (at, is_changing) = (navigator.at(), navigator.is_changing());
        let is_overdue = || {
            let secondary = navigator.method().timeout_steps(at.shape(), timing);
            let allowed = secondary.saturating_add(primary_change::STEPS + GRACE_STEPS);
            // Trains wait for no message, so they cannot overrun.
            !navigator.is_reshaping() && step.saturating_sub(self.change_start) > allowed
        };
        let gives_up = if notice.change > at.change {
            let is_ready = is_on_schedule && !is_changing && !is_off_path(at.node, at.shape());
            notice.start < step || (notice.start == step && !is_ready)
        } else {
            notice.start != self.change_start
                || (is_changing && (!is_on_schedule || navigator.lacks_heading() || is_overdue()))
        };
        let start = if gives_up {
            notice.abandoned().start
        } else {
            notice.start
        };
        if start <= step {
            self.change_start = start;
        }
        gives_up
    }
}
