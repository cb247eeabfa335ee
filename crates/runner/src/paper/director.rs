//! Drives one run on any engine: makes the gestures and faults, and hands what happens to the
//! referee, the metrics and an observer.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::time::Instant;
use std::{io, mem};

use sculpt_model::links::Links;
use sculpt_model::paper::{Advance, FloorOrder, Move, Order, Protocol, Record, Report, Timing};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};
use sculpt_model::trace::Watch;
use sculpt_referee::{Event, Metrics, Referee, Step, StepTracker, TimedEvent, Violation};
use sculpt_scenario::{Gesture, Scenario};

use super::person;
use super::schedule::{self, ScheduledOrder};
use super::timeouts::Timeouts;
use super::warnings::RunWarnings;
use crate::digest::MotionLog;
use crate::engine::sim::SimEngine;
use crate::engine::{Engine, EngineError};
use crate::observer::{ClosedStep, Finish, LiveInput, Observer};
use crate::silence;
use crate::summary::{Ending, Summary};

impl From<EngineError> for Ending {
    fn from(error: EngineError) -> Self {
        Self::Broken(error.0)
    }
}

impl From<io::Error> for Ending {
    fn from(error: io::Error) -> Self {
        Self::Broken(error.to_string())
    }
}

impl From<Violation> for Ending {
    fn from(violation: Violation) -> Self {
        Self::Violated(Box::new(violation))
    }
}

/// Runs a scenario on the `sim` engine.
pub fn simulate(scenario: &Scenario, observer: &mut dyn Observer) -> Summary {
    direct(scenario, &mut SimEngine::new(&scenario.setup), observer)
}

pub fn direct(
    scenario: &Scenario,
    engine: &mut dyn Engine,
    observer: &mut dyn Observer,
) -> Summary {
    let started = Instant::now();
    let swarm = &scenario.setup.swarm;
    let timing = Timing::new(swarm);
    let mut director = Director {
        scenario: Cow::Borrowed(scenario),
        engine,
        observer,
        steps: StepTracker::new(swarm, timing.warm_up()),
        schedule: schedule::for_scenario(scenario, timing.warm_up()),
        warm_up: timing.warm_up(),
        timeouts: Timeouts::new(scenario),
        referee: Referee::new(swarm),
        metrics: Metrics::new(&scenario.setup),
        moves: MotionLog::default(),
        gestures_made: 0,
        finish: Finish::default(),
        warnings: RunWarnings::new(swarm.station().circulating()),
        orders: Vec::new(),
        now: TrueTime::ZERO,
        last_busy_step: 0,
        give_up_step: u32::MAX,
        repeat_step: u32::MAX,
        faults_in_force: 0,
    };
    let ending = director.run().err().unwrap_or(Ending::Passed);
    let ending = director.wrap_up(ending);
    let digest = director.moves.digest(director.metrics.radio());
    let mut warnings = director.scenario.warnings.as_slice().to_vec();
    warnings.extend(director.engine.warning());
    if ending == Ending::Passed {
        warnings.extend(director.referee.warnings());
        warnings.extend(silence::warning(director.metrics.radio(), swarm.robots));
        warnings.extend((!director.warnings.has_moved).then(|| "no robot moved".to_owned()));
    }
    warnings.extend(director.warnings.finish());
    Summary {
        warning: (!warnings.is_empty()).then(|| warnings.join("\n")),
        ..Summary::new(
            &director.scenario,
            ending,
            digest,
            &director.metrics,
            started.elapsed(),
        )
    }
}

struct Director<'a> {
    scenario: Cow<'a, Scenario>,
    engine: &'a mut dyn Engine,
    observer: &'a mut dyn Observer,
    warm_up: Span,
    timeouts: Timeouts,
    steps: StepTracker,
    referee: Referee,
    metrics: Metrics,
    moves: MotionLog,
    gestures_made: usize,
    finish: Finish,
    schedule: VecDeque<ScheduledOrder>,
    /// Orders to send with the next advance.
    orders: Vec<Order>,
    now: TrueTime,
    /// The last step with filling, a change or a fault in it.
    last_busy_step: u32,
    /// The step at which the change in progress is declared unresolved.
    give_up_step: u32,
    /// The step at which the last gesture is repeated if its change has not started, as a person
    /// would repeat it.
    repeat_step: u32,
    faults_in_force: i32,
    warnings: RunWarnings,
}

impl Director<'_> {
    fn run(&mut self) -> Result<(), Ending> {
        let placements = self.scenario.setup.swarm.placements();
        self.observer.moves(self.moves.open(&placements))?;
        self.orders.push(Order::Watch(self.observer.watch()));
        loop {
            let step = self.await_step()?;
            self.judge(&step)?;
            self.apply_live_input(step.number)?;
            if self.is_last(step.number) {
                self.strike_remaining_faults(step.number)?;
                return self.final_verdict(step.number);
            }
            self.make_gesture(step.number)?;
        }
    }

    fn await_step(&mut self) -> Result<Step, Ending> {
        while self.now < self.steps.closes_at() {
            self.advance_towards(self.steps.closes_at())?;
        }
        Ok(self.steps.close())
    }

    /// Advances by up to one poll period, and stops early to give a scheduled order.
    fn advance_towards(&mut self, limit: TrueTime) -> Result<(), Ending> {
        let until = limit.min(self.now + self.poll_period());
        // An order waits until the step before its own has closed. A user can add orders at
        // that moment, and they must be timed like those from a file.
        let next = self
            .schedule
            .front()
            .filter(|scheduled| scheduled.step <= self.steps.closed() + 1);
        let due = next
            .map(|scheduled| self.due_at(scheduled))
            .filter(|&at| at <= until);
        let until = due.unwrap_or(until).max(self.now);
        if !self.observer.may_advance(until) {
            return Err(Ending::Interrupted);
        }
        self.advance(until)?;
        // On the wall clock, a report may come early.
        match self
            .schedule
            .pop_front_if(|_| due.is_some() && self.now >= until)
        {
            Some(scheduled) => self.give(scheduled),
            None => Ok(()),
        }
    }

    fn due_at(&self, scheduled: &ScheduledOrder) -> TrueTime {
        match scheduled.step {
            0 => TrueTime::ZERO + scheduled.after,
            step => self.steps.start_of(step) + scheduled.after,
        }
    }

    fn give(&mut self, scheduled: ScheduledOrder) -> Result<(), Ending> {
        if let [Order::SetRadio(update)] = scheduled.orders.as_slice()
            && update.links == Links::default()
        {
            self.metrics.set_radio(&update.patch.values);
        }
        self.orders.extend(scheduled.orders);
        self.last_busy_step = self.last_busy_step.max(scheduled.step);
        self.faults_in_force += scheduled.fault_delta;
        assert!(
            self.faults_in_force >= 0,
            "a fault ends only after it has started"
        );
        self.referee.extend_recovery_deadline(scheduled.step);
        self.warnings.disturbed_in(scheduled.step);
        self.emit(scheduled.step, self.now, scheduled.event)
    }

    /// A step closes when its drives are over, but a fault may be set for later in the last step.
    fn strike_remaining_faults(&mut self, last_step: u32) -> Result<(), Ending> {
        let is_to_come =
            |scheduled: &ScheduledOrder| scheduled.step <= last_step && scheduled.fault_delta >= 0;
        for scheduled in self
            .schedule
            .iter()
            .filter(|scheduled| is_to_come(scheduled))
        {
            self.warnings.struck_too_late(&scheduled.event);
        }
        while self.schedule.iter().any(is_to_come) {
            self.advance_towards(TrueTime::NEVER)?;
        }
        if !self.orders.is_empty() {
            self.advance(self.now)?;
        }
        if self.faults_in_force > 0 && self.scenario.steps == Some(last_step) {
            self.warnings.ended_under_fault();
        }
        Ok(())
    }

    /// How far to advance at a time. Robots command their drives over a quarter of a step before
    /// they arrive, so this never overshoots a step's close. The period is shorter until the clocks
    /// agree, to measure when they first do.
    fn poll_period(&self) -> Span {
        let step = self.scenario.setup.swarm.step;
        let is_syncing = self.steps.closed() == 0 && !self.metrics.has_synced();
        step / if is_syncing { 12 } else { 4 }
    }

    fn advance(&mut self, until: TrueTime) -> Result<(), Ending> {
        let orders = mem::take(&mut self.orders);
        let report: Report = self.engine.advance(Advance { orders, until })?;
        self.now = report.now;
        self.steps.observe(&report);
        self.referee.observe(&report, |at| self.steps.step_at(at));
        self.metrics.observe(&report);
        self.observer.report(&report);
        self.observer.watched(&report.watched, &self.steps)?;
        for record in &report.floor.records {
            if let Record::Noted { at, robot, note } = *record {
                self.emit(self.steps.step_at(at), at, Event::noted(robot, note))?;
            }
        }
        Ok(())
    }

    fn judge(&mut self, step: &Step) -> Result<(), Ending> {
        self.observer.moves(self.moves.append(&step.moves))?;
        self.warnings.has_moved |= !step.moves.is_empty();
        if !self.referee.is_settled() {
            self.last_busy_step = step.number;
        }
        let is_under_fault = self.faults_in_force > 0;
        if is_under_fault {
            self.referee.extend_recovery_deadline(step.number);
            self.warnings.disturbed_in(step.number);
        }
        let verdict = self.referee.judge(step, self.now);
        for event in &verdict.events {
            self.metrics.record_event(event);
            self.warnings.record_event(event);
            self.observer.event(event)?;
        }
        let row = self
            .metrics
            .close_step(step, &verdict, self.referee.shape(), is_under_fault);
        self.observer.step(&ClosedStep {
            step,
            row: &row,
            now: self.now,
            shape: self.referee.shape(),
            radio: self.scenario.radio_in(step.number),
        })?;
        verdict
            .violation
            .map_or(Ok(()), |violation| Err(violation.into()))
    }

    fn apply_live_input(&mut self, step: u32) -> io::Result<()> {
        let LiveInput { scenario, finish } = self.observer.steer(step)?;
        self.finish = finish;
        if let Some(scenario) = scenario {
            let to_come = schedule::for_scenario(&scenario, self.warm_up)
                .into_iter()
                .filter(|scheduled| scheduled.step > step);
            self.schedule.retain(|scheduled| scheduled.step <= step);
            self.schedule.extend(to_come);
            debug_assert!(
                self.schedule
                    .iter()
                    .is_sorted_by_key(|it| (it.step, it.after)),
                "the schedule stays sorted by time when the scenario is replaced"
            );
            self.timeouts = Timeouts::new(&scenario);
            self.scenario = Cow::Owned(scenario);
        }
        Ok(())
    }

    fn next_gesture(&self) -> Option<Gesture> {
        let next = self.scenario.gestures.get(self.gestures_made);
        next.copied().filter(|_| self.finish != Finish::Soon)
    }

    fn is_last(&self, step: u32) -> bool {
        let is_changing = self.referee.is_changing();
        let is_done = match self.finish {
            _ if is_changing => step >= self.give_up_step,
            Finish::Soon => true,
            Finish::NotYet => false,
            Finish::AfterAQuietLap => {
                let is_quiet = self.next_gesture().is_none() && self.schedule.is_empty();
                is_quiet && step >= self.last_busy_step.saturating_add(self.lap())
            }
        };
        match self.scenario.steps {
            Some(steps) => step >= steps || (is_done && self.finish == Finish::Soon),
            None => is_done,
        }
    }

    fn final_verdict(&mut self, step: u32) -> Result<(), Ending> {
        let unmade = self.next_gesture().map(|gesture| gesture.edit);
        let violation = self.referee.unfinished(step, self.now, unmade);
        violation.map_or(Ok(()), |violation| Err(violation.into()))
    }

    fn make_gesture(&mut self, step: u32) -> Result<(), Ending> {
        if let Some(change) = self
            .referee
            .unstarted_change()
            .filter(|_| step >= self.repeat_step)
        {
            self.repeat_step = step.saturating_add(self.timeouts.start(self.referee.shape()));
            self.emit(step, self.now, Event::GestureRepeated { change })?;
            return self.perform(step, change);
        }
        let is_ready = self.referee.is_ready_for_gesture(step);
        let is_due = |gesture: &Gesture| is_ready && gesture.step.is_none_or(|from| from <= step);
        let Some(Gesture { edit, .. }) = self.next_gesture().filter(is_due) else {
            return Ok(());
        };
        self.gestures_made += 1;
        match self.scenario.setup.swarm.protocol {
            Protocol::Paper => {
                self.give_up_step = step.saturating_add(self.timeouts.change(self.referee.shape()));
            }
            Protocol::Guarded => {
                self.repeat_step = step.saturating_add(self.timeouts.start(self.referee.shape()));
                self.referee.extend_recovery_deadline(
                    step.saturating_add(self.timeouts.messaging(self.referee.shape())),
                );
            }
        }
        let event = self.referee.expect_gesture(edit);
        self.emit(step, self.now, event)?;
        self.perform(step, self.gestures_made as u32)
    }

    /// Has the person make the gesture for change number `change`.
    fn perform(&mut self, step: u32, change: u32) -> Result<(), Ending> {
        let gesture = self.scenario.gestures[change as usize - 1];
        let order = person::order(gesture, self.scenario.gesture_style, &self.referee);
        self.orders.extend(order.map(Order::Floor));
        match order {
            Some(FloorOrder::Turn(robot)) => {
                self.emit(step, self.now, Event::Turned { robot, change })
            }
            _ => Ok(()),
        }
    }

    /// The steps in a lap: one for each circulating robot.
    fn lap(&self) -> u32 {
        self.scenario.setup.swarm.station().circulating()
    }

    /// Passes an event to the metrics and the observer.
    fn emit(&mut self, step: u32, at: TrueTime, event: Event) -> Result<(), Ending> {
        let event = TimedEvent { step, at, event };
        self.metrics.record_event(&event);
        Ok(self.observer.event(&event)?)
    }

    /// Records the drives and the violation that a run cut short leaves behind.
    fn wrap_up(&mut self, ending: Ending) -> Ending {
        let recorded = match &ending {
            Ending::Broken(_) => return ending,
            Ending::Passed => Ok(()),
            Ending::Interrupted => self.halt(),
            Ending::Violated(violation) => self.halt().and_then(|()| {
                self.emit(violation.step, violation.at, Event::violation(violation))
            }),
        };
        recorded
            .and_then(|()| self.end_watch())
            .err()
            .unwrap_or(ending)
    }

    /// Fetches the frames that are still on their way. No time passes, so nothing else is new.
    fn end_watch(&mut self) -> Result<(), Ending> {
        if self.observer.watch() == Watch::default() {
            return Ok(());
        }
        let report = self.engine.advance(Advance {
            orders: vec![Order::EndWatch],
            until: self.now,
        })?;
        self.metrics.set_counts(report.radio);
        Ok(self.observer.watched(&report.watched, &self.steps)?)
    }

    fn halt(&mut self) -> Result<(), Ending> {
        let robots = (0..self.scenario.setup.swarm.robots).map(RobotId);
        self.orders = robots.map(Order::Freeze).collect();
        self.advance(self.now)?;
        let leftovers: Vec<Move> = self.steps.leftover_moves();
        Ok(self.observer.moves(self.moves.append(&leftovers))?)
    }
}
