//! Paces, pauses and ends a live run. None of that changes what the robots do.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use sculpt_model::time::TrueTime;
use sculpt_runner::Interrupt;

use crate::viewer::paper::control::{ControlError, Pace};

/// How often a waiting run checks whether it may go on.
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A run that falls behind makes up at most this much real time, so it never races afterwards.
const MOST_CATCH_UP_S: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct LiveControl {
    interrupt: Interrupt,
    state: Mutex<ControlState>,
}

#[derive(Debug)]
struct ControlState {
    pace: Pace,
    /// The simulated time that the run may reach.
    allowed_s: f64,
    /// None until the run first asks, so that starting the programs uses up no time.
    last_asked: Option<Instant>,
    is_ending: bool,
    is_exiting: bool,
}

impl LiveControl {
    pub(crate) fn new(speed: Option<f64>, is_wall_clock: bool, interrupt: Interrupt) -> Self {
        let state = ControlState {
            pace: Pace {
                paused: false,
                speed: speed.unwrap_or(1.0),
                adjustable: !is_wall_clock,
            },
            allowed_s: 0.0,
            last_asked: None,
            is_ending: false,
            is_exiting: false,
        };
        Self {
            interrupt,
            state: state.into(),
        }
    }

    /// Blocks for as long as the pace demands. False means that the person has ended the run.
    pub(crate) fn may_advance(&self, until: TrueTime) -> bool {
        loop {
            let mut state = self.state();
            if state.is_ending || self.interrupt.is_raised() {
                return false;
            }
            if state.allows(until.since_zero().as_secs_f64(), Instant::now()) {
                return true;
            }
            drop(state);
            thread::sleep(POLL_INTERVAL);
        }
    }

    /// Whether [`Self::wait_for_exit`] would return at once.
    pub(crate) fn is_exiting(&self) -> bool {
        self.state().is_exiting || self.interrupt.is_raised()
    }

    /// Keeps the page up for replay, until Ctrl-C or until a client asks for the exit.
    pub(crate) fn wait_for_exit(&self) {
        while !self.is_exiting() {
            thread::sleep(Interrupt::POLL);
        }
    }

    pub(super) fn pace(&self) -> Pace {
        self.state().pace
    }

    pub(super) fn set_pace(
        &self,
        paused: Option<bool>,
        speed: Option<f64>,
    ) -> Result<Pace, ControlError> {
        let pace = &mut self.state().pace;
        if !pace.adjustable {
            return Err(ControlError::Conflict(
                "the wall clock cannot change its pace",
            ));
        }
        pace.paused = paused.unwrap_or(pace.paused);
        pace.speed = speed.unwrap_or(pace.speed);
        Ok(*pace)
    }

    pub(super) fn end(&self, keeps_serving: bool) {
        let mut state = self.state();
        state.is_ending = true;
        state.is_exiting |= !keeps_serving;
    }

    fn state(&self) -> MutexGuard<'_, ControlState> {
        // A request that panicked must not make the run panic too.
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ControlState {
    fn allows(&mut self, until_s: f64, now: Instant) -> bool {
        let elapsed = now - self.last_asked.replace(now).unwrap_or(now);
        let Pace {
            paused,
            speed,
            adjustable,
        } = self.pace;
        if !paused {
            let earned_s = self.allowed_s + elapsed.as_secs_f64() * speed;
            self.allowed_s = earned_s.min(until_s + MOST_CATCH_UP_S * speed);
        }
        // The wall clock paces itself.
        !adjustable || (!paused && until_s <= self.allowed_s)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_keeps_its_speed_and_makes_up_for_neither_a_pause_nor_a_stall() {
        let control = LiveControl::new(Some(2.0), false, Interrupt::default());
        let start = Instant::now();
        let allows = |until_s, real_s| {
            control
                .state()
                .allows(until_s, start + Duration::from_secs(real_s))
        };
        assert!(!allows(4.0, 0) && !allows(4.0, 1) && allows(4.0, 2));
        control.set_pace(Some(true), None).unwrap();
        assert!(!allows(5.0, 50));
        control.set_pace(Some(false), None).unwrap();
        assert!(!allows(5.0, 50) && allows(5.0, 51));
        assert!(allows(6.0, 99) && !allows(7.0, 99));
    }

    #[test]
    fn the_page_ends_the_run_and_a_client_ends_the_server_too() {
        let control = LiveControl::new(None, true, Interrupt::default());
        assert!(control.set_pace(Some(true), None).is_err());
        assert!(control.may_advance(TrueTime::NEVER));
        control.end(true);
        assert!(!control.may_advance(TrueTime::ZERO) && !control.is_exiting());
        control.end(false);
        control.wait_for_exit();
    }
}
