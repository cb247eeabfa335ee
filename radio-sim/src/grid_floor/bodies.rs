//! All the bodies, and their drives.
//!
//! Drives are kept as they are on the grid. Contact, range and sensors go by the true places.

mod settle;

use sculpt_grid::{Node, Point, Side};
use sculpt_model::paper::{
    BatterySpec, BodySpec, Chargers, Chassis, FloorSpec, MotionGrant, Record,
};
use sculpt_model::prefetch::{Depth, prefetch, prefetch_start};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};

use super::battery::Battery;
use super::body::{Body, Drive};
use super::spatial_index::SpatialIndex;
use super::stopping_error::StoppingErrors;

/// One drive covers one edge at most.
const LONGEST_DRIVE: f64 = 1.0;

/// What is kept for a robot apart from its place and its battery.
#[derive(Debug)]
struct Slot {
    /// At its own speed: for one edge, and for a quarter turn.
    drive_time: Span,
    turn_time: Span,
    /// The way that it faces, or will once it has turned for its drive.
    facing: Side,
    /// The step, and the departure, that it last asked for, if its wheels need grants.
    readied: Option<(u32, TrueTime)>,
    /// Its drive as it would be if no motion grant cut it short.
    whole_drive: Option<Drive>,
    /// When it was last checked for collisions on its own.
    settled: TrueTime,
    /// How many freezes are in force.
    frozen: u32,
    is_on_floor: bool,
    is_flat: bool,
}

#[derive(Debug)]
pub(crate) struct Bodies {
    chassis: Chassis,
    chargers: Chargers,
    battery_spec: Option<BatterySpec>,
    bodies: Vec<Body>,
    stopping_errors: StoppingErrors,
    /// How much nearer two bodies may be than they are on the grid.
    relative_error: f64,
    /// Each as it was before its body's drive.
    batteries: Vec<Battery>,
    slots: Vec<Slot>,
    spatial_index: SpatialIndex,
    /// Rises whenever a drive is commanded, extended or cut short.
    layout: u64,
    /// Everything up to here has been checked and recorded.
    settled: TrueTime,
    closest: Option<f64>,
}

impl Bodies {
    pub(crate) fn new(spec: &FloorSpec) -> Self {
        let slot = |body: &BodySpec| Slot {
            drive_time: body.chassis.drive_time(),
            turn_time: body.chassis.turn_time(),
            facing: body.facing,
            readied: None,
            whole_drive: None,
            settled: TrueTime::ZERO,
            frozen: 0,
            is_on_floor: true,
            is_flat: false,
        };
        let nodes = Vec::from_iter(spec.bodies.iter().map(|body| body.node));
        let battery = |&node| Battery::full(spec.chargers.contains(node));
        Self {
            chassis: spec.chassis,
            chargers: spec.chargers,
            battery_spec: spec.battery,
            bodies: nodes.iter().map(|&it| Body::at_rest(it.into())).collect(),
            stopping_errors: StoppingErrors::new(spec),
            relative_error: spec.chassis.relative_error_edges(),
            batteries: nodes.iter().map(battery).collect(),
            slots: spec.bodies.iter().map(slot).collect(),
            spatial_index: SpatialIndex::new(&nodes),
            layout: 1,
            settled: TrueTime::ZERO,
            closest: None,
        }
    }

    pub(crate) fn robots(&self) -> impl Iterator<Item = RobotId> + '_ {
        (0..self.slots.len() as u16)
            .map(RobotId)
            .filter(|&robot| self.has(robot))
    }

    pub(crate) fn has(&self, robot: RobotId) -> bool {
        self.slots
            .get(robot.index())
            .is_some_and(|slot| slot.is_on_floor)
    }

    #[inline]
    fn body(&self, robot: RobotId) -> &Body {
        &self.bodies[robot.index()]
    }

    #[inline]
    fn true_body(&self, robot: RobotId) -> Body {
        self.body(robot)
            .map(|place| self.stopping_errors.true_place(robot, place))
    }

    /// Where a robot believes that it is.
    #[inline]
    pub(crate) fn place_on_grid(&self, robot: RobotId, at: TrueTime) -> Point {
        self.body(robot).position(at)
    }

    /// Where it truly is.
    #[inline(always)]
    pub(crate) fn position(&self, robot: RobotId, at: TrueTime) -> Point {
        self.stopping_errors
            .true_place(robot, self.place_on_grid(robot, at))
    }

    /// `at` itself, if the robot is moving then.
    #[inline]
    pub(crate) fn still_until(&self, robot: RobotId, at: TrueTime) -> TrueTime {
        self.body(robot).still_until(at)
    }

    #[inline]
    pub(crate) fn battery(&self, robot: RobotId, at: TrueTime) -> Battery {
        let mut battery = self.batteries[robot.index()];
        let Some(spec) = self.battery_spec else {
            return battery;
        };
        if let Some(drive) = self.body(robot).drive.filter(|drive| drive.depart <= at) {
            battery = battery.at(drive.depart, spec).charging(false);
            if drive.arrive <= at {
                let on_charger = drive.to.node().is_some_and(|it| self.chargers.contains(it));
                battery = battery.at(drive.arrive, spec).charging(on_charger);
            }
        }
        battery.at(at, spec)
    }

    /// Positions worked out earlier stay right for as long as this number stays the same.
    #[inline]
    pub(crate) fn layout(&self) -> u64 {
        self.layout
    }

    pub(crate) fn renew_layout(&mut self) {
        self.layout += 1;
    }

    pub(crate) fn refresh(&mut self, robot: RobotId, reach: f64) {
        self.spatial_index
            .refresh(robot, reach + self.relative_error);
    }

    pub(crate) fn candidates(&self, robot: RobotId) -> &[RobotId] {
        self.spatial_index.candidates(robot)
    }

    #[inline]
    pub(crate) fn prefetch(&self, robot: RobotId) {
        prefetch_start(self.body(robot));
        prefetch(&self.batteries[robot.index()]);
    }

    /// Loads one step of the way to the bodies that may be near a robot.
    #[inline]
    pub(crate) fn prefetch_candidates(&self, robot: RobotId, depth: Depth) {
        match depth {
            Depth::Entries | Depth::Lists => self.spatial_index.prefetch(robot),
            Depth::Listed => prefetch(self.candidates(robot)),
            Depth::NeighboursLists => {
                let candidates = self.candidates(robot).iter();
                candidates.for_each(|&other| prefetch_start(self.body(other)));
            }
        }
    }

    /// Starts a drive, unless the wheels are frozen or busy, or `to` is more than an edge away.
    pub(crate) fn drive(
        &mut self,
        command: DriveCommand,
        now: TrueTime,
        records: &mut Vec<Record>,
    ) {
        if let Some(drive) = self.plan(command, now, records) {
            self.set_off(command.robot, drive, command.to);
        }
    }

    /// Readies wheels that turn only while they have a motion grant.
    pub(crate) fn ready(&mut self, robot: RobotId, step: u32, depart: TrueTime) {
        self.slots[robot.index()].readied = Some((step, depart));
    }

    /// Lets a running drive go further, or starts one.
    pub(crate) fn grant(
        &mut self,
        robot: RobotId,
        grant: MotionGrant,
        woke: TrueTime,
        now: TrueTime,
        records: &mut Vec<Record>,
    ) {
        let (lag, pace) = (
            self.chassis.motor_lag(),
            self.slots[robot.index()].drive_time,
        );
        let limited = |whole: Drive, from: Point| {
            let by_distance = woke.max(whole.depart) + pace.scaled(grant.edges);
            let stop = by_distance.min(woke + grant.time);
            (stop > whole.depart).then(|| whole.cut_short(from, stop))
        };
        let (slot, body) = (&self.slots[robot.index()], &mut self.bodies[robot.index()]);
        if let Some(running) = body.drive.filter(|drive| drive.arrive > now) {
            let is_in_time = now + lag <= running.arrive;
            let whole = slot
                .whole_drive
                .filter(|it| is_in_time && it.to == grant.to.into());
            let longer = whole.and_then(|it| limited(it, body.rest));
            if let Some(longer) = longer.filter(|it| it.arrive > running.arrive) {
                body.drive = Some(longer);
                self.layout += 1;
            }
        } else if let Some((step, planned)) = slot.readied
            && planned <= woke + lag * Chassis::LONGEST_START
            && now + lag <= woke + lag * Chassis::LONGEST_START
        {
            let (to, depart) = (grant.to, planned.max(now + lag));
            let whole = self.plan(
                DriveCommand {
                    robot,
                    step,
                    to,
                    depart,
                },
                now,
                records,
            );
            let whole = whole.map(|drive| Drive {
                was_delayed: depart > planned,
                ..drive
            });
            if let Some(drive) = whole.and_then(|it| limited(it, self.body(robot).rest)) {
                self.slots[robot.index()].whole_drive = whole;
                self.set_off(robot, drive, to);
            }
        }
    }

    fn plan(
        &mut self,
        command: DriveCommand,
        now: TrueTime,
        records: &mut Vec<Record>,
    ) -> Option<Drive> {
        let DriveCommand {
            robot,
            step,
            to,
            depart,
        } = command;
        if self
            .body(robot)
            .drive
            .is_some_and(|drive| drive.arrive <= now)
        {
            self.settle_one(robot, now, records);
        }
        let (slot, body) = (&self.slots[robot.index()], self.body(robot));
        let length = body.rest.distance(to.into());
        let is_free = slot.frozen == 0 && body.drive.is_none();
        (is_free && length > 0.0 && length <= LONGEST_DRIVE).then(|| Drive {
            depart,
            arrive: depart + slot.drive_time.scaled(length),
            to: to.into(),
            step,
            was_delayed: false,
        })
    }

    /// `destination` is where the drive ends if nothing cuts it short.
    fn set_off(&mut self, robot: RobotId, drive: Drive, destination: Node) {
        let body = &mut self.bodies[robot.index()];
        assert!(body.drive.is_none(), "a body has one drive at a time");
        body.drive = Some(drive);
        let facing = &mut self.slots[robot.index()].facing;
        *facing = Side::from_to(body.rest, drive.to).unwrap_or(*facing);
        self.spatial_index.place(robot, body.rest, destination);
        self.stopping_errors.set_off(robot, body.rest, destination);
        self.layout += 1;
    }

    pub(crate) fn turn_time(&self, robot: RobotId) -> Span {
        self.slots[robot.index()].turn_time
    }

    pub(crate) fn quarter_turns_to_face(&self, robot: RobotId, to: Node, now: TrueTime) -> u32 {
        let way = Side::from_to(self.place_on_grid(robot, now), to.into());
        way.map_or(0, |way| {
            self.slots[robot.index()].facing.quarter_turns_to(way)
        })
    }

    pub(crate) fn turn_by_hand(&mut self, robot: RobotId) {
        let facing = &mut self.slots[robot.index()].facing;
        *facing = facing.clockwise();
    }

    pub(crate) fn freeze(&mut self, robot: RobotId, now: TrueTime) {
        self.slots[robot.index()].frozen += 1;
        self.bodies[robot.index()].halt(now);
        self.layout += 1;
    }

    pub(crate) fn thaw(&mut self, robot: RobotId) {
        let slot = &mut self.slots[robot.index()];
        slot.frozen = slot.frozen.saturating_sub(1);
    }

    pub(crate) fn remove(&mut self, robot: RobotId, now: TrueTime) {
        self.freeze(robot, now);
        self.spatial_index.remove(robot);
        self.slots[robot.index()].is_on_floor = false;
    }
}

/// A command to a robot's motors, in true time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DriveCommand {
    pub(crate) robot: RobotId,
    pub(crate) step: u32,
    pub(crate) to: Node,
    pub(crate) depart: TrueTime,
}
