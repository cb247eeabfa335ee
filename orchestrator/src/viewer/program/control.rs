//! Holds a program's live run to the pace that the page sets.

use std::sync::Arc;
use std::thread;
use std::time::Instant;

use sculpt_model::program::Setup;
use sculpt_model::time::TrueTime;
use sculpt_runner::{Observer, Steering};

use crate::viewer::live_run::{LiveRun, POLL_INTERVAL};

/// A run that falls behind makes up at most this much real time, so it never races afterwards.
const MOST_CATCH_UP_S: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct Control {
    live: Arc<LiveRun>,
    /// The simulated time that the run may reach.
    allowed_s: f64,
    /// None until the run first asks, so that starting the programs uses up no time.
    last_asked: Option<Instant>,
}

impl Control {
    pub(super) fn new(live: Arc<LiveRun>) -> Self {
        Self {
            live,
            allowed_s: 0.0,
            last_asked: None,
        }
    }

    fn allows(&mut self, until_s: f64, now: Instant) -> bool {
        let elapsed = now - self.last_asked.replace(now).unwrap_or(now);
        let pace = self.live.pace();
        if !pace.paused {
            let earned_s = self.allowed_s + elapsed.as_secs_f64() * pace.speed;
            self.allowed_s = earned_s.min(until_s + MOST_CATCH_UP_S * pace.speed);
        }
        // The wall clock paces itself.
        !pace.adjustable || (!pace.paused && until_s <= self.allowed_s)
    }
}

impl Observer<Setup> for Control {
    fn steer(&mut self, until: TrueTime) -> Steering {
        while !self.live.is_ending() {
            if self.allows(until.since_zero().as_secs_f64(), Instant::now()) {
                return Steering::GoOn;
            }
            thread::sleep(POLL_INTERVAL);
        }
        Steering::End
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use sculpt_model::spec::Timebase;
    use sculpt_runner::Interrupt;

    use super::*;

    fn start(timebase: Timebase) -> (Arc<LiveRun>, Control) {
        let live = Arc::new(LiveRun::new(timebase, 2.0, Interrupt::default()));
        (Arc::clone(&live), Control::new(live))
    }

    #[test]
    fn a_run_keeps_its_speed_and_makes_up_for_neither_a_pause_nor_a_stall() {
        let ((live, mut control), began) = (start(Timebase::Virtual), Instant::now());
        let mut allows =
            |until_s, real_s| control.allows(until_s, began + Duration::from_secs(real_s));
        assert!(!allows(4.0, 0) && !allows(4.0, 1) && allows(4.0, 2));
        live.set_pace(Some(true), None).unwrap();
        assert!(!allows(5.0, 50));
        live.set_pace(Some(false), None).unwrap();
        assert!(!allows(5.0, 50) && allows(5.0, 51));
        assert!(allows(6.0, 99) && !allows(7.0, 99));
    }

    #[test]
    fn the_page_ends_the_run_and_a_client_ends_the_server_too() {
        let (live, mut control) = start(Timebase::Wall { speed: 1.0 });
        assert!(live.set_pace(Some(true), None).is_err());
        assert_eq!(control.steer(TrueTime::NEVER), Steering::GoOn);
        live.end(true);
        assert_eq!(control.steer(TrueTime::ZERO), Steering::End);
        assert!(!live.is_exiting());
        live.end(false);
        assert!(live.is_exiting());
    }
}
