//! The world as a state machine: it wakes robots, applies their answers, and reports the truth.
//!
//! It knows time, clocks and opaque frames. It knows no grid and no steps.

mod agenda;
mod air;
mod deferred;
mod floor;
mod oscillator;
mod prefetch;
mod time_wheel;
pub(crate) mod wall_clock;

use sculpt_model::control::{Lateness, Order, Report};
use sculpt_model::random::{self, Purpose};
use sculpt_model::robot::{Act, Answer, Frame, RobotId, Wake};
use sculpt_model::spec::{AlarmKind, RadioSpec, WorldSpec};
use sculpt_model::time::{LocalTime, Span, TrueTime};

use self::agenda::Agenda;
use self::air::{Air, Sending};
use self::deferred::{Deferred, Task};
pub use self::floor::{ActionTimes, Floor, RunAhead};
pub use self::oscillator::Oscillator;
pub use self::time_wheel::Turn;

const NANOSECOND: Span = Span::from_nanos(1);

/// What will wake a sleeping robot, if no urgent frame does so first.
#[derive(Clone, Copy, Debug, Default)]
struct Alarm {
    at: LocalTime,
    /// Its sensors have something new, so it is due at once.
    is_triggered: bool,
}

/// However many robots are awake together, their answers are applied in order of time and then of
/// id, so every engine gets the same run.
#[derive(Debug)]
pub struct World<F: Floor> {
    /// The time of the last report, at which orders take effect.
    now: TrueTime,
    agenda: Agenda,
    air: Air,
    floor: F,
    clocks: Vec<Oscillator>,
    alarms: Vec<Alarm>,
    alarm_kind: AlarmKind,
    /// The latest wake. Its memory serves every wake in turn.
    wake: Wake<F::Senses>,
    /// Robots that run ahead share one horizon, until all that are due before it have answered.
    horizon: TrueTime,
    deferred: Deferred<F::Action>,
}

impl<F: Floor> World<F> {
    pub fn new(spec: &WorldSpec, floor: F) -> Self {
        let clock = |id| {
            let random = random::stream(spec.seed, Purpose::Oscillator, RobotId(id));
            Oscillator::new(&spec.clock, random)
        };
        Self {
            now: TrueTime::ZERO,
            agenda: Agenda::new(spec.robots),
            air: Air::new(spec),
            floor,
            clocks: (0..spec.robots).map(clock).collect(),
            alarms: vec![Alarm::default(); spec.robots.into()],
            alarm_kind: spec.alarm,
            wake: Wake::default(),
            horizon: TrueTime::ZERO,
            deferred: Deferred::new(),
        }
    }

    /// Puts off a robot's first wake. Its clock then reads what it would have read at boot.
    pub(crate) fn delay_start(&mut self, robot: RobotId, by: Span) {
        let (clock, start) = (&mut self.clocks[robot.index()], self.now + by);
        let (first_reading, late_reading) = (clock.read(self.now), clock.read(start));
        clock.jump(self.now, first_reading - late_reading);
        self.alarms[robot.index()].at = first_reading;
        self.agenda.reschedule(robot, start);
    }

    /// An order for a robot that has crashed, or that never existed, is ignored.
    pub fn obey(&mut self, order: Order<F::Order>) {
        assert_eq!(self.awaited(), None, "orders come between wakes");
        match order {
            Order::Floor(order) => {
                for robot in self.floor.obey(order, self.now) {
                    self.alarms[robot.index()].is_triggered = true;
                    self.agenda.interrupt(robot, self.now);
                }
            }
            Order::SetRadio(update) => self.air.update(*update, self.now),
            Order::Watch(watch) => self.air.watcher.start(watch, self.clocks.len()),
            Order::EndWatch => self.air.watcher.is_ending = true,
            Order::Cut(cut) => self.air.cuts.push(cut),
            Order::Restore(cut) => {
                if let Some(i) = self.air.cuts.iter().position(|made| *made == cut) {
                    self.air.cuts.remove(i);
                }
            }
            Order::Crash(robot)
            | Order::Freeze(robot)
            | Order::Thaw(robot)
            | Order::JumpClock { robot, .. }
                if !self.agenda.has(robot) => {}
            Order::Crash(robot) => {
                self.agenda.remove(robot);
                self.air.silence(robot, self.now);
                self.floor.remove(robot, self.now);
            }
            Order::Freeze(robot) => self.floor.freeze(robot, self.now),
            Order::Thaw(robot) => self.floor.thaw(robot, self.now),
            Order::JumpClock { robot, by } => self.jump_clock(robot, by),
        }
    }

    /// The next robot that can safely be woken before `until`, given those already awake. With
    /// None, the caller must answer for [`Self::awaited`]; if nobody is, time has reached `until`.
    #[inline]
    pub fn wake_next(&mut self, until: TrueTime) -> Option<(RobotId, &Wake<F::Senses>)> {
        let (at, robot) = match self.floor.run_ahead() {
            Some(_) => self.next_turn_with_horizon(until)?,
            None => self.next_turn(until)?,
        };
        Some((robot, self.wake(robot, at)))
    }

    /// A radio that listens may send a frame that wakes somebody, so it has its place in time among
    /// the turns and the answers, whoever is awake already.
    #[inline]
    fn next_turn(&mut self, until: TrueTime) -> Option<Turn> {
        loop {
            let task = self.deferred.next_due();
            let turn = self.next_independent_turn(until.min(task));
            let answer_is_first = self.agenda.awaited().is_some_and(|(at, _)| at < task);
            if turn.is_some() || task >= until || answer_is_first {
                return turn;
            }
            self.do_tasks_before(task + NANOSECOND);
        }
    }

    #[inline]
    fn next_independent_turn(&mut self, until: TrueTime) -> Option<Turn> {
        let (floor, radio) = (&self.floor, &self.air.settings);
        let affects = |earlier: Turn, later: Turn| {
            let gap_m = || floor.least_gap_m(earlier, later);
            radio.could_carry_news(later.0 - earlier.0, gap_m) || floor.could_affect(earlier, later)
        };
        self.agenda.wake_next(until, radio.lookahead, affects)
    }

    fn next_turn_with_horizon(&mut self, until: TrueTime) -> Option<Turn> {
        let limit = self.awaited().map_or(until, |_| self.horizon);
        let turn @ (at, _) = self.next_independent_turn(limit)?;
        if at >= self.horizon {
            self.move_horizon(at, until);
        }
        Some(turn)
    }

    /// The awake robot whose answer must be applied next.
    pub fn awaited(&self) -> Option<RobotId> {
        self.agenda.awaited().map(|(_, robot)| robot)
    }

    /// Applies the answer of [`Self::awaited`]. No content of an answer is an error.
    #[inline]
    pub fn answer(&mut self, robot: RobotId, answer: &Answer<F::Action>) {
        let (at, awaited) = self.agenda.awaited().expect("only an awake robot answers");
        assert_eq!(robot, awaited, "answers are applied in the agenda's order");
        self.apply(
            robot,
            answer,
            ActionTimes {
                woke: at,
                answered: at,
            },
        );
        let due = self.next_due(robot).max(at + RadioSpec::SHORTEST_DELAY);
        self.agenda.sleep_until(due);
    }

    /// Call once no robot is due before `now`.
    pub fn report(&mut self, now: TrueTime) -> Report<F::Report> {
        assert_eq!(self.awaited(), None, "reports come between wakes");
        self.advance(now);
        if let Some(RunAhead { buffer_frames, .. }) = self.floor.run_ahead() {
            for robot in RobotId::all().take(self.clocks.len()) {
                self.air.drop_unread(robot, self.now, buffer_frames);
            }
        }
        let radio = self.air.counter.counts().clone();
        assert_eq!(
            radio.in_range,
            radio.delivered + radio.total_lost(),
            "a frame is delivered to each robot in range, or lost to it"
        );
        Report {
            now: self.now,
            radio,
            watched: self.air.watcher.report(self.now),
            floor: self.floor.report(self.now, &mut self.clocks),
            lateness: Lateness::default(),
        }
    }

    /// A robot's local seconds in one true second, at boot.
    pub(crate) fn clock_rate(&self, robot: RobotId) -> f64 {
        self.clocks[robot.index()].rate_at_boot()
    }

    fn advance(&mut self, now: TrueTime) {
        self.now = self.now.max(now);
        self.do_tasks_before(self.now);
        self.floor.advance(self.now);
    }

    fn do_tasks_before(&mut self, limit: TrueTime) {
        while let Some((answered, robot, task)) = self.deferred.pop_before(limit) {
            if self.floor.run_ahead().is_some() {
                self.floor.advance(answered);
            }
            match task {
                Task::Radio(event) => {
                    let wakes = |receiver, at| self.agenda.interrupt(receiver, at);
                    self.air
                        .handle_event(robot, event, answered, &mut self.floor, wakes);
                    self.defer_radio_events();
                }
                _ if !self.agenda.has(robot) => {}
                Task::Act(Act::Send(frame), woke) => {
                    self.send(robot, &frame, ActionTimes { woke, answered });
                }
                Task::Act(Act::Do(action), woke) => {
                    let clock = &mut self.clocks[robot.index()];
                    self.floor
                        .act(robot, &action, clock, ActionTimes { woke, answered });
                }
                Task::Listen => {
                    let mut frame = None;
                    let sending = self.air.listen(robot, answered, &mut frame);
                    self.transmit(robot, sending);
                }
            }
        }
    }

    /// Sets the horizon as far past `now` as nothing that is done from `now` on can be sensed.
    fn move_horizon(&mut self, now: TrueTime, limit: TrueTime) {
        self.do_tasks_before(now);
        self.floor.advance(now);
        let sensing = self.floor.run_ahead().map_or(now, |it| it.next_sensing);
        self.horizon = sensing.min(now + self.air.settings.min_delay).min(limit);
    }

    fn jump_clock(&mut self, robot: RobotId, by: Span) {
        self.clocks[robot.index()].jump(self.now, by);
        if self.alarm_kind == AlarmKind::Countdown {
            self.alarms[robot.index()].at += by;
        }
        let due = self.next_due(robot).max(self.now);
        self.agenda.reschedule(robot, due);
    }

    #[inline]
    fn wake(&mut self, robot: RobotId, at: TrueTime) -> &Wake<F::Senses> {
        let (clock, wake) = (&mut self.clocks[robot.index()], &mut self.wake);
        let run_ahead = self.floor.run_ahead();
        let last_instant = run_ahead.map_or(at, |_| at.max(self.horizon - NANOSECOND));
        if let Some(RunAhead { buffer_frames, .. }) = run_ahead {
            self.air.drop_unread(robot, at, buffer_frames);
        }
        let now = clock.read(at);
        let stamp = |arrives| {
            let stamp = clock.read(arrives);
            // After a jump back, an old frame's stamp would pass for that of one still to come.
            let is_misleading = run_ahead.is_some() && arrives <= at && stamp > now;
            if is_misleading { now } else { stamp }
        };
        self.air
            .receive(robot, last_instant, stamp, &mut wake.heard);
        wake.now = now;
        wake.horizon = run_ahead.map_or(now, |_| clock.read(last_instant) + NANOSECOND);
        clock.forget_before(at);
        self.alarms[robot.index()].is_triggered = false;
        self.floor.sense(robot, at, &mut wake.senses);
        wake
    }

    #[inline]
    fn apply(&mut self, robot: RobotId, answer: &Answer<F::Action>, times: ActionTimes) {
        let clock = &mut self.clocks[robot.index()];
        self.floor.act(robot, &answer.action, clock, times);
        for (reading, act) in &answer.later {
            let woke = clock.when(*reading).max(times.woke);
            let task = Task::Act(act.clone(), woke);
            self.deferred.push(woke.max(times.answered), robot, task);
        }
        for frame in &answer.frames {
            self.send(robot, frame, times);
        }
        self.alarms[robot.index()].at = answer.wake_at;
    }

    #[inline(always)]
    fn next_due(&mut self, robot: RobotId) -> TrueTime {
        let alarm = match self.alarms[robot.index()] {
            Alarm {
                is_triggered: true, ..
            } => self.now,
            Alarm { at, .. } => self.clocks[robot.index()].when(at),
        };
        alarm.min(self.air.next_urgent(robot))
    }

    #[inline(always)]
    fn send(&mut self, robot: RobotId, frame: &Frame, times: ActionTimes) {
        if self.air.is_real() {
            self.air.enqueue(robot, frame, times, &mut self.floor);
            return self.defer_radio_events();
        }
        let sending = self.air.send(robot, frame, times);
        self.transmit(robot, sending);
    }

    #[inline(never)]
    fn defer_radio_events(&mut self) {
        while let Some((at, robot, event)) = self.air.poll_reminder() {
            self.deferred.push(at, robot, Task::Radio(event));
        }
    }

    #[inline]
    fn transmit(&mut self, sender: RobotId, sending: Sending) {
        if let Some(at) = sending.listen_at {
            self.deferred.push(at, sender, Task::Listen);
        }
        if let Some(sent) = &sending.transmission {
            self.air
                .broadcast(sent, &mut self.floor, |receiver, arrives| {
                    if sent.frame.is_urgent {
                        self.agenda.interrupt(receiver, arrives);
                    }
                });
        }
    }
}
