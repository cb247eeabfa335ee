//! With bays, robots must enter the shape in the order in which they left it.

use std::collections::VecDeque;

use sculpt_grid::{Gate, Point};
use sculpt_model::paper::SwarmSpec;
use sculpt_model::robot::RobotId;

use super::positions::{Displacement, Positions};
use super::verdict::Finding;
use crate::paper::violation::ViolationKind;

#[derive(Debug)]
pub(super) struct EntryOrder {
    gate: Gate,
    /// The robots outside the shape, the next to enter first.
    outside: VecDeque<RobotId>,
}

impl EntryOrder {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        let first_outside = swarm.robots - swarm.robots_outside() as u16;
        Self {
            gate: swarm.shape.gate(),
            outside: (first_outside..swarm.robots).map(RobotId).collect(),
        }
    }

    /// The robot that should enter next.
    pub(super) fn next(&self) -> Option<RobotId> {
        self.outside.front().copied()
    }

    pub(super) fn check(
        &mut self,
        displacements: &[Displacement],
        positions: &Positions,
    ) -> Option<Finding> {
        let [entry, exit] = [self.gate.entry(), self.gate.exit()].map(Point::from);
        let moved = || displacements.iter().filter(|it| it.from != it.to);
        let exited = moved().filter(|it| it.from == exit);
        self.outside.extend(exited.map(|it| it.robot));

        let entered = moved().find(|it| it.to == entry)?.robot;
        self.outside
            .retain(|&robot| positions.latest(robot).is_some());
        let due = self.outside.pop_front().filter(|&due| due != entered)?;
        Some(Finding {
            kind: ViolationKind::WrongMove,
            place: entry,
            message: format!(
                "robot {entered} entered the shape before robot {due}, which left it first"
            ),
            robots: vec![entered, due],
        })
    }
}
