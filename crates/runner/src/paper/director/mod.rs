//! Drives the paper's swarm step by step: makes the gestures and faults, and hands what happens to
//! the referee, the metrics and the session's observers.

mod gestures;

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io;

use sculpt_model::links::Links;
use sculpt_model::paper::{Order, Record, Setup, Timing};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};
use sculpt_referee::paper::{Event, Metrics, Referee, Step, StepTracker, TimedEvent, Violation};
use sculpt_scenario::paper::Scenario;

use super::kind::{ClosedStep, News, Summary, Swarm};
use super::live_input::{Finish, LiveInput};
use super::moves;
use super::schedule::{self, ScheduledOrder};
use super::warnings::RunWarnings;
use crate::ending::{Breakdown, Ending};
use crate::observer::{Observer, Steering};
use crate::session::Session;
use crate::silence;

/// Runs a scenario on the `sim` engine.
pub fn simulate(scenario: &Scenario, observer: &mut dyn Observer<Setup>) -> Summary {
    direct(
        scenario,
        Session::simulated(&scenario.setup, vec![observer]),
    )
}

pub fn direct(scenario: &Scenario, session: Session<Setup>) -> Summary {
    direct_live(scenario, session, &mut |_| Ok(LiveInput::default()))
}

/// Calls `input_after` with the number of each step that has no violation. The call may block.
pub fn direct_live(
    scenario: &Scenario,
    session: Session<Setup>,
    input_after: &mut dyn FnMut(u32) -> io::Result<LiveInput>,
) -> Summary {
    let swarm = &scenario.setup.swarm;
    let warm_up = Timing::new(swarm).warm_up();
    let mut director = Director {
        scenario: Cow::Borrowed(scenario),
        session,
        warm_up,
        steps: StepTracker::new(swarm, warm_up),
        referee: Referee::new(swarm),
        metrics: Metrics::new(&scenario.setup),
        gestures_made: 0,
        awaits_quiet_lap: false,
        finish: Finish::default(),
        schedule: schedule::for_scenario(scenario, warm_up),
        last_busy_step: 0,
        give_up_step: u32::MAX,
        repeat_step: u32::MAX,
        faults_in_force: 0,
        warnings: RunWarnings::new(swarm.station().circulating()),
    };
    let ending = director.run(input_after);
    let ending = director.wrap_up(ending);
    director.summary(ending)
}

struct Director<'a, 'o> {
    scenario: Cow<'a, Scenario>,
    session: Session<'o, Setup>,
    warm_up: Span,
    steps: StepTracker,
    referee: Referee,
    metrics: Metrics,
    gestures_made: usize,
    /// Whether the person is waiting for the robots to stop showing red.
    awaits_quiet_lap: bool,
    finish: Finish,
    schedule: VecDeque<ScheduledOrder>,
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

impl Director<'_, '_> {
    fn run(
        &mut self,
        input_after: &mut dyn FnMut(u32) -> io::Result<LiveInput>,
    ) -> Ending<Violation> {
        let placements = self.scenario.setup.swarm.placements();
        self.session.record_motion(&moves::opening(&placements))?;
        loop {
            let step = self.await_step()?;
            if let Some(violation) = self.judge(&step)? {
                return Ok(Some(violation));
            }
            self.apply_live_input(step.number, input_after(step.number)?);
            if self.is_last(step.number) {
                self.strike_remaining_faults(step.number)?;
                let unmade = self.next_gesture().map(|it| it.difference.clone());
                return Ok(self
                    .referee
                    .unfinished(step.number, self.now(), unmade.as_ref()));
            }
            self.make_gesture(step.number)?;
        }
    }

    fn now(&self) -> TrueTime {
        self.session.now()
    }

    fn await_step(&mut self) -> Result<Step, Breakdown> {
        while self.now() < self.steps.closes_at() {
            self.advance_towards(self.steps.closes_at())?;
        }
        Ok(self.steps.close())
    }

    /// Advances by up to one poll period, and stops early to give a scheduled order.
    fn advance_towards(&mut self, limit: TrueTime) -> Result<(), Breakdown> {
        let until = limit.min(self.now() + self.poll_period());
        // An order waits until the step before its own has closed. A user can add orders at
        // that moment, and they must be timed like those from a file.
        let next = self
            .schedule
            .front()
            .filter(|scheduled| scheduled.step <= self.steps.closed() + 1);
        let due = next
            .map(|scheduled| self.due_at(scheduled))
            .filter(|&at| at <= until);
        let until = due.unwrap_or(until).max(self.now());
        if self.session.steer(until) != Steering::GoOn {
            return Err(Breakdown::Interrupted);
        }
        self.advance(until)?;
        // On the wall clock, a report may come early.
        let is_due = due.is_some() && self.now() >= until;
        match self.schedule.pop_front_if(|_| is_due) {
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

    fn give(&mut self, scheduled: ScheduledOrder) -> Result<(), Breakdown> {
        if let [Order::SetRadio(update)] = scheduled.orders.as_slice()
            && update.links == Links::default()
        {
            self.metrics.set_radio(&update.patch.values);
        }
        self.session.order(scheduled.orders);
        self.last_busy_step = self.last_busy_step.max(scheduled.step);
        self.faults_in_force += scheduled.fault_delta;
        assert!(
            self.faults_in_force >= 0,
            "a fault ends only after it has started"
        );
        self.referee.extend_recovery_deadline(scheduled.step);
        self.warnings.disturbed_in(scheduled.step);
        self.emit(scheduled.step, self.now(), scheduled.event)
    }

    /// A step closes when its drives are over, but a fault may be set for later in the last step.
    fn strike_remaining_faults(&mut self, last_step: u32) -> Result<(), Breakdown> {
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
        if self.session.has_orders() {
            self.advance(self.now())?;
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

    fn advance(&mut self, until: TrueTime) -> Result<(), Breakdown> {
        let report = self.session.advance(until)?;
        self.steps.observe(&report);
        self.referee.observe(&report, |at| self.steps.step_at(at));
        self.metrics.observe(&report);
        self.session.tell(News::Report(&report))?;
        self.session
            .tell(News::Watched(&report.watched, &self.steps))?;
        for record in &report.floor.records {
            if let Record::Noted { at, robot, note } = *record {
                self.emit(self.steps.step_at(at), at, Event::noted(robot, note))?;
            }
        }
        Ok(())
    }

    fn judge(&mut self, step: &Step) -> Ending<Violation> {
        self.session.record_motion(&moves::rows(&step.moves))?;
        self.warnings.has_moved |= !step.moves.is_empty();
        if !self.referee.is_settled() {
            self.last_busy_step = step.number;
        }
        let is_under_fault = self.faults_in_force > 0;
        if is_under_fault {
            self.referee.extend_recovery_deadline(step.number);
            self.warnings.disturbed_in(step.number);
        }
        let verdict = self.referee.judge(step, self.now());
        for event in &verdict.events {
            self.metrics.record_event(event);
            self.warnings.record_event(event);
            self.session.tell(News::Event(event))?;
        }
        let row = self
            .metrics
            .close_step(step, &verdict, self.referee.shape(), is_under_fault);
        self.session.tell(News::Step(ClosedStep {
            step,
            row: &row,
            now: self.now(),
            shape: self.referee.shape(),
            radio: self.scenario.radio_in(step.number),
        }))?;
        Ok(verdict.violation)
    }

    fn apply_live_input(&mut self, step: u32, LiveInput { scenario, finish }: LiveInput) {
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
            self.scenario = Cow::Owned(scenario);
        }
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

    /// The steps in a lap: one for each circulating robot.
    fn lap(&self) -> u32 {
        self.scenario.setup.swarm.station().circulating()
    }

    /// Passes an event to the metrics and the observers.
    fn emit(&mut self, step: u32, at: TrueTime, event: Event) -> Result<(), Breakdown> {
        let event = TimedEvent { step, at, event };
        self.metrics.record_event(&event);
        Ok(self.session.tell(News::Event(&event))?)
    }

    /// Records the drives and the violation that a run cut short leaves behind.
    fn wrap_up(&mut self, ending: Ending<Violation>) -> Ending<Violation> {
        match &ending {
            Err(Breakdown::Broken(_)) => return ending,
            Err(Breakdown::Interrupted) => self.halt()?,
            Ok(Some(violation)) => {
                self.halt()?;
                self.emit(violation.step, violation.at, Event::violation(violation))?;
            }
            Ok(None) => {}
        }
        if self.session.is_watching() {
            self.end_watch()?;
        }
        ending
    }

    fn halt(&mut self) -> Result<(), Breakdown> {
        let robots = (0..self.scenario.setup.swarm.robots).map(RobotId);
        self.session.cancel_orders();
        self.session.order(robots.map(Order::Freeze));
        self.advance(self.now())?;
        let leftovers = self.steps.leftover_moves();
        Ok(self.session.record_motion(&moves::rows(&leftovers))?)
    }

    /// Fetches the frames that are still on their way. No time passes, so nothing else is new.
    fn end_watch(&mut self) -> Result<(), Breakdown> {
        self.session.order([Order::EndWatch]);
        let report = self.session.advance(self.now())?;
        self.metrics.set_counts(report.radio);
        let watched = News::Watched(&report.watched, &self.steps);
        Ok(self.session.tell(watched)?)
    }

    fn summary(self, ending: Ending<Violation>) -> Summary {
        let is_gesture_left = self.next_gesture().is_some();
        let (scenario, radio) = (&self.scenario, self.metrics.radio());
        let swarm = Swarm {
            method: scenario.setup.swarm.method.name().to_owned(),
            protocol: scenario.setup.swarm.protocol,
            seed: scenario.setup.seed,
            robots: scenario.setup.swarm.robots,
            gestures: scenario.gestures.len(),
        };
        let mut warnings = scenario.warnings.as_slice().to_vec();
        warnings.extend(self.session.engine_warning());
        if ending == Ok(None) {
            warnings.extend(self.referee.warnings());
            warnings.extend(silence::warning(radio, swarm.robots));
            warnings.extend((!self.warnings.has_moved).then(|| "no robot moved".to_owned()));
        }
        warnings.extend(self.warnings.finish());
        let mut figures = self.metrics.figures();
        figures.reshape_s.take_if(|_| is_gesture_left);
        let mut summary = self
            .session
            .finish(ending, &scenario.name, swarm, figures, radio);
        summary.warn(warnings);
        summary
    }
}
