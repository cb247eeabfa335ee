//! The bays' rota, as the timetable in `robot/controller/src/bays/` gives it.
//!
//! Robots take the bays in turn. A far bay costs a longer drive each way, out of the same time
//! outside the shape, so laps differ. Bays are counted from 0, nearest the gate first.

use sculpt_grid::Bays;
use sculpt_model::paper::SwarmSpec;
use sculpt_model::time::Span;

use super::rota::{Lap, Rota, first_departure, round_length};

pub(super) struct Timetable<'a> {
    swarm: &'a SwarmSpec,
    bays: Bays,
    in_shape: u32,
    outside: u32,
    drive: Span,
}

impl<'a> Timetable<'a> {
    pub(super) fn new(swarm: &'a SwarmSpec, bays: Bays, in_shape: u32) -> Self {
        Self {
            swarm,
            bays,
            in_shape,
            outside: u32::from(swarm.robots).saturating_sub(in_shape),
            drive: swarm.chassis.slowest().drive_time(),
        }
    }

    /// For a swarm that has never changed its shape, and so takes the bays nearest first.
    pub(super) fn rota(&self) -> Rota {
        let count = self.bay_count();
        let stride = u32::from(self.swarm.robots) % count;
        let lap = |bay| self.lap((bay + count - stride) % count, bay, self.yields(bay));
        Rota {
            laps: (0..count).map(lap).collect(),
            stride: stride as usize,
            first_laps: self.first_laps(),
        }
    }

    /// A change shuffles the order of the bays, in a way that depends on when it is made. In the
    /// worst order, one robot has all the farthest bays, and the very farthest of them together.
    pub(super) fn worst_rota(&self) -> Rota {
        let count = self.bay_count();
        let length = round_length(count as usize, self.swarm.robots.into());
        let farthest = (count - length as u32..count).rev();
        let (falling, rising) = (farthest.clone().step_by(2), farthest.skip(1).step_by(2));
        let mut order = Vec::from_iter(rising);
        order.reverse();
        order.extend(falling);
        let before = order.iter().cycle().skip(length - 1);
        let laps = before.zip(&order).map(|(&from, &to)| self.lap(from, to, 1));
        Rota {
            laps: laps.collect(),
            stride: 1,
            first_laps: Vec::new(),
        }
    }

    /// No worse than the mean of all laps, in any order, and quick to work out.
    pub(super) fn middling_lap(&self) -> Lap {
        self.lap(self.outside / 2, self.outside / 2, 0)
    }

    fn bay_count(&self) -> u32 {
        self.bays.in_use(self.in_shape)
    }

    fn lap(&self, from: u32, to: u32, yields: u32) -> Lap {
        let in_shape = self.swarm.step * self.in_shape;
        self.lap_with_exit_after(self.bay_to_entry(from) + in_shape, to, yields)
    }

    fn lap_with_exit_after(&self, before_exit: Span, bay: u32, yields: u32) -> Lap {
        let exit_to_bay = self.swarm.tick() * (self.row(bay) + yields) + self.drive;
        Lap {
            away: before_exit + exit_to_bay,
            charging: self.swarm.step * self.outside - exit_to_bay - self.bay_to_entry(bay),
            shuffling: Span::ZERO,
        }
    }

    /// The timetable sends a robot off `row + 1` ticks before it is due at the head of the queue,
    /// and it enters a step later.
    fn bay_to_entry(&self, bay: u32) -> Span {
        self.swarm.tick() * (self.row(bay) + 1) + self.swarm.step
    }

    /// Robots leave their bays in a wave, which moves outwards and then starts again at the first
    /// bay. Only a robot bound for one of the last bays overtakes that wave, and it yields once.
    fn yields(&self, bay: u32) -> u32 {
        let meets_in_row = 2 * (self.row(bay) + 1).saturating_sub(self.outside);
        (meets_in_row > self.bays.stem()).into()
    }

    fn row(&self, bay: u32) -> u32 {
        self.bays.stem() + 1 + bay
    }

    /// Of the robots that boot outside a bay, and so drain from then on.
    fn first_laps(&self) -> Vec<(usize, Lap)> {
        let (swarm, robots) = (self.swarm, u32::from(self.swarm.robots));
        let queued = self.bays.first_queue(swarm.empty_nodes());
        let last_out = swarm.robots_outside();
        let bay_of = |ticket: u32| (ticket - queued - 1) % self.bay_count();
        let step_1 = first_departure(swarm);
        let departure = |step: u32| step_1 + swarm.step * (step - 1);

        // Robots in the shape and the queue must exit, and take a ticket, before they can park.
        let tickets = last_out + 1..=robots + queued;
        let mut laps = Vec::from_iter(tickets.map(|ticket| {
            let (exit, bay) = (departure(ticket - self.outside), bay_of(ticket));
            let lap = self.lap_with_exit_after(exit, bay, self.yields(bay));
            (bay as usize, lap)
        }));

        // One robot boots on the outbound lane, beside the first bay.
        let bay = bay_of(last_out);
        let away = step_1 + swarm.tick() * bay + self.drive;
        let lap = Lap {
            away,
            charging: departure(last_out) - self.bay_to_entry(bay) - away,
            shuffling: Span::ZERO,
        };
        laps.push((bay as usize, lap));
        laps
    }
}
