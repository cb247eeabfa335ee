//! A world whose robots follow a script, and write down what they hear.
//!
//! They stand on the rail, and the default range reaches a diagonal neighbour and no further:
//!
//! ```text
//!  y    two     four    six
//! -1    0 1     0 3     0 5
//! -2            1 2     1 4
//! -3                    2 3    on chargers
//! ```

use std::collections::BTreeMap;
use std::iter;
use std::sync::Arc;

use sculpt_grid::{Cell, Gate, Node, Shape, Side};
use sculpt_model::paper::{
    Answer, BatterySpec, Belief, Chassis, FrameKind, Method, Motion, Order, Record, Report,
    RobotState, Role, Setup, Start, SwarmSpec, TimingOverrides, Wake,
};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::{ClockSpec, RadioSpec};
use sculpt_model::time::{LocalTime, Span, TrueTime};
use sculpt_model::traffic::LossCause;
use sculpt_model::wall::Wall;

use crate::grid_floor::GridFloor;
use crate::world::World;

/// The usual size of a frame. On [`slow_radio`] it takes 10 ms.
pub(super) const FRAME_BYTES: usize = 10;

pub(super) const PERFECT_CLOCK: ClockSpec = ClockSpec {
    drift_ppm: 0.0,
    wander_ppm: 0.0,
    offset: Span::ZERO,
    sync: false,
};

pub(super) fn ms(millis: i64) -> Span {
    Span::from_millis(millis)
}

/// Every frame takes exactly 20 ms.
pub(super) fn steady_radio() -> RadioSpec {
    RadioSpec {
        jitter: Span::ZERO,
        ..RadioSpec::default()
    }
}

/// As [`steady_radio`], plus a millisecond for each byte.
pub(super) fn slow_radio() -> RadioSpec {
    RadioSpec {
        bit_rate: Some(8_000),
        ..steady_radio()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Reception {
    /// Frames are numbered from 0, in the order in which they were scripted.
    pub(super) frame: usize,
    /// The receiver's clock on arrival, less the sender's on handing over.
    pub(super) delay: Span,
}

pub(super) struct Lab {
    world: World<GridFloor>,
    scripts: Vec<BTreeMap<LocalTime, Answer>>,
    handed_over: Vec<LocalTime>,
    heard: Vec<Vec<Reception>>,
    /// The latest.
    pub(super) report: Report,
    /// Since boot.
    pub(super) records: Vec<Record>,
}

impl Lab {
    pub(super) fn new(robots: u16, radio: RadioSpec) -> Self {
        Self::with(1, robots, radio, PERFECT_CLOCK, None)
    }

    pub(super) fn with(
        seed: u64,
        robots: u16,
        radio: RadioSpec,
        clock: ClockSpec,
        battery: Option<BatterySpec>,
    ) -> Self {
        Self::with_walls(seed, robots, radio, clock, battery, Vec::new())
    }

    pub(super) fn with_walls(
        seed: u64,
        robots: u16,
        radio: RadioSpec,
        clock: ClockSpec,
        battery: Option<BatterySpec>,
        walls: Vec<Wall>,
    ) -> Self {
        let (root, side) = (Cell::new(0, 0), Side::South);
        let swarm = Arc::new(SwarmSpec {
            protocol: Default::default(),
            method: Method::default(),
            shape: Shape::new(Gate { root, side }, [root]).unwrap(),
            robots,
            start: Start::Queue,
            station: Default::default(),
            step: Span::from_secs(12),
            beacon: Span::from_secs(1),
            chassis: Chassis::default(),
            radio,
            clock,
            timing: TimingOverrides::default(),
        });
        Self {
            world: GridFloor::world(&Setup {
                seed,
                swarm,
                battery,
                untold_radio: None,
                walls,
            }),
            scripts: vec![BTreeMap::new(); robots.into()],
            handed_over: Vec::new(),
            heard: vec![Vec::new(); robots.into()],
            report: Report::default(),
            records: Vec::new(),
        }
    }

    /// Has robot 0 send `frames` frames, one each `period_ms`, and runs until all have arrived.
    pub(super) fn stream(mut self, frames: usize, period_ms: i64) -> Self {
        for frame in 0..frames as i64 {
            self.send(0, frame * period_ms);
        }
        self.run_to(frames as i64 * period_ms + 10_000);
        self
    }

    pub(super) fn send(&mut self, robot: u16, at_ms: i64) {
        self.send_sized(robot, at_ms, FRAME_BYTES);
    }

    pub(super) fn send_sized(&mut self, robot: u16, at_ms: i64, size: usize) {
        let mut bytes = (self.handed_over.len() as u32).to_be_bytes().to_vec();
        bytes.resize(size, 0);
        self.handed_over.push(LocalTime::ZERO + ms(at_ms));
        let frame = FrameKind::Notice.frame(bytes.into());
        self.scripted(robot, at_ms).frames.push(frame);
    }

    /// The command is given a second ahead, which is time enough to turn. The drive takes two.
    pub(super) fn drive(&mut self, robot: u16, depart_ms: i64, to: [i32; 2]) {
        self.scripted(robot, depart_ms - 1_000).action.motion = Some(Motion {
            to: Some(Node::from(to)),
            depart: LocalTime::ZERO + ms(depart_ms),
            belief: Belief {
                heading: None,
                remembered: 0,
                step: 1,
                change: 0,
                role: Role::Default,
            },
        });
    }

    pub(super) fn obey(&mut self, order: Order) {
        self.world.obey(order);
    }

    pub(super) fn run_to(&mut self, true_ms: i64) {
        let until = TrueTime::ZERO + ms(true_ms);
        while let Some((robot, wake)) = self.world.wake_next(until) {
            let wake = wake.clone();
            let answer = self.act(robot, wake);
            self.world.answer(robot, &answer);
        }
        self.report = self.world.report(until);
        self.records.append(&mut self.report.floor.records);
    }

    /// How many robots the world wakes before it needs an answer. The lab is then of no more use.
    pub(super) fn awake_together(mut self, true_ms: i64) -> usize {
        let until = TrueTime::ZERO + ms(true_ms);
        iter::from_fn(|| self.world.wake_next(until).map(drop)).count()
    }

    pub(super) fn heard(&self, robot: u16) -> &[Reception] {
        &self.heard[usize::from(robot)]
    }

    pub(super) fn frames_heard(&self, robot: u16) -> Vec<usize> {
        self.heard(robot).iter().map(|heard| heard.frame).collect()
    }

    pub(super) fn delays_ms(&self, robot: u16) -> Vec<f64> {
        self.heard(robot)
            .iter()
            .map(|heard| heard.delay.as_millis_f64())
            .collect()
    }

    pub(super) fn lost(&self, cause: LossCause) -> usize {
        self.report.radio.lost[cause as usize] as usize
    }

    pub(super) fn state(&self, robot: u16) -> RobotState {
        self.report.floor.robots[usize::from(robot)].unwrap()
    }

    fn scripted(&mut self, robot: u16, at_ms: i64) -> &mut Answer {
        self.scripts[usize::from(robot)]
            .entry(LocalTime::ZERO + ms(at_ms))
            .or_default()
    }

    fn act(&mut self, robot: RobotId, wake: Wake) -> Answer {
        for heard in wake.heard {
            let frame = u32::from_be_bytes(*heard.bytes.first_chunk().unwrap()) as usize;
            let delay = heard.at - self.handed_over[frame];
            self.heard[robot.index()].push(Reception { frame, delay });
        }
        let script = &mut self.scripts[robot.index()];
        let due = script
            .first_entry()
            .filter(|scripted| *scripted.key() <= wake.now);
        let answer = due.map(|scripted| scripted.remove()).unwrap_or_default();
        let idle = wake.now + Span::from_secs(600);
        let wake_at = script.keys().next().copied().unwrap_or(idle);
        Answer { wake_at, ..answer }
    }
}
