//! The floor of users' programs, on which robots drive freely.

mod body;
mod contact;
mod locator;

use std::mem;

use rand::Rng;
use sculpt_model::program::{
    Command, FloorOrder, FloorReport, Happening, PHYSICS_STEP, Record, Sample, Senses, Setup,
    SwarmSpec,
};
use sculpt_model::random::{self, Purpose};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::{RadioSpec, speed_factor};
use sculpt_model::time::{Span, TrueTime};

use self::body::Body;
use self::contact::Contacts;
use self::locator::Locator;
use crate::world::{ActionTimes, Floor, Oscillator, RunAhead, World};

/// So that rounding does not decide whether a robot at exactly the range is in it.
const RANGE_TOLERANCE_M: f64 = 1e-9;

#[derive(Debug)]
pub struct OpenFloor {
    spec: SwarmSpec,
    bodies: Vec<Body>,
    locators: Vec<Locator>,
    /// For each robot's host, and not yet passed on.
    requests: Vec<Vec<FloorOrder>>,
    contacts: Contacts,
    /// The time of the bodies' poses.
    settled: TrueTime,
    next_step: TrueTime,
    next_measurement: TrueTime,
    next_sample: TrueTime,
    records: Vec<Record>,
    samples: Vec<Sample>,
    in_range: Vec<(RobotId, f64)>,
}

impl OpenFloor {
    /// The world of a swarm that runs a user's program.
    pub fn world(setup: &Setup) -> World<Self> {
        let (spec, robots) = (&setup.swarm, setup.placements.len());
        let placements = RobotId::all().zip(&setup.placements);
        let bodies = placements.map(|(robot, it)| Body::new(it.pose, wheel_factors(spec, robot)));
        let locator = |robot| Locator::new(random::stream(spec.seed, Purpose::PoseNoise, robot));
        let floor = Self {
            spec: spec.clone(),
            bodies: bodies.collect(),
            locators: RobotId::all().take(robots).map(locator).collect(),
            requests: vec![Vec::new(); robots],
            contacts: Contacts::new(spec.body, spec.floor, robots),
            settled: TrueTime::ZERO,
            next_step: TrueTime::ZERO,
            next_measurement: TrueTime::ZERO,
            next_sample: TrueTime::ZERO,
            records: Vec::new(),
            samples: Vec::new(),
            in_range: Vec::new(),
        };
        let mut world = World::new(&setup.world(), floor);
        if spec.body.start_spread > Span::ZERO {
            for robot in RobotId::all().take(robots) {
                let share = random::stream(spec.seed, Purpose::StartDelay, robot).random();
                world.delay_start(robot, spec.body.start_spread.scaled(share));
            }
        }
        world
    }

    fn settle(&mut self, at: TrueTime) {
        self.bodies.iter_mut().for_each(|body| body.roll(at));
        let record = |robot, happening| {
            self.records.push(Record {
                at,
                robot,
                happening,
            });
        };
        self.contacts
            .settle(&mut self.bodies, at - self.settled, record);
        self.settled = at;

        if at == self.next_step {
            self.next_step += PHYSICS_STEP;
        }
        if at == self.next_measurement {
            self.next_measurement += self.spec.pose.period.max(RadioSpec::SHORTEST_DELAY);
            for (locator, body) in self.locators.iter_mut().zip(&self.bodies) {
                locator.measure(body.pose, &self.spec.pose, at);
            }
        }
        if at >= self.next_sample {
            self.next_sample += self.spec.pose.record_period;
            let present = RobotId::all()
                .zip(&self.bodies)
                .filter(|(_, it)| it.is_on_floor);
            let sample = |(robot, &Body { pose, led, .. })| Sample {
                at,
                robot,
                pose,
                led,
            };
            self.samples.extend(present.map(sample));
        }
    }
}

/// An imbalance takes from one wheel what it gives to the other, so the mean speed stays.
fn wheel_factors(spec: &SwarmSpec, robot: RobotId) -> [f64; 2] {
    let speed = speed_factor(spec.seed, robot, spec.body.speed_spread);
    let mut random = random::stream(spec.seed, Purpose::WheelImbalance, robot);
    let imbalance = spec.body.wheel_imbalance * random.random_range(-1.0..1.0);
    [speed * (1.0 - imbalance), speed * (1.0 + imbalance)]
}

impl Floor for OpenFloor {
    type Senses = Senses;
    type Action = Option<Command>;
    type Order = FloorOrder;
    type Report = FloorReport;

    fn run_ahead(&self) -> Option<RunAhead> {
        Some(RunAhead {
            next_sensing: self.next_measurement,
            buffer_frames: self.spec.api.buffer_messages as usize,
        })
    }

    fn in_range(&mut self, robot: RobotId, range_m: f64, _: TrueTime) -> &[(RobotId, f64)] {
        let (own, range) = (self.bodies[robot.index()].pose, range_m + RANGE_TOLERANCE_M);
        self.in_range.clear();
        for (other, body) in RobotId::all().zip(&self.bodies) {
            let squared = own.distance_squared(body.pose);
            if squared <= range * range && other != robot && body.is_on_floor {
                self.in_range.push((other, squared / (range * range)));
            }
        }
        &self.in_range
    }

    fn position(&self, robot: RobotId, _: TrueTime) -> [f64; 2] {
        let pose = self.bodies[robot.index()].pose;
        [pose.x, pose.y]
    }

    fn sense(&mut self, robot: RobotId, at: TrueTime, senses: &mut Senses) {
        *senses = Senses {
            fixes: self.locators[robot.index()].fixes(at),
            requests: mem::take(&mut self.requests[robot.index()]),
        };
    }

    fn act(
        &mut self,
        robot: RobotId,
        command: &Self::Action,
        _: &mut Oscillator,
        times: ActionTimes,
    ) {
        let (body, at) = (&mut self.bodies[robot.index()], times.answered);
        let happening = match command.clone() {
            None => return,
            Some(Command::Wheels(units)) => return body.set_wheels(units, &self.spec.body, at),
            Some(Command::Led(levels)) => return body.led = levels,
            Some(Command::EndRun) => Happening::AskedToEndRun,
            Some(Command::Exit(ending)) => {
                body.set_wheels([0.0; 2], &self.spec.body, at);
                Happening::Exited(ending)
            }
            Some(Command::Reply { files, warnings }) => Happening::Replied { files, warnings },
        };
        self.records.push(Record {
            at,
            robot,
            happening,
        });
    }

    fn obey(&mut self, order: FloorOrder, _: TrueTime) -> Vec<RobotId> {
        let (FloorOrder::Stop(robot) | FloorOrder::SendFiles(robot)) = order;
        if !self
            .bodies
            .get(robot.index())
            .is_some_and(|body| body.is_on_floor)
        {
            return Vec::new();
        }
        self.requests[robot.index()].push(order);
        vec![robot]
    }

    fn freeze(&mut self, robot: RobotId, now: TrueTime) {
        let body = &mut self.bodies[robot.index()];
        body.roll(now);
        body.freezes += 1;
    }

    fn thaw(&mut self, robot: RobotId, now: TrueTime) {
        let body = &mut self.bodies[robot.index()];
        body.roll(now);
        body.freezes = body.freezes.saturating_sub(1);
    }

    fn remove(&mut self, robot: RobotId, now: TrueTime) {
        self.freeze(robot, now);
        self.bodies[robot.index()].is_on_floor = false;
    }

    fn advance(&mut self, now: TrueTime) {
        while let at = self.next_step.min(self.next_measurement)
            && at <= now
        {
            self.settle(at);
        }
    }

    fn report(&mut self, _: TrueTime, _: &mut [Oscillator]) -> FloorReport {
        FloorReport {
            records: mem::take(&mut self.records),
            samples: mem::take(&mut self.samples),
            totals: self.bodies.iter().map(|body| body.totals).collect(),
            closest_m: self.contacts.closest_m(),
        }
    }
}
