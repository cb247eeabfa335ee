//! What a robot senses of the bodies near it.
//!
//! It is read at every wake. Which bodies are in range, and in what order, cannot be predicted, so
//! a look does not branch on either.

use std::ops::Range;

use sculpt_grid::Point;
use sculpt_model::paper::Chassis;
use sculpt_model::prefetch::{Depth, prefetch};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::bodies::Bodies;

/// A robot's last reading, which holds for as long as no body near it moves.
#[derive(Clone, Debug, Default)]
struct Reading {
    sensed: Vec<Point>,
    layout: u64,
    still: Range<TrueTime>,
}

#[derive(Debug)]
pub(super) struct ProximitySensors {
    /// In edges.
    range: f64,
    readings: Vec<Reading>,
    /// This and `keys` are room to work in.
    offsets: Vec<Point>,
    keys: Vec<u64>,
}

impl ProximitySensors {
    pub(super) fn new(chassis: Chassis, robots: usize) -> Self {
        Self {
            range: chassis.sensor_range_edges(),
            readings: vec![Reading::default(); robots],
            offsets: Vec::new(),
            keys: Vec::new(),
        }
    }

    /// Where the bodies are, relative to the robot's own.
    #[inline]
    pub(super) fn read(&mut self, robot: RobotId, at: TrueTime, bodies: &mut Bodies) -> &[Point] {
        let last = &self.readings[robot.index()];
        if last.layout != bodies.layout() || !last.still.contains(&at) {
            self.look(robot, at, bodies);
        }
        &self.readings[robot.index()].sensed
    }

    #[inline]
    pub(super) fn prefetch(&self, robot: RobotId, depth: Depth) {
        match depth {
            Depth::Entries => prefetch(&self.readings[robot.index()]),
            Depth::Lists => prefetch(self.readings[robot.index()].sensed.as_slice()),
            Depth::Listed | Depth::NeighboursLists => {}
        }
    }

    fn look(&mut self, robot: RobotId, at: TrueTime, bodies: &mut Bodies) {
        bodies.refresh(robot, self.range);
        let (own, candidates) = (bodies.position(robot, at), bodies.candidates(robot));
        self.offsets
            .resize(candidates.len().max(self.offsets.len()), own);
        let (mut in_range, mut until) = (0, bodies.still_until(robot, at));
        for &other in candidates {
            let theirs = bodies.position(other, at);
            until = until.min(bodies.still_until(other, at));
            self.offsets[in_range] = theirs - own;
            in_range += usize::from(own.distance_squared(theirs) <= self.range.powi(2));
        }

        // In order of id, they would reveal which robot is which. They go in order of their bits.
        let offsets = &self.offsets[..in_range];
        let key = |(index, it): (usize, &Point)| {
            let bits = it.x.to_bits() ^ it.y.to_bits() >> u16::BITS;
            bits & !u64::from(u16::MAX) | index as u64
        };
        self.keys.clear();
        self.keys.extend(offsets.iter().enumerate().map(key));
        let Reading {
            sensed,
            layout,
            still,
        } = &mut self.readings[robot.index()];
        (*layout, *still) = (bodies.layout(), at..until);
        sensed.resize(in_range, own);
        for (key, &offset) in self.keys.iter().zip(offsets) {
            sensed[self.keys.iter().filter(|&other| other < key).count()] = offset;
        }
    }
}
