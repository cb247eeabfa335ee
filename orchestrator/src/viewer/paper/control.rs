//! The user's requests to a live run, which the run applies between two steps.
//!
//! Whatever affects the swarm becomes an entry of the scenario, with the step at which it takes
//! effect. The director then treats it as if it had been there all along, and so does a second run.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use sculpt_grid::Edit;
use sculpt_model::spec::Timebase;
use sculpt_runner::{Finish, Interrupt, LiveInput};
use sculpt_scenario::{List, Scenario};
use serde::Serialize;
use serde_json::{Map, Value};

/// The real time that a step takes if no speed is given.
const DEFAULT_STEP_TIME: Duration = Duration::from_secs(1);
/// How often a waiting run checks whether it may go on.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub(crate) struct RunControl {
    timebase: Timebase,
    interrupt: Interrupt,
    state: Mutex<ControlState>,
    step_begun: Condvar,
}

#[derive(Debug)]
struct ControlState {
    scenario: Scenario,
    is_amended: bool,
    /// The step after which the run will next apply an amendment.
    boundary: u32,
    gestures_made: usize,
    /// The run has taken its input, and may be about to make the next gesture.
    is_choosing: bool,
    pace: Pace,
    single_steps: u32,
    last_release: Instant,
    is_ending: bool,
    is_exiting: bool,
    is_over: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Pace {
    pub paused: bool,
    /// Simulated seconds for each real one.
    pub speed: f64,
    /// False on the wall clock, which cannot be paused or change speed.
    pub adjustable: bool,
}

#[derive(Debug)]
pub(crate) enum ControlError {
    /// The run's current state does not allow the request.
    Conflict(&'static str),
    Invalid(String),
}

impl RunControl {
    pub(crate) fn new(
        scenario: Scenario,
        timebase: Timebase,
        speed: Option<f64>,
        interrupt: Interrupt,
    ) -> Self {
        let default_speed = scenario.setup.swarm.step.ratio(DEFAULT_STEP_TIME.into());
        let pace = Pace {
            paused: false,
            speed: match timebase {
                Timebase::Virtual => speed.unwrap_or(default_speed),
                Timebase::Wall { speed } => speed,
            },
            adjustable: timebase == Timebase::Virtual,
        };
        let state = ControlState {
            scenario,
            is_amended: false,
            boundary: 1,
            gestures_made: 0,
            is_choosing: false,
            pace,
            single_steps: 0,
            last_release: Instant::now(),
            is_ending: false,
            is_exiting: false,
            is_over: false,
        };
        Self {
            timebase,
            interrupt,
            state: state.into(),
            step_begun: Condvar::new(),
        }
    }

    pub(crate) fn scenario(&self) -> Scenario {
        self.state().scenario.clone()
    }

    /// Blocks after `step` for as long as the pace demands, and then returns the user's input.
    pub(crate) fn wait_for_input(&self, step: u32) -> LiveInput {
        loop {
            let mut state = self.state();
            state.is_ending |= self.interrupt.is_raised();
            if self.timebase != Timebase::Virtual || state.try_advance() {
                (state.boundary, state.last_release) = (step + 1, Instant::now());
                state.is_choosing = true;
                let is_amended = std::mem::take(&mut state.is_amended);
                return LiveInput {
                    scenario: is_amended.then(|| state.scenario.clone()),
                    finish: if state.is_ending {
                        Finish::Soon
                    } else {
                        Finish::NotYet
                    },
                };
            }
            drop(state);
            thread::sleep(POLL_INTERVAL);
        }
    }

    pub(crate) fn count_gesture(&self) {
        self.state().gestures_made += 1;
    }

    /// The run has made any gesture that it was going to make before the next step.
    pub(crate) fn begin_step(&self) {
        self.state().is_choosing = false;
        self.step_begun.notify_all();
    }

    /// Stops accepting amendments, and returns the scenario with all that were accepted.
    pub(crate) fn close(&self) -> Scenario {
        let mut state = self.state();
        (state.is_over, state.is_choosing) = (true, false);
        self.step_begun.notify_all();
        state.scenario.clone()
    }

    pub(crate) fn is_ending(&self) -> bool {
        self.state().is_ending || self.interrupt.is_raised()
    }

    /// Whether sculpt is to exit once the run is over, or else to keep serving the page.
    pub(crate) fn is_exiting(&self) -> bool {
        self.state().is_exiting || self.interrupt.is_raised()
    }

    pub(crate) fn gestures_made(&self) -> usize {
        self.state().gestures_made
    }

    pub(crate) fn pace(&self) -> Pace {
        self.state().pace
    }

    /// Returns the step that the entry was given.
    pub(crate) fn amend(&self, list: List, entry: Map<String, Value>) -> Result<u32, ControlError> {
        let mut state = self.lock_if_running()?;
        // A gesture comes just after its step's drives, and a fault or radio change just before.
        let step = state.boundary + u32::from(list != List::Gesture);
        let amended = state
            .scenario
            .amended(list, entry, step)
            .map_err(ControlError::Invalid)?;
        (state.scenario, state.is_amended) = (amended, true);
        Ok(step)
    }

    /// The edits that a gesture would queue. Nothing is queued.
    pub(crate) fn plan(&self, gesture: Map<String, Value>) -> Result<Vec<Edit>, ControlError> {
        let state = self.lock_if_running()?;
        let amended = state
            .scenario
            .amended(List::Gesture, gesture, state.boundary)
            .map_err(ControlError::Invalid)?;
        let added = amended.gestures.iter().skip(state.scenario.gestures.len());
        Ok(added.map(|gesture| gesture.edit).collect())
    }

    /// Cancels the gesture with this number, from 1, or else all that wait. Returns how many.
    pub(crate) fn cancel(&self, number: Option<usize>) -> Result<usize, ControlError> {
        let mut state = self
            .step_begun
            .wait_while(self.lock_if_running()?, |state| state.is_choosing)
            .unwrap_or_else(PoisonError::into_inner);
        if state.is_over {
            return Err(ControlError::Conflict("the run is over"));
        }
        let (made, count) = (state.gestures_made, state.scenario.gestures.len());
        let cancelled = match number {
            None => made..count,
            Some(number) if !(1..=count).contains(&number) => {
                let reason = format!("there is no gesture {number}: the run has {count}");
                return Err(ControlError::Invalid(reason));
            }
            Some(number) if number <= made => {
                return Err(ControlError::Conflict("that gesture has been made already"));
            }
            Some(number) => number - 1..number,
        };
        let rest = state
            .scenario
            .without_gestures(cancelled.clone(), state.boundary)
            .map_err(|reason| {
                let reason = reason.lines().next().unwrap_or_default();
                ControlError::Invalid(format!("the later gestures need this one\n{reason}"))
            })?;
        (state.scenario, state.is_amended) = (rest, true);
        Ok(cancelled.len())
    }

    pub(crate) fn set_pace(
        &self,
        paused: Option<bool>,
        speed: Option<f64>,
    ) -> Result<Pace, ControlError> {
        let pace = &mut self.lock_for_pacing()?.pace;
        pace.paused = paused.unwrap_or(pace.paused);
        pace.speed = speed.unwrap_or(pace.speed);
        Ok(*pace)
    }

    /// Pauses, after one more step.
    pub(crate) fn single_step(&self) -> Result<Pace, ControlError> {
        let mut state = self.lock_for_pacing()?;
        state.pace.paused = true;
        state.single_steps = state.single_steps.saturating_add(1);
        Ok(state.pace)
    }

    pub(crate) fn end(&self, keeps_serving: bool) {
        let mut state = self.state();
        state.is_ending = true;
        state.is_exiting |= !keeps_serving;
    }

    fn lock_for_pacing(&self) -> Result<MutexGuard<'_, ControlState>, ControlError> {
        match self.timebase {
            Timebase::Virtual => self.lock_if_running(),
            Timebase::Wall { .. } => Err(ControlError::Conflict(
                "the wall clock cannot change its pace",
            )),
        }
    }

    fn lock_if_running(&self) -> Result<MutexGuard<'_, ControlState>, ControlError> {
        let state = Some(self.state()).filter(|it| !it.is_over && !it.is_ending);
        state.ok_or(ControlError::Conflict("the run is over"))
    }

    fn state(&self) -> MutexGuard<'_, ControlState> {
        // A request that panicked must not make the run panic too.
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ControlState {
    /// Whether the next step may start now. Uses up a requested single step, if there is one.
    fn try_advance(&mut self) -> bool {
        if let Some(left) = self.single_steps.checked_sub(1) {
            self.single_steps = left;
            return true;
        }
        let step = self.scenario.setup.swarm.step.scaled(1.0 / self.pace.speed);
        self.is_ending || (!self.pace.paused && self.last_release.elapsed() >= step.to_duration())
    }
}
