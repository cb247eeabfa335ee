//! The whole swarm in this process: the same controllers, world and frames, with no sockets.

use sculpt_controller::{Controller, SharedRoutes};
use sculpt_model::paper::{Advance, Answer, Report, RobotConfig, Setup, Wake};
use sculpt_model::prefetch::Depth;
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;
use sculpt_radio::{GridFloor, World};

use super::custom_method;
use crate::engine::limits::{Demand, Reservation};
use crate::engine::{Engine, EngineError};
use crate::interrupt::Interrupt;

/// An advance stops to look at the interrupt once for this many robots. A large swarm's takes seconds.
const ROBOTS_PER_SLICE: usize = 64;
/// A smaller swarm stays in the cache by itself.
const LEAST_ROBOTS_TO_PREFETCH: usize = 2_000;

/// A controller as the engine sees it. Tests implement this to put a faulty robot in the swarm.
pub trait Robot {
    /// Overwrites `answer`.
    fn handle(&mut self, wake: &Wake, answer: &mut Answer);

    fn prefetch(&self, _depth: Depth) {}
}

impl Robot for Controller {
    #[inline]
    fn handle(&mut self, wake: &Wake, answer: &mut Answer) {
        self.handle_into(wake, answer);
    }

    #[inline]
    fn prefetch(&self, depth: Depth) {
        Controller::prefetch(self, depth);
    }
}

pub struct SimEngine<R = Controller> {
    world: World<GridFloor>,
    robots: Vec<R>,
    /// Its memory serves every answer in turn.
    answer: Answer,
    now: TrueTime,
    interrupt: Interrupt,
    /// For a custom method's processes.
    _reservation: Option<Reservation>,
}

impl SimEngine {
    pub fn start(setup: &Setup) -> Result<Self, EngineError> {
        Self::with(setup, |_, controller| controller)
    }
}

impl<R> SimEngine<R> {
    /// Returns once any custom method is ready on every robot.
    pub fn with(
        setup: &Setup,
        build: impl Fn(RobotId, Controller) -> R,
    ) -> Result<Self, EngineError> {
        let (method, configs) = (setup.swarm.method.custom(), setup.robot_configs());
        let reserve = |_| Reservation::new(Demand::of_programs(setup.swarm.robots));
        let reservation = method.map(reserve).transpose()?;
        let hosts = method
            .map(|it| custom_method::start(it, &configs))
            .transpose()?;
        let (mut hosts, routes) = (hosts.into_iter().flatten(), SharedRoutes::default());
        let robot = |config: RobotConfig| {
            let process = hosts.next().map(|host| Box::new(host) as _);
            build(config.id, Controller::new(config, process, routes.clone()))
        };
        Ok(Self {
            world: GridFloor::world(setup),
            robots: configs.into_iter().map(robot).collect(),
            answer: Answer::default(),
            now: TrueTime::ZERO,
            interrupt: Interrupt::default(),
            _reservation: reservation,
        })
    }
}

impl<R: Robot> SimEngine<R> {
    fn take_turns(&mut self) {
        while let Some((robot, wake)) = self.world.wake_next(self.now) {
            self.robots[robot.index()].handle(wake, &mut self.answer);
            self.world.answer(robot, &self.answer);
            if self.robots.len() >= LEAST_ROBOTS_TO_PREFETCH {
                self.prefetch();
            }
        }
    }

    #[inline(never)]
    fn prefetch(&self) {
        for depth in Depth::ALL {
            if let Some(robot) = self.world.prefetch(depth) {
                self.robots[robot.index()].prefetch(depth);
            }
        }
    }
}

impl<R: Robot> Engine<Setup> for SimEngine<R> {
    fn advance(&mut self, Advance { orders, until }: Advance) -> Result<Report, EngineError> {
        for order in orders {
            self.world.obey(order);
        }
        let slices = 1 + (self.robots.len() / ROBOTS_PER_SLICE) as u32;
        let slice = (until - self.now) / slices;
        for slices_left in (0..slices).rev() {
            self.now = until - slice * slices_left;
            self.take_turns();
            if self.interrupt.is_raised() {
                break;
            }
        }
        Ok(self.world.report(self.now))
    }

    fn report_early_on(&mut self, interrupt: &Interrupt) {
        self.interrupt = interrupt.clone();
    }
}
