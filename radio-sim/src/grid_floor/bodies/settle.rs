//! Records what has happened to the bodies: collisions in continuous time, flat batteries and
//! finished drives.

use sculpt_model::paper::{Move, Record};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::{Bodies, Body};

impl Bodies {
    /// The closest approach since this was last called, in metres.
    pub(crate) fn take_closest_m(&mut self) -> Option<f64> {
        self.closest.take().map(|nodes| nodes * self.chassis.edge_m)
    }

    /// Records everything up to `now`.
    pub(crate) fn settle(&mut self, now: TrueTime, records: &mut Vec<Record>) {
        let robots = RobotId::all().take(self.bodies.len());
        if now > self.settled {
            for robot in robots.clone() {
                // A pair in which both move is checked once, from the lower id.
                let was_checked = |other, theirs: &Body| other < robot && theirs.moves_before(now);
                self.find_collisions(robot, now, was_checked, records);
            }
            self.settled = now;
        }
        robots.for_each(|robot| self.record_battery_and_drive(robot, now, records));
    }

    /// Records what has happened to one robot up to `now`, so that it can drive again.
    pub(super) fn settle_one(&mut self, robot: RobotId, now: TrueTime, records: &mut Vec<Record>) {
        self.find_collisions(robot, now, |_, _| false, records);
        self.slots[robot.index()].settled = now;
        self.record_battery_and_drive(robot, now, records);
    }

    #[inline]
    fn find_collisions(
        &mut self,
        robot: RobotId,
        now: TrueTime,
        was_checked: impl Fn(RobotId, &Body) -> bool,
        records: &mut Vec<Record>,
    ) {
        if !self.body(robot).moves_before(now) || !self.has(robot) {
            return;
        }
        let (mine, diameter) = (self.true_body(robot), self.chassis.diameter_edges());
        self.refresh(robot, 1.0);
        for &other in self.spatial_index.candidates(robot) {
            let theirs = &self.true_body(other);
            let of_interest = self.closest.map_or(f64::INFINITY, |it| it.max(diameter));
            if was_checked(other, theirs)
                || mine.least_possible_squared(theirs) >= of_interest * of_interest
            {
                continue;
            }
            let [a, b] = [robot, other].map(|it| self.slots[it.index()].settled);
            let since = self.settled.max(a).max(b);
            if since >= now {
                continue;
            }
            let encounter = mine.encounter(theirs, [since, now], diameter);
            self.closest = Some(encounter.closest.min(self.closest.unwrap_or(f64::INFINITY)));
            records.extend(encounter.contact.map(|at| Record::Collided {
                at,
                robots: [robot.min(other), robot.max(other)],
                place: mine.position(at).lerp(theirs.position(at), 0.5),
            }));
        }
    }

    #[inline]
    fn record_battery_and_drive(
        &mut self,
        robot: RobotId,
        now: TrueTime,
        records: &mut Vec<Record>,
    ) {
        let body = *self.body(robot);
        if let Some(at) = self.battery(robot, now).went_flat
            && let slot = &mut self.slots[robot.index()]
            && slot.is_on_floor
            && !slot.is_flat
        {
            slot.is_flat = true;
            let place = self.position(robot, at);
            records.push(Record::WentFlat { at, robot, place });
        }
        if let Some(drive) = body.drive.filter(|drive| drive.arrive <= now) {
            self.batteries[robot.index()] = self.battery(robot, drive.arrive);
            self.bodies[robot.index()] = Body::at_rest(drive.to);
            records.push(Record::Moved(Move {
                step: drive.step,
                robot,
                depart: drive.depart,
                arrive: drive.arrive,
                from: body.rest,
                to: drive.to,
                true_from: self.stopping_errors.true_place(robot, body.rest),
                true_to: self.stopping_errors.true_place(robot, drive.to),
                was_delayed: drive.was_delayed,
            }));
        }
    }
}
