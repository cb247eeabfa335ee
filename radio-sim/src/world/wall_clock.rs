//! The world on the wall clock: time passes by itself, and robots ring their own alarms.
//!
//! Whatever the host does late happens late, as it would to a slow robot, and is measured.

use std::mem;

use sculpt_model::control::{Lateness, Order, Report};
use sculpt_model::robot::{Answer, RobotId, Wake};
use sculpt_model::time::{LocalTime, Span, TrueTime};

use super::{ActionTimes, Floor, World};

/// One robot's next or current wake, for measuring how late the host is with it.
#[derive(Clone, Copy, Debug, Default)]
struct WakeState {
    /// When the robot should wake or, if it is awake, should have woken.
    due: TrueTime,
    /// While it is awake, when it really woke and what its clock read.
    woke: Option<(TrueTime, LocalTime)>,
    /// Its timer was set before its clock jumped.
    has_jumped: bool,
    /// Before its first wake, it has no timer.
    has_started: bool,
}

#[derive(Debug)]
pub(crate) struct WallClockWorld<F: Floor> {
    world: World<F>,
    wakes: Vec<WakeState>,
    lateness: Lateness,
}

impl<F: Floor> WallClockWorld<F> {
    pub(crate) fn new(world: World<F>) -> Self {
        let first_wake = |robot| WakeState {
            due: world.agenda.due(robot).unwrap_or_default(),
            ..WakeState::default()
        };
        let robots = RobotId::all().take(world.clocks.len());
        Self {
            wakes: robots.map(first_wake).collect(),
            lateness: Lateness::default(),
            world,
        }
    }

    pub(crate) fn obey(&mut self, order: Order<F::Order>, now: TrueTime) {
        self.world.advance(now);
        let jumper = match order {
            Order::JumpClock { robot, .. } if self.world.agenda.has(robot) => Some(robot),
            _ => None,
        };
        self.world.obey(order);
        if let Some(robot) = jumper.filter(|it| self.wakes[it.index()].has_started) {
            self.wakes[robot.index()].has_jumped = true;
            self.world.agenda.interrupt(robot, now);
        }
    }

    /// No frame or gesture wakes anybody before this.
    pub(crate) fn next_interrupt(&self) -> TrueTime {
        let turn = self.world.agenda.next_turn();
        match self.world.floor.run_ahead() {
            // Its tasks wake nobody, so they can wait for the next wake or report.
            Some(_) => turn,
            None => turn.min(self.world.deferred.next_due()),
        }
    }

    /// Wakes a robot that a frame or a gesture has reached by `now`.
    pub(crate) fn interrupt(&mut self, now: TrueTime) -> Option<(RobotId, Wake<F::Senses>)> {
        self.world.do_tasks_before(now);
        let (_, robot) = self.world.agenda.pop_due(now + Span::from_nanos(1))?;
        Some((robot, self.wake(robot, now)?))
    }

    /// Wakes a robot, unless it is awake already or gone.
    pub(crate) fn wake(&mut self, robot: RobotId, now: TrueTime) -> Option<Wake<F::Senses>> {
        let interrupted = self.world.agenda.mark_awake(robot)?;
        if self.world.floor.run_ahead().is_some() {
            self.world.move_horizon(now, TrueTime::NEVER);
        }
        let deliveries = self.world.air.hand_over_late(robot, now);
        self.lateness.deliveries.extend(deliveries);
        let wake = self.world.wake(robot, now).clone();
        let state = &mut self.wakes[robot.index()];
        *state = WakeState {
            due: state.due.min(interrupted),
            woke: Some((now, wake.now)),
            has_jumped: false,
            has_started: true,
        };
        Some(wake)
    }

    /// An answer from a robot that is not awake is ignored.
    pub(crate) fn answer(&mut self, robot: RobotId, answer: &Answer<F::Action>, now: TrueTime) {
        self.world.do_tasks_before(now);
        let (world, state) = (&mut self.world, &mut self.wakes[robot.index()]);
        let Some((woke, reading)) = state.woke.take().filter(|_| world.agenda.has(robot)) else {
            return;
        };
        // A program that is stuck ends late, and that is not the host's doing.
        if answer.wake_at < LocalTime::NEVER {
            self.lateness.wakes.push((now - state.due).max(Span::ZERO));
        }
        let sleep = (answer.wake_at - reading).scaled(1.0 / world.clock_rate(robot));
        state.due = woke + sleep.max(Span::ZERO);
        world.apply(
            robot,
            answer,
            ActionTimes {
                woke,
                answered: now,
            },
        );

        let interrupt = if state.has_jumped || world.alarms[robot.index()].is_triggered {
            now
        } else {
            world.air.next_urgent(robot)
        };
        world.agenda.schedule(robot, interrupt);
    }

    /// The robot that has kept the world waiting longest, and since when.
    pub(crate) fn most_overdue(&self) -> Option<(TrueTime, RobotId)> {
        let dues = self.wakes.iter().map(|state| state.due).zip(RobotId::all());
        dues.filter(|&(_, robot)| self.world.agenda.has(robot))
            .min()
    }

    /// The greatest lateness among the wakes answered since the last report.
    pub(crate) fn worst_lateness(&self) -> Option<Span> {
        self.lateness.wakes.iter().copied().max()
    }

    pub(crate) fn report(&mut self, now: TrueTime) -> Report<F::Report> {
        Report {
            lateness: mem::take(&mut self.lateness),
            ..self.world.report(now)
        }
    }
}
