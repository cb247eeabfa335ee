//! Which robot has which bay. Every robot can work this out, since the change log decides it.

use sculpt_grid::{Bays, Waypoint};
use sculpt_model::paper::SwarmSpec;

use super::timetable::Timetable;

/// More steps than any stay outside and inside the shape. Only a wild clock asks for more at once.
const MOST_STEPS_AT_ONCE: usize = 1 << 20;
/// The courier passes the parked robots at twice the pace at which they leave. These steps more
/// cover its yields, and the first robot's drive to the queue.
const COURIER_MARGIN_STEPS: u32 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Booking {
    pub(super) ticket: u32,
    pub(super) bay_row: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Bookings {
    first_row: u32,
    /// The last step that is accounted for.
    step: u32,
    /// The highest ticket that has entered the shape.
    entered: u32,
    /// The last ticket to have had each bay, nearest the gate first.
    tenants: Vec<u32>,
    latest: Booking,
}

impl Bookings {
    pub(super) fn at_boot(swarm: &SwarmSpec, bays: Bays) -> Self {
        let outside = swarm.robots_outside();
        let tenants = Vec::from_iter(bays.first_queue(swarm.empty_nodes()) + 1..=outside);
        Self {
            first_row: bays.stem() + 1,
            step: 0,
            entered: 0,
            latest: Booking {
                ticket: outside,
                bay_row: bays.stem() + tenants.len() as u32,
            },
            tenants,
        }
    }

    /// The booking of the robot that boots on `waypoint`.
    pub(super) fn at_start(&self, waypoint: Waypoint) -> Booking {
        match waypoint {
            Waypoint::Outbound(_) => self.latest,
            Waypoint::Inbound(row) => Booking {
                ticket: row,
                bay_row: row,
            },
            Waypoint::Bay(row) => {
                let tenant = self.tenants.get((row - self.first_row) as usize);
                Booking {
                    ticket: tenant.copied().unwrap_or(row),
                    bay_row: row,
                }
            }
        }
    }

    /// The booking of the robot that exited last.
    pub(super) fn latest(&self) -> Booking {
        self.latest
    }

    pub(super) fn advance_to(&mut self, last: u32, timetable: &Timetable) {
        for step in (self.step + 1..=last).take(MOST_STEPS_AT_ONCE) {
            if timetable.exits_in(step) {
                let is_free = |&tenant: &u32| tenant <= self.entered;
                let lowest_free = self.tenants.iter().position(is_free);
                let bay = lowest_free.filter(|_| timetable.courier_in(step).is_none());
                self.book(bay.unwrap_or_else(|| self.past_last_booked()));
            }
            self.entered += u32::from(timetable.enters_in(step));
        }
        self.step = self.step.max(last);
    }

    /// The steps from the next robot's exit, as the courier, until a change can start.
    pub(super) fn courier_steps(&self) -> u32 {
        (self.first_row + self.past_last_booked() as u32).div_ceil(2) + COURIER_MARGIN_STEPS
    }

    fn past_last_booked(&self) -> usize {
        let last = self
            .tenants
            .iter()
            .rposition(|&tenant| tenant > self.entered);
        last.map_or(0, |bay| bay + 1)
    }

    fn book(&mut self, bay: usize) {
        self.latest = Booking {
            ticket: self.latest.ticket + 1,
            bay_row: self.first_row + bay as u32,
        };
        match self.tenants.get_mut(bay) {
            Some(tenant) => *tenant = self.latest.ticket,
            None => self.tenants.push(self.latest.ticket),
        }
    }
}
