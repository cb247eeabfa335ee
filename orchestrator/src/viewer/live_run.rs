//! The pace and the end of a live run of either kind. Neither changes what the robots do.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use sculpt_model::spec::Timebase;
use sculpt_runner::Interrupt;
use serde::Serialize;

use super::error::Error;

/// How often a waiting run checks whether it may go on.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub(crate) struct LiveRun {
    interrupt: Interrupt,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    pace: Pace,
    is_ending: bool,
    is_over: bool,
    is_exiting: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Pace {
    pub paused: bool,
    /// Simulated seconds for each real one.
    pub speed: f64,
    /// False on the wall clock, which cannot be paused or change speed.
    pub adjustable: bool,
}

impl LiveRun {
    pub(crate) fn new(timebase: Timebase, virtual_speed: f64, interrupt: Interrupt) -> Self {
        let (speed, adjustable) = match timebase {
            Timebase::Virtual => (virtual_speed, true),
            Timebase::Wall { speed } => (speed, false),
        };
        let state = Mutex::new(State {
            pace: Pace {
                paused: false,
                speed,
                adjustable,
            },
            is_ending: false,
            is_over: false,
            is_exiting: false,
        });
        Self { interrupt, state }
    }

    /// Whether the person has asked for the end. Ctrl-C is the usual way to do so.
    pub(crate) fn is_ending(&self) -> bool {
        lock(&self.state).is_ending || self.interrupt.is_raised()
    }

    /// The run has stopped, so later orders come too late.
    pub(crate) fn close(&self) {
        lock(&self.state).is_over = true;
    }

    /// Whether sculpt is to exit once the run is over, or else to keep serving the page.
    pub(crate) fn is_exiting(&self) -> bool {
        lock(&self.state).is_exiting || self.interrupt.is_raised()
    }

    pub(crate) fn wait_for_exit(&self) {
        while !self.is_exiting() {
            thread::sleep(Interrupt::POLL);
        }
    }

    pub(super) fn check_running(&self) -> Result<(), Error> {
        match self.is_ending() || lock(&self.state).is_over {
            true => Err(Error::conflict("the run is over")),
            false => Ok(()),
        }
    }

    pub(super) fn pace(&self) -> Pace {
        lock(&self.state).pace
    }

    pub(super) fn set_pace(&self, paused: Option<bool>, speed: Option<f64>) -> Result<Pace, Error> {
        if !self.pace().adjustable {
            return Err(Error::conflict("the wall clock cannot change its pace"));
        }
        self.check_running()?;
        let pace = &mut lock(&self.state).pace;
        pace.paused = paused.unwrap_or(pace.paused);
        pace.speed = speed.unwrap_or(pace.speed);
        Ok(*pace)
    }

    pub(super) fn end(&self, keeps_serving: bool) {
        let mut state = lock(&self.state);
        state.is_ending = true;
        state.is_exiting |= !keeps_serving;
    }
}

/// A request that panicked must not make the run, or later requests, panic too.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
