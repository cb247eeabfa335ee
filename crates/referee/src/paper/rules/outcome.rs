//! Judges a custom method by what comes of it, since its moves cannot be known in advance.
//!
//! Any move along or across is allowed, and so is standing, if the shape stays full. The change is
//! resolved once the flow is on the preferred path and the method steers no robot in the shape.

use rustc_hash::FxHashMap;
use sculpt_grid::{Heading, Node, PathEdges, Shape};
use sculpt_model::paper::Role;
use sculpt_model::robot::RobotId;

use super::positions::{Displacement, Positions};
use crate::paper::events::Event;

/// A custom method's secondary change, as of the latest step.
#[derive(Clone, Debug)]
pub(super) struct Outcome {
    pub preferred: PathEdges,
    /// Where each node's robot went, if that was allowed. Empty in a hold.
    pub moves: FxHashMap<Node, Node>,
    /// The robots that did not take the preferred edge.
    pub strays: Vec<RobotId>,
    /// The nodes from which the method steered a robot. This can delay a verdict, never give one.
    steered: Vec<Node>,
}

impl Outcome {
    pub(super) fn new(preferred: PathEdges) -> Self {
        Self {
            preferred,
            moves: FxHashMap::default(),
            strays: Vec::new(),
            steered: Vec::new(),
        }
    }

    pub(super) fn is_holding(&self) -> bool {
        self.moves.is_empty()
    }

    /// What comes of the next step, if the swarm flows in it.
    pub(super) fn after(
        &self,
        shape: &Shape,
        displacements: &[Displacement],
        positions: &Positions,
    ) -> Self {
        let mut next = Self::new(self.preferred.clone());
        let exit = shape.gate().exit();
        for displacement in displacements {
            let Some(from) = displacement
                .from
                .node()
                .filter(|it| shape.contains(it.cell()))
            else {
                continue;
            };
            let is_allowed = |to: &Node| [from, from.along(), from.across()].contains(to);
            let to = displacement.to.node().filter(is_allowed);
            next.moves.extend(to.map(|to| (from, to)));
            let preferred = match from == exit {
                true => exit.across(),
                false => self.preferred.follow(from),
            };
            if to != Some(preferred) {
                next.strays.push(displacement.robot);
            }
            if positions.role(displacement.robot) == Some(Role::Steered) {
                next.steered.push(from);
            }
        }
        next
    }

    /// Whether the change was over before this step began.
    pub(super) fn was_over(&self) -> bool {
        self.is_on_preferred_path() && self.steered.is_empty()
    }

    /// Whether it is over now, when the robot from the exit has left.
    pub(super) fn is_over(&self, shape: &Shape) -> bool {
        let exit = shape.gate().exit();
        self.is_on_preferred_path() && self.steered.iter().all(|&node| node == exit)
    }

    fn is_on_preferred_path(&self) -> bool {
        !self.is_holding() && self.strays.is_empty()
    }

    /// Brings `edges` up to date. Two partners that both take the other heading have swapped.
    pub(super) fn swaps(
        &self,
        change: u32,
        shape: &Shape,
        edges: &mut PathEdges,
        positions: &Positions,
    ) -> Vec<Event> {
        let took = |node: Node, heading| self.moves.get(&node) == Some(&node.next(heading));
        let mut swaps = Vec::new();
        for node in shape.nodes() {
            let other = match edges.heading(node) {
                Heading::Along => Heading::Across,
                Heading::Across => Heading::Along,
            };
            if took(node, other) && took(node.partner(), other) {
                edges.set(node, other);
                swaps.push(Event::Swap {
                    change,
                    node,
                    robot: positions.occupant(node),
                    partner: positions.occupant(node.partner()),
                    sub_cycles: edges.sub_cycles(shape),
                });
            }
        }
        swaps
    }
}

#[cfg(test)]
mod tests {
    use sculpt_grid::{Cell, Gate, Side};

    use super::*;

    /// No method can ask for such a move, but a faulty robot could make one.
    #[test]
    fn a_move_that_follows_neither_edge_is_not_allowed() {
        let (root, side) = (Cell::new(0, 0), Side::South);
        let shape = Shape::new(Gate { root, side }, [root]).unwrap();
        let from = Node::new(0, 1);
        let is_allowed = |to: Node| {
            let displacement = Displacement {
                robot: RobotId(0),
                from: from.into(),
                to: to.into(),
                driven: 1.0,
            };
            let before = Outcome::new(PathEdges::preferred(&shape));
            let outcome = before.after(&shape, &[displacement], &Positions::new(&[from], None));
            outcome.moves.contains_key(&from)
        };
        let backwards = from.before(Heading::Along);
        let moves = [from, from.along(), from.across(), backwards, from.partner()];
        assert_eq!(moves.map(is_allowed), [true, true, true, false, false]);
    }
}
