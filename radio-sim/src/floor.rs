//! All the bodies: drives, who is near whom, and collisions in continuous time.

use rustc_hash::FxHashMap;
use sculpt_grid::{Cell, Node, Point, Station};
use sculpt_link::control::{Move, Record};
use sculpt_link::robot::RobotId;
use sculpt_link::spec::{Chassis, Setup};
use sculpt_link::time::TrueTime;

use crate::battery::Battery;
use crate::body::Body;

/// One drive covers one edge at most, so a body is never further than this from its anchor.
const LONGEST_DRIVE: f64 = 1.0;

#[derive(Debug)]
struct Place {
    body: Body,
    /// The last node that it was sent to.
    anchor: Node,
    frozen: u32,
    is_on_floor: bool,
    is_flat: bool,
}

#[derive(Debug)]
pub(crate) struct Floor {
    chassis: Chassis,
    station: Station,
    places: Vec<Place>,
    by_anchor: FxHashMap<Cell, Vec<RobotId>>,
    /// Rises whenever an anchor moves.
    layout: u64,
    /// Everything up to here has been checked and recorded.
    swept: TrueTime,
    closest: Option<f64>,
}

impl Floor {
    pub(crate) fn new(setup: &Setup, placements: &[Node]) -> Self {
        let station = setup.swarm.station();
        let place = |&anchor: &Node| Place {
            body: Body::new(
                anchor.into(),
                Battery::full(setup.battery, station.charges(anchor)),
            ),
            anchor,
            frozen: 0,
            is_on_floor: true,
            is_flat: false,
        };
        let mut by_anchor = FxHashMap::<Cell, Vec<RobotId>>::default();
        for (id, node) in (0..=u16::MAX).zip(placements) {
            by_anchor.entry(node.cell()).or_default().push(RobotId(id));
        }
        Self {
            chassis: setup.swarm.chassis,
            station,
            places: placements.iter().map(place).collect(),
            by_anchor,
            layout: 0,
            swept: TrueTime::ZERO,
            closest: None,
        }
    }

    pub(crate) fn robots(&self) -> impl Iterator<Item = RobotId> + '_ {
        (0..self.places.len() as u16)
            .map(RobotId)
            .filter(|&robot| self.has(robot))
    }

    pub(crate) fn has(&self, robot: RobotId) -> bool {
        self.places
            .get(robot.index())
            .is_some_and(|place| place.is_on_floor)
    }

    pub(crate) fn position(&self, robot: RobotId, at: TrueTime) -> Point {
        self.body(robot).position(at)
    }

    pub(crate) fn battery(&self, robot: RobotId, at: TrueTime) -> Battery {
        self.body(robot).battery(at, self.station)
    }

    /// What [`Self::near`] returns holds for as long as this stays the same.
    pub(crate) fn layout(&self) -> u64 {
        self.layout
    }

    /// Every other robot that can come within `reach` nodes of this one, in order of id.
    pub(crate) fn near(&self, robot: RobotId, reach: f64, found: &mut Vec<RobotId>) {
        let anchor = self.places[robot.index()].anchor;
        let reach = reach + 2.0 * LONGEST_DRIVE;
        let is_near = |&other: &RobotId| {
            let theirs = Point::from(self.places[other.index()].anchor);
            other != robot && theirs.distance_squared(anchor.into()) <= reach * reach
        };
        found.clear();
        if reach * reach > self.places.len() as f64 {
            return found.extend(self.robots().filter(is_near));
        }
        let nodes = reach as i32;
        let low = Node::new(anchor.x - nodes, anchor.y - nodes).cell();
        let high = Node::new(anchor.x + nodes, anchor.y + nodes).cell();
        let cells = (low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| Cell::new(x, y)));
        let anchored = cells.filter_map(|cell| self.by_anchor.get(&cell)).flatten();
        found.extend(anchored.copied().filter(is_near));
        found.sort_unstable();
    }

    /// Starts a drive, unless the wheels are frozen or busy, or `to` is more than an edge away.
    pub(crate) fn drive(&mut self, command: Command, now: TrueTime, records: &mut Vec<Record>) {
        let Command {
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
            self.sweep(now, records);
        }
        let place = &mut self.places[robot.index()];
        let from = place.body.position(now);
        let length = from.distance(to.into());
        if place.frozen > 0 || place.body.drive.is_some() || length == 0.0 || length > LONGEST_DRIVE
        {
            return;
        }
        place.body.drive = Some(Move {
            step,
            robot,
            depart,
            arrive: depart + self.chassis.drive_time().scaled(length),
            from,
            to: to.into(),
        });
        self.weigh_anchor(robot);
        self.places[robot.index()].anchor = to;
        self.by_anchor.entry(to.cell()).or_default().push(robot);
    }

    pub(crate) fn freeze(&mut self, robot: RobotId, now: TrueTime) {
        let place = &mut self.places[robot.index()];
        place.frozen += 1;
        place.body.halt(now);
    }

    pub(crate) fn thaw(&mut self, robot: RobotId) {
        let place = &mut self.places[robot.index()];
        place.frozen = place.frozen.saturating_sub(1);
    }

    pub(crate) fn remove(&mut self, robot: RobotId, now: TrueTime) {
        self.freeze(robot, now);
        self.weigh_anchor(robot);
        self.places[robot.index()].is_on_floor = false;
    }

    /// The closest approach since this was last called, in metres.
    pub(crate) fn take_closest_m(&mut self) -> Option<f64> {
        self.closest.take().map(|nodes| nodes * self.chassis.edge_m)
    }

    /// Records the collisions, flat batteries and finished drives up to `now`.
    pub(crate) fn sweep(&mut self, now: TrueTime, records: &mut Vec<Record>) {
        if now > self.swept {
            self.find_collisions(now, records);
            self.swept = now;
        }
        for (robot, place) in (0..=u16::MAX).map(RobotId).zip(&mut self.places) {
            if place.is_on_floor
                && !place.is_flat
                && let Some(at) = place.body.battery(now, self.station).went_flat
            {
                place.is_flat = true;
                let place = place.body.position(at);
                records.push(Record::WentFlat { at, robot, place });
            }
            records.extend(place.body.retire(now, self.station).map(Record::Moved));
        }
    }

    fn find_collisions(&mut self, now: TrueTime, records: &mut Vec<Record>) {
        let diameter = self.chassis.diameter_m / self.chassis.edge_m;
        let is_moving = |robot: RobotId| self.body(robot).moves_before(now);
        let mut closest = self.closest;
        let mut near = Vec::new();
        for robot in self.robots().filter(|&robot| is_moving(robot)) {
            self.near(robot, 1.0, &mut near);
            // Two that both move are met once, from the lower id.
            for &other in near
                .iter()
                .filter(|&&other| robot < other || !is_moving(other))
            {
                let (mine, theirs) = (self.body(robot), self.body(other));
                let encounter = mine.encounter(theirs, [self.swept, now], diameter);
                closest = Some(closest.map_or(encounter.closest, |c| c.min(encounter.closest)));
                records.extend(encounter.contact.map(|at| Record::Collided {
                    at,
                    robots: [robot.min(other), robot.max(other)],
                    place: mine.position(at).lerp(theirs.position(at), 0.5),
                }));
            }
        }
        self.closest = closest;
    }

    fn body(&self, robot: RobotId) -> &Body {
        &self.places[robot.index()].body
    }

    fn weigh_anchor(&mut self, robot: RobotId) {
        let cell = self.places[robot.index()].anchor.cell();
        if let Some(anchored) = self.by_anchor.get_mut(&cell) {
            anchored.retain(|&other| other != robot);
        }
        self.layout += 1;
    }
}

/// A robot's wish to drive, in true time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Command {
    pub(crate) robot: RobotId,
    pub(crate) step: u32,
    pub(crate) to: Node,
    pub(crate) depart: TrueTime,
}
