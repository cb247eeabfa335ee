//! Who wakes next, and who may be awake together.

use std::collections::VecDeque;

use sculpt_model::prefetch::prefetch_start;
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};

use super::time_wheel::{TimeWheel, Turn};

/// With this many awake, to look for more would cost more than it gains.
const ENOUGH_AWAKE: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    AsleepUntil(TrueTime),
    Awake,
    Gone,
}

#[derive(Debug)]
pub(crate) struct Agenda {
    states: Vec<State>,
    /// Superseded turns stay in here, and are skipped when they come up.
    turns: TimeWheel,
    /// The robots that have yet to answer, in order of time and then of id.
    awake: VecDeque<Turn>,
}

impl Agenda {
    /// Every robot is due at boot.
    pub(crate) fn new(robots: u16) -> Self {
        let mut turns = TimeWheel::new();
        (0..robots).for_each(|id| turns.push((TrueTime::ZERO, RobotId(id))));
        Self {
            states: vec![State::AsleepUntil(TrueTime::ZERO); robots.into()],
            turns,
            awake: VecDeque::new(),
        }
    }

    /// Wakes the earliest robot due before `until`, unless one that is awake `affects` it. Once
    /// enough are awake, it looks no further past the first than `lookahead`.
    #[inline]
    pub(crate) fn wake_next(
        &mut self,
        until: TrueTime,
        lookahead: Span,
        affects: impl Fn(Turn, Turn) -> bool,
    ) -> Option<Turn> {
        let horizon = self
            .awake
            .front()
            .filter(|_| self.awake.len() >= ENOUGH_AWAKE)
            .map_or(until, |&(first, _)| until.min(first + lookahead));
        let turn @ (_, robot) = self.pop_due(horizon)?;
        let mut earlier = self.awake.iter().take_while(|&&other| other < turn);
        if !self.awake.is_empty() && earlier.any(|&other| affects(other, turn)) {
            self.turns.push(turn);
            return None;
        }
        self.mark_awake(robot);
        if self.awake.back().is_none_or(|&last| last < turn) {
            self.awake.push_back(turn);
        } else {
            let place = self.awake.partition_point(|&other| other < turn);
            self.awake.insert(place, turn);
        }
        Some(turn)
    }

    /// The earliest turn before `horizon`. The caller must mark its robot as awake.
    #[inline(always)]
    pub(crate) fn pop_due(&mut self, horizon: TrueTime) -> Option<Turn> {
        loop {
            let turn @ (at, robot) = self.turns.pop_before(horizon)?;
            if self.states[robot.index()] == State::AsleepUntil(at) {
                return Some(turn);
            }
        }
    }

    /// Nobody is due before this.
    pub(crate) fn next_turn(&self) -> TrueTime {
        self.turns.peek().map_or(TrueTime::NEVER, |(at, _)| at)
    }

    /// A guess at who wakes after `turns_ahead` others.
    #[inline]
    pub(crate) fn upcoming(&self, turns_ahead: usize) -> Option<Turn> {
        self.turns.upcoming(turns_ahead)
    }

    #[inline]
    pub(crate) fn prefetch(&self, robot: RobotId) {
        prefetch_start(&self.states[robot.index()]);
    }

    /// None unless the robot is asleep.
    #[inline]
    pub(crate) fn due(&self, robot: RobotId) -> Option<TrueTime> {
        match self.states[robot.index()] {
            State::AsleepUntil(due) => Some(due),
            State::Awake | State::Gone => None,
        }
    }

    /// Marks a sleeping robot as awake, and returns when it was due.
    #[inline]
    pub(crate) fn mark_awake(&mut self, robot: RobotId) -> Option<TrueTime> {
        let due = self.due(robot)?;
        self.states[robot.index()] = State::Awake;
        Some(due)
    }

    #[inline]
    pub(crate) fn awaited(&self) -> Option<Turn> {
        self.awake.front().copied()
    }

    /// Puts the awaited robot back to sleep.
    #[inline]
    pub(crate) fn sleep_until(&mut self, at: TrueTime) {
        if let Some((_, robot)) = self.awake.pop_front() {
            self.schedule(robot, at);
        }
    }

    /// Moves a sleeping robot's turn.
    pub(crate) fn reschedule(&mut self, robot: RobotId, at: TrueTime) {
        if matches!(self.states[robot.index()], State::AsleepUntil(_)) {
            self.schedule(robot, at);
        }
    }

    /// Wakes a sleeping robot no later than `at`.
    #[inline]
    pub(crate) fn interrupt(&mut self, robot: RobotId, at: TrueTime) {
        if matches!(self.states[robot.index()], State::AsleepUntil(due) if at < due) {
            self.schedule(robot, at);
        }
    }

    /// Whether there is such a robot, and it has not crashed.
    pub(crate) fn has(&self, robot: RobotId) -> bool {
        self.states
            .get(robot.index())
            .is_some_and(|&state| state != State::Gone)
    }

    pub(crate) fn remove(&mut self, robot: RobotId) {
        self.states[robot.index()] = State::Gone;
    }

    #[inline(always)]
    pub(crate) fn schedule(&mut self, robot: RobotId, at: TrueTime) {
        debug_assert!(self.has(robot), "a crashed robot never wakes");
        self.states[robot.index()] = State::AsleepUntil(at);
        if at < TrueTime::NEVER {
            self.turns.push((at, robot));
        }
    }
}
