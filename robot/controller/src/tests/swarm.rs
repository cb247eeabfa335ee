//! Real controllers, with perfect clocks and a perfect radio.

use std::sync::Arc;
use std::thread;

use sculpt_grid::{Cell, Edit, Gate, Node, Point, Shape, Side};
use sculpt_model::Payload;
use sculpt_model::paper::{
    Answer, Chassis, Gesture, Method, Protocol, RobotConfig, Senses, Start, StationSpec, SwarmSpec,
    Timing, TimingOverrides, Wake,
};
use sculpt_model::robot::{Frame, Heard, RobotId};
use sculpt_model::spec::{ClockSpec, RadioSpec};
use sculpt_model::time::{LocalTime, Span};

use crate::controller::Controller;
use crate::shared_routes::SharedRoutes;

pub(super) const STEPS: u32 = 45;
/// Four robots for each of four boxes, four for two rows of the rail, and a spare.
const ROBOTS: u16 = 21;
/// The first gesture closes a square, which reverses part of the path.
const GESTURES: [(u32, Edit); 2] = [
    (2, Edit::Add(Cell::new(0, 1))),
    (26, Edit::Remove(Cell::new(1, 0))),
];
/// The radio's range, in edges. It is generous, since a drive here takes no time.
const RANGE: f64 = 2.5;
/// A misled robot repeats a heading that nobody takes, every 55 ms while it rests.
const REPEATS_IN_A_STEP: usize = 125;
/// The wakes if every robot repeated like that in every step, and all the others heard it.
const MAX_WAKES: usize = (ROBOTS * ROBOTS) as usize * STEPS as usize * REPEATS_IN_A_STEP;

/// The robot that is about to hear the garbage.
pub(super) struct Target<'a> {
    pub(super) now: LocalTime,
    pub(super) step: u32,
    pub(super) node: Node,
    /// Every frame that a robot has sent.
    pub(super) overheard: &'a [Payload],
}

struct Robot {
    controller: Controller,
    node: Node,
    due: LocalTime,
    inbox: Vec<Heard>,
}

fn has_bays(seed: u64) -> bool {
    seed % 11 == 10
}

pub(super) struct Swarm {
    seed: u64,
    spec: Arc<SwarmSpec>,
    robots: Vec<Robot>,
}

impl Swarm {
    /// The seed also chooses the start, the channel and whether messages go in fragments.
    pub(super) fn new(seed: u64, method: Method) -> Self {
        let (root, side) = (Cell::new(0, 0), Side::South);
        let cells = [root, Cell::new(1, 0), Cell::new(1, 1)];
        let spec = Arc::new(SwarmSpec {
            method,
            protocol: if seed % 7 == 6 && !has_bays(seed) {
                Protocol::Guarded
            } else {
                Protocol::Paper
            },
            shape: Shape::new(Gate { root, side }, cells).unwrap(),
            robots: if has_bays(seed) { ROBOTS + 4 } else { ROBOTS },
            start: if seed % 5 == 4 {
                Start::Queue
            } else {
                Start::Formed
            },
            station: if has_bays(seed) {
                StationSpec::Bays { stem: 4 }
            } else {
                StationSpec::Rail
            },
            step: Span::from_secs(12),
            beacon: Span::from_secs(12),
            chassis: Chassis::default(),
            radio: RadioSpec {
                max_frame_bytes: if seed % 2 == 1 {
                    RadioSpec::SMALLEST_FRAME_BYTES
                } else {
                    64
                },
                bit_rate: (seed % 3 == 2).then_some(250_000),
                shared_channel: seed % 3 == 2,
                ..RadioSpec::default()
            },
            clock: ClockSpec::default(),
            timing: TimingOverrides {
                warm_up: Some(Span::from_secs(24)),
                ..TimingOverrides::default()
            },
        });
        let routes = SharedRoutes::default();
        let robot = |(id, node)| Robot {
            controller: Controller::new(
                RobotConfig {
                    id: RobotId(id),
                    node,
                    seed,
                    swarm: Arc::clone(&spec),
                },
                None,
                routes.clone(),
            ),
            node,
            due: LocalTime::ZERO,
            inbox: Vec::new(),
        };
        let robots = (0..spec.robots).zip(spec.placements()).map(robot).collect();
        Self { seed, spec, robots }
    }

    /// Adds `garbage` to what a robot hears on each wake, and returns every answer.
    pub(super) fn run(&mut self, mut garbage: impl FnMut(&Target) -> Vec<Payload>) -> Vec<Answer> {
        let warm_up = LocalTime::ZERO + Timing::new(&self.spec).warm_up();
        let mut gestures = GESTURES.into_iter().peekable();
        let mut overheard = Vec::new();
        let mut answers = Vec::new();
        while answers.len() < MAX_WAKES {
            let (id, robot) = self
                .robots
                .iter_mut()
                .enumerate()
                .min_by_key(|(_, robot)| robot.due)
                .unwrap();
            let (now, node) = (robot.due, robot.node);
            let step = ((now - warm_up).ratio(self.spec.step) + 1.0) as u32;
            if step > STEPS {
                return answers;
            }
            let mut heard: Vec<_> = robot
                .inbox
                .extract_if(.., |heard| heard.at <= now)
                .collect();
            let target = Target {
                now,
                step,
                node,
                overheard: &overheard,
            };
            heard.extend(garbage(&target).into_iter().map(|bytes| Heard {
                at: now,
                label: Default::default(),
                rssi: None,
                bytes,
            }));
            let gesture = gestures
                .next_if(|&(due, _)| due <= step)
                .map(|(_, edit)| Gesture::Shown(edit.into()));
            let answer = robot.controller.handle(&Wake {
                now,
                horizon: now,
                heard,
                senses: Senses {
                    position: node.into(),
                    battery: 1.0,
                    gesture,
                    ..Senses::default()
                },
            });

            assert!(answer.wake_at > now, "the robot would never sleep");
            robot.due = robot
                .inbox
                .iter()
                .map(|heard| heard.at)
                .fold(answer.wake_at, Ord::min);
            robot.node = answer
                .action
                .motion
                .and_then(|motion| motion.to)
                .unwrap_or(node);
            robot.node = answer
                .action
                .tick_drive
                .map_or(robot.node, |drive| drive.to);
            for frame in &answer.frames {
                self.broadcast(id, frame, now);
            }
            overheard.extend(answer.frames.iter().map(|frame| frame.bytes.clone()));
            answers.push(answer);
        }
        let last = answers.iter().rev().flat_map(|answer| &answer.frames);
        let kinds: Vec<_> = last.take(20).map(|frame| frame.label).collect();
        panic!("the swarm never falls quiet: {kinds:?}");
    }

    fn broadcast(&mut self, sender: usize, frame: &Frame, now: LocalTime) {
        assert!(frame.bytes.len() <= self.spec.radio.max_frame_bytes.into());
        let (origin, at) = (
            Point::from(self.robots[sender].node),
            now + self.spec.radio.latency,
        );
        for (id, robot) in self.robots.iter_mut().enumerate() {
            if id != sender && origin.distance(robot.node.into()) <= RANGE {
                let bytes = frame.bytes.clone();
                robot.inbox.push(Heard {
                    at,
                    label: frame.label,
                    rssi: None,
                    bytes,
                });
                if frame.is_urgent {
                    robot.due = robot.due.min(at);
                }
            }
        }
    }
}

/// Says which run failed.
impl Drop for Swarm {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("seed {}, {:?}", self.seed, self.spec.method);
        }
    }
}
