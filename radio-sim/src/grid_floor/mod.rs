//! The floor of the paper's robots, which drive from node to node, and run on batteries.

mod battery;
mod bodies;
mod body;
mod neighbour_cache;
mod prefetch;
mod proximity_sensor;
mod spatial_index;
mod stopping_error;

use std::collections::BTreeMap;
use std::mem;

use sculpt_grid::{Node, Point};
use sculpt_model::paper::{
    Action, Chassis, FloorOrder, FloorReport, FloorSpec, Gesture, Leds, MethodCall, Motion, Record,
    RobotState, Senses, Setup, TickDrive,
};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};

use self::bodies::{Bodies, DriveCommand};
use self::neighbour_cache::NeighbourCache;
use self::proximity_sensor::ProximitySensors;
use crate::world::{ActionTimes, Floor, Oscillator, Turn, World};

/// Robots this much further from a gesture than the nearest one sense it too, in nodes.
const GESTURE_TOLERANCE: f64 = 0.25;
/// So that rounding does not decide whether a robot at exactly the range is in it.
const RANGE_TOLERANCE: f64 = 1e-9;
/// As a share. It covers that tolerance on every hop across a gap.
const GAP_TOLERANCE: f64 = 1e-3;

/// What the floor keeps for a robot, apart from its body. It fills one cache line.
#[derive(Debug, Default)]
#[repr(align(64))]
struct Robot {
    has_gesture: bool,
    leds: Leds,
    clock_correction: Span,
    in_radio_range: NeighbourCache,
}

#[derive(Debug)]
pub struct GridFloor {
    chassis: Chassis,
    has_proximity_sensors: bool,
    needs_grants: bool,
    times_each_turn: bool,
    bodies: Bodies,
    sensors: ProximitySensors,
    robots: Vec<Robot>,
    /// Made next to a robot, and not yet sensed.
    gestures: BTreeMap<RobotId, Gesture>,
    /// The radio's range when it was last asked about, in metres and in nodes.
    range: (f64, f64),
    records: Vec<Record>,
    method_calls: Vec<MethodCall>,
}

impl GridFloor {
    /// The world of one of the paper's swarms.
    pub fn world(setup: &Setup) -> World<Self> {
        World::new(&setup.world(), Self::new(&setup.floor()))
    }

    /// How far apart two robots plan to be at the later turn, and how far any can go between the
    /// turns. Both are in edges.
    #[inline]
    fn distance_and_longest_drive(&self, (since, actor): Turn, (at, robot): Turn) -> (f64, f64) {
        let [theirs, own] = [actor, robot].map(|it| self.bodies.position(it, at));
        let edges = (at - since).ratio(self.chassis.fastest().drive_time());
        let drive = edges * (1.0 + self.chassis.relative_error_edges());
        (own.distance(theirs), drive)
    }

    fn new(spec: &FloorSpec) -> Self {
        Self {
            chassis: spec.chassis,
            has_proximity_sensors: spec.has_proximity_sensors,
            needs_grants: spec.needs_grants,
            times_each_turn: spec.times_each_turn,
            bodies: Bodies::new(spec),
            sensors: ProximitySensors::new(spec.chassis, spec.bodies.len()),
            robots: spec.bodies.iter().map(|_| Robot::default()).collect(),
            gestures: BTreeMap::new(),
            range: (0.0, RANGE_TOLERANCE),
            records: Vec::new(),
            method_calls: Vec::new(),
        }
    }

    fn command(&mut self, robot: RobotId, motion: Motion, clock: &mut Oscillator, now: TrueTime) {
        let Motion { to, depart, belief } = motion;
        let depart = clock.when(depart).max(now + self.turn_time(robot, to, now));
        self.records.push(Record::Stepped {
            robot,
            depart,
            belief,
        });
        let step = belief.step;
        if self.needs_grants {
            self.bodies.ready(robot, step, depart);
        } else if let Some(to) = to {
            let command = DriveCommand {
                robot,
                step,
                to,
                depart,
            };
            self.bodies.drive(command, now, &mut self.records);
        }
    }

    fn drive_in_tick(
        &mut self,
        robot: RobotId,
        drive: TickDrive,
        clock: &mut Oscillator,
        now: TrueTime,
    ) {
        let TickDrive { to, depart, step } = drive;
        let depart = clock
            .when(depart)
            .max(now + self.turn_time(robot, Some(to), now));
        self.bodies.drive(
            DriveCommand {
                robot,
                step,
                to,
                depart,
            },
            now,
            &mut self.records,
        );
    }

    fn turn_time(&self, robot: RobotId, to: Option<Node>, now: TrueTime) -> Span {
        let quarters = match to.filter(|_| self.times_each_turn) {
            Some(to) => self.bodies.quarter_turns_to_face(robot, to, now),
            None => 1,
        };
        self.bodies.turn_time(robot) * quarters
    }

    fn nearest_to(&self, point: Point, now: TrueTime) -> Vec<RobotId> {
        let distance = |robot| self.bodies.position(robot, now).distance(point);
        let nearest = self
            .bodies
            .robots()
            .map(distance)
            .fold(f64::INFINITY, f64::min);
        let is_near = |&robot: &RobotId| distance(robot) <= nearest + GESTURE_TOLERANCE;
        self.bodies.robots().filter(is_near).collect()
    }

    fn state(&self, robot: RobotId, now: TrueTime, clock: &mut Oscillator) -> RobotState {
        let swarm_time = clock.read(now).since_zero() + self.robots[robot.index()].clock_correction;
        let battery = self.bodies.battery(robot, now);
        RobotState {
            position: self.bodies.place_on_grid(robot, now),
            true_position: self.bodies.position(robot, now),
            battery: battery.level as f32,
            lowest_battery: battery.lowest as f32,
            clock_error: swarm_time - now.since_zero(),
            leds: self.robots[robot.index()].leds,
        }
    }
}

impl Floor for GridFloor {
    type Senses = Senses;
    type Action = Action;
    type Order = FloorOrder;
    type Report = FloorReport;

    /// No time is too short: a drive that is extended alters the last bits of a position at once.
    #[inline]
    fn could_affect(&self, earlier: Turn, later: Turn) -> bool {
        self.has_proximity_sensors && {
            let (distance, drive) = self.distance_and_longest_drive(earlier, later);
            // The actor may go one way where it had planned to go the other.
            distance <= self.chassis.sensor_range_edges() + 2.0 * drive + RANGE_TOLERANCE
        }
    }

    fn least_gap_m(&self, earlier: Turn, later: Turn) -> f64 {
        if self.has_proximity_sensors {
            return 0.0;
        }
        // Each of the two may drive. So may a sender while its frame is queued, and meanwhile the
        // receiver may go one way where it had planned to go the other.
        let (distance, drive) = self.distance_and_longest_drive(earlier, later);
        (distance - 5.0 * drive) * self.chassis.edge_m * (1.0 - GAP_TOLERANCE)
    }

    #[inline]
    fn in_range(&mut self, robot: RobotId, range_m: f64, at: TrueTime) -> &[(RobotId, f64)] {
        if range_m != self.range.0 {
            self.range = (range_m, range_m / self.chassis.edge_m + RANGE_TOLERANCE);
            self.bodies.renew_layout();
        }
        let cache = &mut self.robots[robot.index()].in_radio_range;
        cache.neighbours(robot, self.range.1, at, &mut self.bodies)
    }

    fn position(&self, robot: RobotId, at: TrueTime) -> [f64; 2] {
        let Point { x, y } = self.bodies.position(robot, at);
        [x, y]
    }

    #[inline]
    fn sense(&mut self, robot: RobotId, at: TrueTime, senses: &mut Senses) {
        senses.position = self.bodies.place_on_grid(robot, at);
        senses.battery = self.bodies.battery(robot, at).level as f32;
        senses.gesture = match mem::take(&mut self.robots[robot.index()].has_gesture) {
            true => self.gestures.remove(&robot),
            false => None,
        };
        if self.has_proximity_sensors {
            self.sensors
                .read(robot, at, &mut self.bodies)
                .clone_into(&mut senses.bodies);
        }
    }

    #[inline(always)]
    fn act(&mut self, robot: RobotId, action: &Action, clock: &mut Oscillator, times: ActionTimes) {
        let at = times.answered;
        if let Some(motion) = action.motion {
            self.command(robot, motion, clock, at);
        }
        if let Some(drive) = action.tick_drive.filter(|_| !self.needs_grants) {
            self.drive_in_tick(robot, drive, clock, at);
        }
        if let Some(grant) = action.grant {
            self.bodies
                .grant(robot, grant, times.woke, at, &mut self.records);
        }
        for &note in &action.notes {
            self.records.push(Record::Noted { at, robot, note });
        }
        for record in action.method_calls.iter().cloned() {
            self.method_calls.push(MethodCall { at, robot, record });
        }
        let shown = &mut self.robots[robot.index()];
        (shown.clock_correction, shown.leds) = (action.clock_correction, action.leds);
    }

    fn obey(&mut self, order: FloorOrder, now: TrueTime) -> Vec<RobotId> {
        let (sensing, gesture) = match order {
            FloorOrder::Show(cell, difference) => (
                self.nearest_to(cell.centre(), now),
                Gesture::Shown(difference),
            ),
            FloorOrder::Turn(robot) if self.bodies.has(robot) => {
                self.bodies.turn_by_hand(robot);
                (vec![robot], Gesture::Turned)
            }
            FloorOrder::Turn(_) => return Vec::new(),
        };
        for robot in &sensing {
            self.robots[robot.index()].has_gesture = true;
            self.gestures.insert(*robot, gesture.clone());
        }
        sensing
    }

    fn freeze(&mut self, robot: RobotId, now: TrueTime) {
        self.bodies.freeze(robot, now);
    }

    fn thaw(&mut self, robot: RobotId, _: TrueTime) {
        self.bodies.thaw(robot);
    }

    fn remove(&mut self, robot: RobotId, now: TrueTime) {
        self.bodies.remove(robot, now);
    }

    fn advance(&mut self, now: TrueTime) {
        self.bodies.settle(now, &mut self.records);
    }

    fn report(&mut self, now: TrueTime, clocks: &mut [Oscillator]) -> FloorReport {
        let state = |(robot, clock)| {
            self.bodies
                .has(robot)
                .then(|| self.state(robot, now, clock))
        };
        FloorReport {
            robots: RobotId::all().zip(clocks).map(state).collect(),
            records: mem::take(&mut self.records),
            method_calls: mem::take(&mut self.method_calls),
            closest_m: self.bodies.take_closest_m(),
        }
    }
}
