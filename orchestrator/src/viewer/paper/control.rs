//! The user's requests to a live run, which the run applies between two steps.
//!
//! Whatever affects the swarm becomes an entry of the scenario, with the step at which it takes
//! effect. The director then treats it as if it had been there all along, and so does a second run.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use std::{io, mem, thread};

use sculpt_grid::{Difference, Edit};
use sculpt_model::paper::Setup;
use sculpt_model::time::TrueTime;
use sculpt_referee::paper::{Event, TimedEvent};
use sculpt_runner::paper::{Finish, LiveInput, News};
use sculpt_runner::{Observer, Steering};
use sculpt_scenario::paper::{List, Scenario};
use serde_json::{Map, Value, json};

use crate::viewer::error::Error;
use crate::viewer::live_run::{LiveRun, POLL_INTERVAL, Pace, lock};

#[derive(Debug)]
pub(crate) struct Control {
    pub live: Arc<LiveRun>,
    /// Held while `live` is asked, so that no amendment slips in behind the run's end.
    state: Mutex<State>,
    step_begun: Condvar,
}

#[derive(Debug)]
struct State {
    scenario: Scenario,
    is_amended: bool,
    /// The step after which the run will next apply an amendment.
    boundary: u32,
    gestures_made: usize,
    /// The gestures up to the last that is the scenario's own, or a turn. Only later ones may merge.
    separate_gestures: usize,
    /// The run has taken its input, and may be about to make the next gesture.
    is_choosing: bool,
    single_steps: u32,
    last_release: Instant,
}

impl Control {
    pub(super) fn new(scenario: Scenario, live: Arc<LiveRun>) -> Self {
        let state = Mutex::new(State {
            separate_gestures: scenario.gestures.len(),
            scenario,
            is_amended: false,
            boundary: 1,
            gestures_made: 0,
            is_choosing: false,
            single_steps: 0,
            last_release: Instant::now(),
        });
        Self {
            live,
            state,
            step_begun: Condvar::new(),
        }
    }

    /// Blocks after `step` for as long as the pace demands, and then returns the user's input.
    pub(crate) fn wait_for_input(&self, step: u32) -> LiveInput {
        loop {
            let mut state = lock(&self.state);
            let is_ending = self.live.is_ending();
            if is_ending || state.try_advance(self.live.pace()) {
                (state.boundary, state.last_release) = (step + 1, Instant::now());
                state.is_choosing = true;
                return LiveInput {
                    scenario: mem::take(&mut state.is_amended).then(|| state.scenario.clone()),
                    finish: if is_ending {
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

    /// Stops accepting amendments, and returns the scenario with all that were accepted.
    pub(crate) fn close(&self) -> Scenario {
        self.live.close();
        self.stop_choosing();
        self.scenario()
    }

    fn stop_choosing(&self) {
        lock(&self.state).is_choosing = false;
        self.step_begun.notify_all();
    }

    pub(super) fn scenario(&self) -> Scenario {
        lock(&self.state).scenario.clone()
    }

    pub(super) fn gestures_made(&self) -> usize {
        lock(&self.state).gestures_made
    }

    /// Returns the step that the entry was given.
    pub(super) fn amend(&self, list: List, entry: Map<String, Value>) -> Result<u32, Error> {
        let mut state = self.lock_between_gestures()?;
        state.amend(list, entry).map_err(Error::invalid)
    }

    /// Queues the edits, all at one step. Returns those that were refused, and why.
    pub(super) fn stroke(&self, edits: &[Edit]) -> Result<Vec<(Edit, String)>, Error> {
        let mut state = self.lock_between_gestures()?;
        // As one target they may be legal even if some would not be, one at a time.
        if state.merge_waiting_gestures(edits) {
            return Ok(Vec::new());
        }
        let refused = |&edit| Some((edit, state.amend(List::Gesture, entry_for(edit)).err()?));
        Ok(edits.iter().filter_map(refused).collect())
    }

    /// The changes that a gesture would queue, or why it would be refused. Nothing is queued.
    pub(super) fn plan(
        &self,
        gesture: Map<String, Value>,
    ) -> Result<Result<Vec<Difference>, String>, Error> {
        let State {
            scenario, boundary, ..
        } = &*self.lock_if_running()?;
        let amended = scenario.amended(List::Gesture, gesture, *boundary);
        Ok(amended.map(|amended| {
            let added = amended.gestures.iter().skip(scenario.gestures.len());
            added.map(|gesture| gesture.difference.clone()).collect()
        }))
    }

    /// Cancels the gesture with this number, from 1, or else all that wait. Returns how many.
    pub(super) fn cancel(&self, number: Option<usize>) -> Result<usize, Error> {
        let mut state = self.lock_between_gestures()?;
        let (made, count) = (state.gestures_made, state.scenario.gestures.len());
        let cancelled = match number {
            None => made..count,
            Some(number) if !(1..=count).contains(&number) => {
                let reason = format!("there is no gesture {number}: the run has {count}");
                return Err(Error::invalid(reason));
            }
            Some(number) if number <= made => {
                return Err(Error::conflict("that gesture has been made already"));
            }
            Some(number) => number - 1..number,
        };
        let rest = state
            .scenario
            .without_gestures(cancelled.clone(), state.boundary)
            .map_err(|reason| {
                let reason = reason.lines().next().unwrap_or_default();
                Error::invalid(format!("the later gestures need this one\n{reason}"))
            })?;
        (state.scenario, state.is_amended) = (rest, true);
        state.separate_gestures -=
            (cancelled.start..cancelled.end.min(state.separate_gestures)).len();
        Ok(cancelled.len())
    }

    /// Pauses, after one more step.
    pub(super) fn single_step(&self) -> Result<Pace, Error> {
        let mut state = lock(&self.state);
        let pace = self.live.set_pace(Some(true), None)?;
        state.single_steps = state.single_steps.saturating_add(1);
        Ok(pace)
    }

    /// Waits until it is known which gestures have been made.
    fn lock_between_gestures(&self) -> Result<MutexGuard<'_, State>, Error> {
        let state = self
            .step_begun
            .wait_while(self.lock_if_running()?, |state| state.is_choosing)
            .unwrap_or_else(PoisonError::into_inner);
        self.live.check_running().map(|()| state)
    }

    fn lock_if_running(&self) -> Result<MutexGuard<'_, State>, Error> {
        let state = lock(&self.state);
        self.live.check_running().map(|()| state)
    }
}

impl Observer<Setup> for &Control {
    fn observe(&mut self, news: &News) -> io::Result<()> {
        if let News::Event(TimedEvent {
            event: Event::Gesture { .. },
            ..
        }) = news
        {
            lock(&self.state).gestures_made += 1;
        }
        Ok(())
    }

    /// The run has made any gesture that it was going to make before the next step.
    fn steer(&mut self, _: TrueTime) -> Steering {
        self.stop_choosing();
        Steering::GoOn
    }
}

pub(super) fn entry_for(edit: Edit) -> Map<String, Value> {
    Map::from_iter([(edit.verb().to_owned(), json!(edit.cell()))])
}

impl State {
    fn amend(&mut self, list: List, entry: Map<String, Value>) -> Result<u32, String> {
        // A gesture comes just after its step's drives, and a fault or radio change just before.
        let step = self.boundary + u32::from(list != List::Gesture);
        let is_turn = entry.contains_key("turn");
        (self.scenario, self.is_amended) = (self.scenario.amended(list, entry, step)?, true);
        if is_turn {
            self.separate_gestures = self.scenario.gestures.len();
        } else if list == List::Gesture {
            self.merge_waiting_gestures(&[]);
        }
        Ok(step)
    }

    /// Makes one target of all that the person still wants, with `edits`. False if it cannot be one.
    fn merge_waiting_gestures(&mut self, edits: &[Edit]) -> bool {
        let kept = self.separate_gestures.max(self.gestures_made);
        let Some(merged) = self.scenario.with_one_target(kept, edits, self.boundary) else {
            return false;
        };
        (self.scenario, self.is_amended) = (merged, true);
        true
    }

    /// Whether the next step may start now. Uses up a requested single step, if there is one.
    fn try_advance(&mut self, pace: Pace) -> bool {
        if let Some(left) = self.single_steps.checked_sub(1) {
            self.single_steps = left;
            return true;
        }
        let step = self.scenario.setup.swarm.step.scaled(1.0 / pace.speed);
        // The wall clock paces itself.
        !pace.adjustable || (!pace.paused && self.last_release.elapsed() >= step.to_duration())
    }
}
