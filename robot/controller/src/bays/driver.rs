//! Drives a robot from the exit to its bay, and from there to the queue, one tick at a time.
//!
//! Tick `4 s` departs with the shape's robots in step `s`, and three more follow it. Before each,
//! robots say where they are going, and a station-bound robot yields to what it has heard.

use sculpt_grid::{Bays, Node, Point, Side, Waypoint};
use sculpt_model::paper::{Role, SwarmSpec, TICKS_PER_STEP, Timing};
use sculpt_model::time::{Span, SwarmTime};

use super::bookings::Booking;
use super::timetable::Timetable;
use crate::message::PositionReport;

const TICKS: i64 = TICKS_PER_STEP as i64;
/// A robot that has yet to arrive looks again this many times in a tick.
const CHECKS_PER_TICK: u32 = 256;
/// More than the robots that can be near enough to matter, for two ticks.
const MOST_CLAIMS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Destination {
    Bay {
        row: u32,
        is_courier: bool,
        has_yielded: bool,
    },
    Shape,
}

/// A drive to command now.
#[derive(Clone, Copy, Debug)]
pub(super) struct Departure {
    pub(super) to: Node,
    pub(super) at: SwarmTime,
    pub(super) step: u32,
}

/// The times within a tick, each counted back from its departure.
#[derive(Clone, Copy, Debug)]
struct TickTimes {
    first_departure: SwarmTime,
    tick: Span,
    turn: Span,
    /// Half of what is left of a tick after a quarter turn and a drive.
    turn_slack: Span,
    straight_slack: Span,
    /// When a robot that drove in the last tick comes in range of the bay past its new node.
    first_report: Span,
    /// When a report must be sent, to arrive before that robot decides.
    last_report: Span,
    repeats: u32,
    /// A crowd's reports come from the whole station, and not only from the robots nearby.
    most_claims: usize,
}

impl TickTimes {
    fn new(swarm: &SwarmSpec) -> Self {
        let (timing, chassis) = (Timing::new(swarm), swarm.chassis);
        let standing = swarm.tick() - chassis.drive_time();
        let range = swarm.radio.range_m / chassis.edge_m;
        let edges_early = ((range * range - 1.0).max(1.0).sqrt() - 1.0).min(0.5);
        let first_report = standing + chassis.drive_time().scaled(edges_early);
        let in_the_air = swarm.radio.long_delay() + timing.longest_airtime();
        Self {
            first_departure: timing.start_of(1) + swarm.lead(),
            tick: swarm.tick(),
            turn: chassis.turn_time(),
            turn_slack: (standing - chassis.turn_time()) / 2,
            straight_slack: swarm.tick_slack(),
            first_report,
            last_report: (swarm.tick_slack() + in_the_air).min(first_report),
            repeats: timing.tries(),
            most_claims: MOST_CLAIMS + 2 * timing.crowd_size().unwrap_or(0) as usize,
        }
    }

    fn departure(self, tick: i64) -> SwarmTime {
        self.first_departure + Span::from_nanos(self.tick.as_nanos().saturating_mul(tick - TICKS))
    }

    /// The last tick that has departed by `now`.
    fn departed_by(self, now: SwarmTime) -> i64 {
        (now - self.first_departure)
            .as_nanos()
            .div_euclid(self.tick.as_nanos().max(1))
            + TICKS
    }
}

#[derive(Clone, Debug)]
pub(super) struct StationDriver {
    bays: Bays,
    times: TickTimes,
    ticket: u32,
    destination: Destination,
    /// Where the robot is once its last drive is over.
    at: Waypoint,
    facing: Side,
    /// The next tick to decide on.
    tick: i64,
    /// No decision is made before this, because the last drive was not over.
    not_before: SwarmTime,
    /// What was decided for the tick before, which may still have to be reported.
    decided: Option<PositionReport>,
    /// The tick being reported, and how many reports of it have gone.
    reports: (i64, u32),
    /// The nodes that other robots have said a station-bound robot must keep off, by tick.
    claims: Vec<(i64, Node)>,
}

impl StationDriver {
    pub(super) fn at_boot(
        swarm: &SwarmSpec,
        bays: Bays,
        at: Waypoint,
        facing: Side,
        booking: Booking,
    ) -> Self {
        Self {
            bays,
            times: TickTimes::new(swarm),
            ticket: booking.ticket,
            destination: match at {
                Waypoint::Outbound(_) => Destination::Bay {
                    row: booking.bay_row,
                    is_courier: false,
                    has_yielded: false,
                },
                Waypoint::Bay(_) | Waypoint::Inbound(_) => Destination::Shape,
            },
            at,
            facing,
            tick: TICKS,
            not_before: SwarmTime::ZERO,
            decided: None,
            reports: (TICKS, 0),
            claims: Vec::new(),
        }
    }

    /// For a robot that drives from the exit to the first row in `step`.
    pub(super) fn from_exit(
        swarm: &SwarmSpec,
        bays: Bays,
        step: u32,
        booking: Booking,
        is_courier: bool,
    ) -> Self {
        let tick = TICKS * i64::from(step) + 1;
        Self {
            destination: Destination::Bay {
                row: booking.bay_row,
                is_courier,
                has_yielded: false,
            },
            tick,
            reports: (tick, 0),
            ..Self::at_boot(
                swarm,
                bays,
                Waypoint::Outbound(1),
                swarm.shape.gate().side,
                booking,
            )
        }
    }

    pub(super) fn is_at_head_of_queue(&self) -> bool {
        self.at == Waypoint::Inbound(1)
    }

    pub(super) fn role(&self) -> Role {
        match (self.destination, self.at) {
            (
                Destination::Bay {
                    is_courier: true, ..
                },
                _,
            ) => Role::Courier,
            (_, Waypoint::Bay(_)) => Role::Charging,
            _ => Role::Default,
        }
    }

    pub(super) fn hear(&mut self, report: PositionReport) {
        let claim = (
            report.tick,
            if report.is_station_bound {
                report.node
            } else {
                report.next
            },
        );
        self.claims
            .retain(|&(tick, _)| (self.tick..=self.tick + 1).contains(&tick));
        if self.destination != Destination::Shape
            && self.claims.len() < self.times.most_claims
            && !self.claims.contains(&claim)
        {
            self.claims.push(claim);
        }
    }

    pub(super) fn next_wake(&self, timetable: &Timetable) -> SwarmTime {
        self.next_decision(timetable).min(self.next_report())
    }

    /// Decides on the next tick, if that is due. `position` is where the robot senses itself to be.
    pub(super) fn poll_drive(
        &mut self,
        now: SwarmTime,
        position: Point,
        timetable: &Timetable,
    ) -> Option<Departure> {
        if now < self.next_decision(timetable) {
            return None;
        }
        let Some(at) = position.node().and_then(|node| self.bays.locate(node)) else {
            self.not_before = now + self.times.tick / CHECKS_PER_TICK;
            return None;
        };
        // If the wheels did not take the robot where it sent them, it goes on from where it is.
        (self.at, self.tick) = (at, self.tick.max(self.times.departed_by(now)));
        let mut decided = self.intention(self.tick, timetable);
        if let Destination::Bay { has_yielded, .. } = &mut self.destination
            && self.claims.contains(&(self.tick, decided.next))
        {
            (*has_yielded, decided.next) = (true, decided.node);
        }
        (self.decided, self.tick) = (Some(decided), self.tick + 1);

        self.facing = Side::from_to(decided.node.into(), decided.next.into())?;
        self.at = self
            .bays
            .locate(decided.next)
            .expect("the driver stays in the station");
        if let Waypoint::Bay(_) = self.at {
            self.destination = Destination::Shape;
        }
        Some(Departure {
            to: decided.next,
            at: self.times.departure(decided.tick),
            step: u32::try_from(decided.tick / TICKS).unwrap_or(u32::MAX),
        })
    }

    /// The report to broadcast now, if any.
    pub(super) fn poll_report(
        &mut self,
        now: SwarmTime,
        timetable: &Timetable,
    ) -> Option<PositionReport> {
        if now < self.next_report() {
            return None;
        }
        let (tick, sent) = self.reports;
        let decided = self.decided.filter(|decided| decided.tick == tick);
        let report = decided.unwrap_or_else(|| self.intention(tick, timetable));
        self.reports = match sent + 1 < self.reports_needed(report) {
            true => (tick, sent + 1),
            false => (tick.max(self.times.departed_by(now)) + 1, 0),
        };
        (self.reports_needed(report) > 0).then_some(report)
    }

    /// A report that another robot may have to yield to is repeated, in case frames are lost.
    fn reports_needed(&self, report: PositionReport) -> u32 {
        match (self.bays.locate(report.next), self.destination) {
            (Some(Waypoint::Outbound(_)), Destination::Shape) => self.times.repeats,
            // Robots exit a step apart, so one is caught up with only after it has yielded.
            (
                _,
                Destination::Bay {
                    has_yielded: true, ..
                },
            ) => self.times.repeats,
            _ if report.is_station_bound && self.destination == Destination::Shape => {
                self.times.repeats
            }
            (Some(Waypoint::Bay(_)), Destination::Shape) => 0,
            _ => 1,
        }
    }

    pub(super) fn report_period(&self) -> Span {
        (self.times.first_report - self.times.last_report) / self.times.repeats.max(1)
    }

    fn next_report(&self) -> SwarmTime {
        let ((tick, sent), times) = (self.reports, self.times);
        let gap = self.report_period();
        times.departure(tick) - times.first_report + gap * sent + gap / 2
    }

    fn next_decision(&self, timetable: &Timetable) -> SwarmTime {
        let PositionReport { node, next, .. } = self.intention(self.tick, timetable);
        let way = Side::from_to(node.into(), next.into());
        let ahead = match way.map_or(0, |way| self.facing.quarter_turns_to(way)) {
            0 => self.times.straight_slack,
            quarters => self.times.turn * quarters + self.times.turn_slack,
        };
        (self.times.departure(self.tick) - ahead).max(self.not_before)
    }

    /// Where the robot would go in `tick`, if nobody were in its way.
    fn intention(&self, tick: i64, timetable: &Timetable) -> PositionReport {
        let slot = || timetable.slot(self.ticket, tick);
        let queue_moves = || {
            tick % TICKS == 0
                && u32::try_from(tick / TICKS).is_ok_and(|step| timetable.enters_in(step))
        };
        let next = match (self.destination, self.at) {
            (Destination::Bay { row: bay, .. }, Waypoint::Outbound(row)) if row < bay => {
                Waypoint::Outbound(row + 1)
            }
            (Destination::Bay { .. }, Waypoint::Outbound(row)) if row > self.bays.stem() => {
                Waypoint::Bay(row)
            }
            (Destination::Shape, Waypoint::Bay(row)) if slot() <= i64::from(row) + 1 => {
                Waypoint::Outbound(row)
            }
            (Destination::Shape, Waypoint::Outbound(row)) => Waypoint::Inbound(row),
            (_, Waypoint::Inbound(Bays::QUEUE_ROWS)) if queue_moves() => Waypoint::Inbound(1),
            (_, Waypoint::Inbound(row)) if row > Bays::QUEUE_ROWS && slot() < row.into() => {
                Waypoint::Inbound(row - 1)
            }
            (_, at) => at,
        };
        PositionReport {
            tick,
            node: self.bays.node(self.at),
            next: self.bays.node(next),
            is_station_bound: self.destination != Destination::Shape,
        }
    }
}
