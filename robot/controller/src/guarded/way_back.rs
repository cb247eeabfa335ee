//! How a robot that is left outside the shape gets back to it.

use std::collections::VecDeque;

use sculpt_grid::{CellSet, Node, NodeSet, Shape};
use sculpt_model::paper::SwarmSpec;

use super::edge::Edge;
use crate::navigator::Navigator;

#[derive(Clone, Debug)]
pub(super) enum WayBack {
    /// The paper's methods remove one box at a time, so the shape is beside the robot's own box.
    RoundTheBox,
    /// An abandoned reshape can leave a robot many boxes away, and backing up can take it into a box
    /// of an even earlier shape. It keeps to boxes that have been in the shape, which are clear.
    Shortest { former_boxes: CellSet, shapes: u32 },
}

impl WayBack {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        match swarm.method.replans() {
            false => Self::RoundTheBox,
            true => Self::Shortest {
                former_boxes: swarm.shape.cells().collect(),
                shapes: 0,
            },
        }
    }

    /// Call once in each step.
    pub(super) fn remember_shape(&mut self, navigator: &Navigator) {
        if let Self::Shortest {
            former_boxes,
            shapes,
        } = self
            && *shapes != navigator.history().shapes
        {
            *shapes = navigator.history().shapes;
            former_boxes.extend(navigator.shape().cells());
        }
    }

    pub(super) fn next(&self, from: Node, shape: &Shape) -> Node {
        let round_the_box = match shape.contains(from.across().cell()) {
            true => from.across(),
            false => from.along(),
        };
        match self {
            Self::RoundTheBox => round_the_box,
            Self::Shortest { former_boxes, .. } => {
                first_step(from, shape, former_boxes).unwrap_or(round_the_box)
            }
        }
    }

    /// Whether a robot on this edge goes before one on the other edge into the same node. Shortest
    /// ways merge with each other as well as with the path, and of two robots one must yield.
    pub(super) fn has_priority(&self, edge: Edge) -> bool {
        matches!(self, Self::RoundTheBox) || edge.to == edge.from.across()
    }
}

/// The next node on a shortest way into `shape` that keeps to `boxes`.
fn first_step(from: Node, shape: &Shape, boxes: &CellSet) -> Option<Node> {
    let mut reached = NodeSet::from_iter([from]);
    let mut frontier = VecDeque::from([from.along(), from.across()].map(|first| (first, first)));
    while let Some((node, first)) = frontier.pop_front() {
        if shape.contains(node.cell()) {
            return Some(first);
        }
        if boxes.contains(node.cell()) && reached.insert(node) {
            frontier.extend([(node.along(), first), (node.across(), first)]);
        }
    }
    None
}
