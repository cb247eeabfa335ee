//! Judges a reshape by what comes of it. The referee does not know how robots plan their trains.
//!
//! In each step a robot may stand, or go along or across to a node of either shape. The gate lets one
//! robot in, or one out, or stands, and the rail follows it. A box that both shapes have stays full.
//! The reshape is over once the new shape is full, and no robot is left outside it.

use rustc_hash::FxHashMap;
use sculpt_grid::{GateFlow, Node, Shape};

use super::positions::Displacement;

/// A reshape, as of the latest step.
#[derive(Clone, Debug)]
pub(super) struct ReshapeStep {
    old: Shape,
    pub new: Shape,
    /// Where each robot in the two shapes went. One that broke a rule is listed as standing.
    pub moves: FxHashMap<Node, Node>,
    pub gate_flow: Option<GateFlow>,
}

impl ReshapeStep {
    /// What the robots did in a step, as far as the rules allow it.
    pub(super) fn observe(old: &Shape, new: &Shape, displacements: &[Displacement]) -> Self {
        let gate = old.gate();
        let gate_flow = if has_drive(displacements, gate.way_in(), gate.entry()) {
            Some(GateFlow::In)
        } else {
            has_drive(displacements, gate.exit(), gate.way_out()).then_some(GateFlow::Out)
        };
        let mut step = Self {
            old: old.clone(),
            new: new.clone(),
            moves: FxHashMap::default(),
            gate_flow,
        };
        for displacement in displacements {
            if let Some(from) = displacement.from.node().filter(|&it| step.covers(it)) {
                let to = displacement.to.node().filter(|&to| step.allows(from, to));
                step.moves.insert(from, to.unwrap_or(from));
            }
        }
        step
    }

    /// Whether the step can be the reshape's first. The ordinary flow passes the gate both ways, and a
    /// swarm that stands has not begun.
    pub(super) fn may_be_first(&self, displacements: &[Displacement]) -> bool {
        let gate = self.old.gate();
        let is_flowing = self.gate_flow == Some(GateFlow::In)
            && has_drive(displacements, gate.exit(), gate.way_out());
        !is_flowing && self.moves.iter().any(|(from, to)| from != to)
    }

    /// Whether `node` is in either shape.
    pub(super) fn covers(&self, node: Node) -> bool {
        self.old.contains(node.cell()) || self.new.contains(node.cell())
    }

    fn allows(&self, from: Node, to: Node) -> bool {
        let leaves = to == self.old.gate().way_out() && self.gate_flow == Some(GateFlow::Out);
        [from.along(), from.across()].contains(&to) && (self.covers(to) || leaves)
    }

    /// The nodes that must never be empty.
    pub(super) fn kept_nodes(&self) -> impl Iterator<Item = Node> {
        let nodes = self.old.nodes();
        nodes.filter(|node| self.new.contains(node.cell()))
    }

    /// `filled` are the nodes of the two shapes that have a robot, each once.
    pub(super) fn is_over(&self, filled: &[Node]) -> bool {
        filled.len() == self.new.node_count() as usize
            && filled.iter().all(|node| self.new.contains(node.cell()))
    }
}

fn has_drive(displacements: &[Displacement], from: Node, to: Node) -> bool {
    let mut drives = displacements.iter();
    drives.any(|it| (it.from, it.to) == (from.into(), to.into()))
}
