//! The replan method's change of many boxes at once.
//!
//! From the old shape and the new, every robot works out the same trains for each step, and makes
//! the move that they list for its own node. No robot says or senses anything.

mod floor;
mod planner;

use std::sync::{Arc, OnceLock};

use sculpt_grid::{GateFlow, Node, NodeSet, Shape};
use sculpt_model::paper::Role;

use self::floor::Floor;
use self::planner::Moves;
use crate::step::Decision;

/// One step of a reshape. Robots that share it also share the steps after it, and a step is freed
/// once the last of them has moved on.
#[derive(Debug)]
pub(crate) struct Trains {
    floor: Arc<Floor>,
    /// The nodes of the floor that have a robot as the step begins.
    occupied: NodeSet,
    moves: Moves,
    next: OnceLock<Option<Arc<Self>>>,
}

impl Trains {
    pub(crate) fn first(old: &Shape, new: &Shape) -> Self {
        let floor = Floor::new(old.clone(), new.clone());
        Self::new(floor.into(), old.nodes().collect())
    }

    fn new(floor: Arc<Floor>, occupied: NodeSet) -> Self {
        let moves = planner::moves(&floor, &occupied);
        assert!(!moves.is_empty(), "until a reshape ends, some train runs");
        Self {
            floor,
            occupied,
            moves,
            next: OnceLock::new(),
        }
    }

    pub(crate) fn is_between(&self, old: &Shape, new: &Shape) -> bool {
        (&self.floor.old, &self.floor.new) == (old, new)
    }

    pub(crate) fn new_shape(&self) -> &Shape {
        &self.floor.new
    }

    /// None if this step leaves the new shape full, and no robot outside it.
    pub(crate) fn next(&self) -> Option<&Arc<Self>> {
        let plan = || {
            let (new, occupied) = (&self.floor.new, self.occupied_afterwards());
            let is_over = occupied == new.nodes().collect();
            (!is_over).then(|| Self::new(Arc::clone(&self.floor), occupied).into())
        };
        self.next.get_or_init(plan).as_ref()
    }

    fn occupied_afterwards(&self) -> NodeSet {
        let gate = self.floor.new.gate();
        let standing = self.occupied.iter();
        let standing = standing.filter(|node| !self.moves.contains_key(node));
        let arriving = self.moves.values().copied();
        let arriving = arriving.filter(|&node| node != gate.way_out());
        standing.chain(arriving).collect()
    }

    /// For the robot on this node of the floor.
    pub(crate) fn decide(&self, node: Node) -> Decision {
        let Some(&to) = self.moves.get(&node) else {
            return Decision::hold();
        };
        let role = if !self.floor.new.contains(node.cell()) {
            Role::Draining
        } else if to != self.floor.new.gate().way_out() && !self.floor.old.contains(to.cell()) {
            Role::Filling
        } else {
            Role::Default
        };
        Decision::drive(to, role)
    }

    /// The flow through the gate, and the number of robots on the floor as the step begins. None if
    /// no robot passes.
    pub(crate) fn gate_flow(&self) -> Option<(GateFlow, u32)> {
        let gate = self.floor.new.gate();
        let flow = if self.moves.contains_key(&gate.way_in()) {
            GateFlow::In
        } else if self.moves.get(&gate.exit()) == Some(&gate.way_out()) {
            GateFlow::Out
        } else {
            return None;
        };
        Some((flow, self.occupied.len() as u32))
    }
}

/// A crashed robot keeps every later step, and dropping so many one within another could overflow the
/// stack.
impl Drop for Trains {
    fn drop(&mut self) {
        let mut next = self.next.take().flatten();
        while let Some(mut trains) = next.and_then(Arc::into_inner) {
            next = trains.next.take().flatten();
        }
    }
}
