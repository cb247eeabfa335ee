//! The paper's station: what a robot does between the exit and the entry, when there are bays.
//!
//! No robot is in charge. Each works out the `timetable` and the `bookings` from its own copy of
//! the change log, and its `driver` yields to the robots that it hears. `docs/bays.md` has the design.

mod bookings;
mod driver;
mod news;
mod timetable;

use sculpt_grid::{Bays, Edit, Node, Shape};
use sculpt_model::paper::{Answer, Note, Role, SwarmSpec, TickDrive, Wake};
use sculpt_model::time::{LocalTime, Span};

use self::bookings::Bookings;
use self::driver::StationDriver;
use self::timetable::Timetable;
use crate::message::{Beacon, LogUpdate, Message, PositionReport};
use crate::network::Network;
use crate::robot::Robot;
use crate::step::Decision;

#[derive(Debug)]
pub(crate) struct BayPlanner {
    bays: Bays,
    timetable: Timetable,
    bookings: Bookings,
    /// None while the robot is in the shape.
    driver: Option<StationDriver>,
    /// The last step in which the robot's clock, or one that it has followed, was in the shape.
    synced_in: u32,
}

impl BayPlanner {
    pub(crate) fn new(swarm: &SwarmSpec, bays: Bays, node: Node) -> Self {
        let bookings = Bookings::at_boot(swarm, bays);
        let driver = bays.locate(node).map(|waypoint| {
            let facing = swarm.station().start_facing(node);
            StationDriver::at_boot(swarm, bays, waypoint, facing, bookings.at_start(waypoint))
        });
        Self {
            bays,
            timetable: Timetable::new(swarm),
            bookings,
            driver,
            synced_in: 0,
        }
    }

    /// The navigator takes over from the driver at the head of the queue, and hands back at the exit.
    pub(crate) fn decide(
        &mut self,
        robot: &mut Robot,
        step: u32,
        wake: &Wake,
        notes: &mut Vec<Note>,
    ) -> Decision {
        if let Some(driver) = &self.driver {
            if !driver.is_at_head_of_queue() || !self.timetable.enters_in(step) {
                return Decision::new(None, driver.role());
            }
            let (shape, history) = self.timetable.shape_before(step);
            robot.navigator.prepare_to_enter(shape, *history);
        }
        let gate = robot.swarm.shape.gate();
        let mut decision = robot.navigate(step, wake, |_, _| Some(gate.entry()), notes);
        if decision.to == Some(gate.way_out()) {
            if let Some(change) = self.leave_shape(step, &robot.swarm) {
                notes.push(Note::Courier { change });
                decision.role = Role::Courier;
            }
        } else if decision.to.is_some() {
            self.driver = None;
        }
        decision
    }

    /// Takes a ticket and a bay, as the robot drives out of the shape in `step`. Returns the number
    /// of the change whose courier it is.
    fn leave_shape(&mut self, step: u32, swarm: &SwarmSpec) -> Option<u32> {
        self.bookings.advance_to(step, &self.timetable);
        let (booking, carries) = (self.bookings.latest(), self.timetable.courier_in(step));
        let driver = StationDriver::from_exit(swarm, self.bays, step, booking, carries.is_some());
        (self.driver, self.synced_in) = (Some(driver), step);
        carries
    }

    pub(crate) fn drive_in_station(
        &mut self,
        network: &mut Network,
        wake: &Wake,
        answer: &mut Answer,
    ) {
        let (Some(driver), timetable) = (&mut self.driver, &self.timetable) else {
            return;
        };
        let now = network.clock.to_swarm(wake.now);
        if let Some(departure) = driver.poll_drive(now, wake.senses.position, timetable) {
            answer.action.tick_drive = Some(TickDrive {
                to: departure.to,
                depart: network.clock.to_local(departure.at),
                step: departure.step,
            });
        }
        if let Some(report) = driver.poll_report(now, timetable) {
            let within = driver.report_period();
            network.send_within(within, Message::PositionReport(report), wake.now, answer);
        }
        let due = network.clock.to_local(driver.next_wake(timetable));
        answer.wake_at = answer.wake_at.min(due.max(wake.now + Span::from_micros(1)));
    }

    pub(crate) fn hear_report(&mut self, report: PositionReport) {
        if let Some(driver) = &mut self.driver {
            driver.hear(report);
        }
    }

    /// For a robot outside the shape, the shape as its log has it when `step` ends.
    pub(crate) fn shape_seen_from_outside(&self, step: u32) -> Option<&Shape> {
        let is_outside = self.driver.is_some();
        is_outside.then(|| &self.timetable.shape_before(step + 1).0)
    }

    /// For a robot outside the shape, the last step in which its clock was set by one in the shape.
    /// In the warm-up all robots are one radio chain, and every clock counts alike.
    pub(crate) fn synced_in(&self, robot: &Robot) -> Option<u32> {
        (self.driver.is_some() && robot.next_step() != Some(1)).then_some(self.synced_in)
    }

    /// A robot outside the shape follows a clock that was more lately in it, and never the reverse.
    /// `synced_in` is None if the sender is in the shape.
    pub(crate) fn hear_beacon(
        &mut self,
        robot: &mut Robot,
        beacon: Beacon,
        synced_in: Option<u32>,
        arrived: LocalTime,
    ) {
        news::observe(&mut robot.network, beacon.from, beacon.version, arrived);
        let theirs = synced_in.or(robot.next_step()).unwrap_or(0);
        let (own, clock) = (self.synced_in(robot), &mut robot.network.clock);
        match own {
            Some(own) if theirs > own => {
                self.synced_in = theirs - 1;
                clock.follow(beacon.from, beacon.stamp, arrived);
            }
            Some(own) if theirs == own => clock.hear(beacon.from, beacon.stamp, arrived),
            None if synced_in.is_none() => clock.hear(beacon.from, beacon.stamp, arrived),
            _ => {}
        }
    }

    pub(crate) fn propose(
        &mut self,
        robot: &mut Robot,
        edit: Edit,
        now: LocalTime,
        notes: &mut Vec<Note>,
    ) {
        // A robot outside the shape may lack changes, and so cannot number a new one.
        if self.driver.is_none() {
            news::propose(&mut self.timetable, &self.bookings, robot, edit, now, notes);
        }
    }

    pub(crate) fn hear_log(
        &mut self,
        robot: &mut Robot,
        update: LogUpdate,
        arrived: LocalTime,
        now: LocalTime,
        notes: &mut Vec<Note>,
    ) {
        news::observe(&mut robot.network, update.from, update.version, arrived);
        news::hear(&mut self.timetable, robot, update, now, notes);
    }

    pub(crate) fn send_log_if_due(
        &self,
        network: &mut Network,
        now: LocalTime,
        answer: &mut Answer,
    ) {
        news::send_if_due(&self.timetable, network, now, answer);
    }
}
