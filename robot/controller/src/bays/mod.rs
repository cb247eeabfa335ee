//! The paper's station: what a robot does between the exit and the entry, when there are bays.
//!
//! No robot is in charge. Each works out the `timetable` and the `bookings` from its own copy of
//! the change log, and its `driver` yields to the robots that it hears. `docs/bays.md` has the design.

mod bookings;
mod driver;
mod timetable;

use sculpt_grid::{Bays, Edit, Node};
use sculpt_model::paper::{SwarmSpec, Timing};

use self::bookings::Bookings;
pub(crate) use self::driver::StationDriver;
pub(crate) use self::timetable::Timetable;
use crate::message::LogEntry;
use crate::secondary_change::SecondaryChange;

#[derive(Clone, Debug)]
pub(crate) struct BayPlanner {
    bays: Bays,
    pub(crate) timetable: Timetable,
    bookings: Bookings,
    /// None while the robot is in the shape.
    pub(crate) driver: Option<StationDriver>,
    /// The last step in which the robot's clock, or one that it has followed, was in the shape.
    pub(crate) synced_in: u32,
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

    /// The entry for a gesture, given the first step by which the whole shape will have heard of it.
    pub(crate) fn propose(
        &self,
        edit: Edit,
        announced: u32,
        swarm: &SwarmSpec,
        timing: &Timing,
        method: &dyn SecondaryChange,
    ) -> Option<LogEntry> {
        let before = self.timetable.latest_shape();
        let after = before.edited(edit).ok()?;
        let mut entry = LogEntry {
            change: self.timetable.changes() + 1,
            edit,
            announced,
            has_courier: false,
            start: announced,
            hold: method.planned_hold(&after, timing),
        };
        if !entry.entry_pause().is_empty() {
            let mut bookings = self.bookings.clone();
            bookings.advance_to(announced - 1, &self.timetable);
            // Once every robot now outside has entered, all those outside have left with the news.
            let outside = u32::from(swarm.robots).saturating_sub(before.node_count());
            let by_courier = bookings.courier_steps();
            entry.has_courier = by_courier < outside;
            entry.start += by_courier.min(outside);
        }
        Some(entry)
    }

    /// Takes a ticket and a bay, as the robot drives out of the shape in `step`. Returns the number
    /// of the change whose courier it is.
    pub(crate) fn leave_shape(&mut self, step: u32, swarm: &SwarmSpec) -> Option<u32> {
        self.bookings.advance_to(step, &self.timetable);
        let carries = self.timetable.courier_in(step);
        let booking = self.bookings.latest();
        self.driver = Some(StationDriver::from_exit(
            swarm,
            self.bays,
            step,
            booking,
            carries.is_some(),
        ));
        self.synced_in = step;
        carries
    }
}
