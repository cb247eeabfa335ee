//! What the paper says each robot should do in a step, worked out from the whole shape.
//!
//! This module shares only the geometry and the station's rail with the robots' controller.

use rustc_hash::FxHashMap;
use sculpt_grid::{Edit, GateFlow, Heading, Node, NodeSet, PathEdges, Shape, Station, Waypoint};

/// One step's moves.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan<'a> {
    pub shape: &'a Shape,
    pub edges: &'a PathEdges,
    /// The nodes in the shape whose robots move. None means that all move.
    pub movers: Option<&'a NodeSet>,
    /// The moves that a custom method or a reshape chose, by the node that each starts from.
    pub chosen: Option<&'a FxHashMap<Node, Node>>,
    /// Which way robots pass the gate. None while the station stands, and so does any robot that has
    /// not chosen its move.
    pub gate_flow: Option<GateFlow>,
    pub station: Station,
    /// Robots in the shape as the step begins.
    pub in_shape: u32,
}

impl Plan<'_> {
    /// Where the robot on `node` should be after the step.
    pub(super) fn next(&self, node: Node) -> Node {
        let gate = self.shape.gate();
        if let Some(&to) = self.chosen.and_then(|moves| moves.get(&node)) {
            return to;
        }
        let Some(gate_flow) = self.gate_flow else {
            return node;
        };
        if let Some(next) = self.next_in_station(node, gate_flow) {
            next
        } else if self.movers.is_some_and(|movers| !movers.contains(node)) {
            node
        } else if node == gate.exit() {
            node.across()
        } else {
            self.edges.follow(node)
        }
    }

    /// None if `node` is not in the station. With bays, only the entry is planned.
    fn next_in_station(&self, node: Node, gate_flow: GateFlow) -> Option<Node> {
        let gate = self.shape.gate();
        match self.station {
            Station::Rail(_) if !gate.corridor_contains(node.cell()) => None,
            Station::Rail(rail) if rail.spare_node() == Some(node) => Some(node),
            Station::Rail(rail) => Some(rail.next(node, gate_flow, self.in_shape).unwrap_or(node)),
            Station::Bays(bays) => bays.locate(node).map(|waypoint| match waypoint {
                Waypoint::Inbound(1) if gate_flow != GateFlow::Out => gate.entry(),
                _ => node,
            }),
        }
    }

    /// The nodes of the shape that should be occupied after the step, given those before it.
    pub(super) fn occupy(&self, before: &[Node]) -> Vec<Node> {
        // Whatever a custom method chooses, the shape must stay full.
        if self.chosen.is_some() && self.gate_flow == Some(GateFlow::Through) {
            return before.to_vec();
        }
        let gate = self.shape.gate();
        let entering =
            matches!(self.gate_flow, Some(GateFlow::Through | GateFlow::In)).then(|| gate.entry());
        let moved = before.iter().map(|&node| self.next(node));
        let staying = moved.filter(|&node| node != gate.way_out());
        entering.into_iter().chain(staying).collect()
    }
}

/// The four primary steps of a change.
#[derive(Clone, Debug)]
pub(super) struct Primary {
    pub edit: Edit,
    /// The secondary change start node.
    pub start_node: Node,
    pub movers: NodeSet,
    pub edges: PathEdges,
}

impl Primary {
    /// `edit` must be legal on `shape`.
    pub(super) fn new(shape: &Shape, edit: Edit) -> Self {
        let (path, cell) = (shape.path(), edit.cell());
        let upstream = path
            .iter()
            .take_while(|node| node.across().cell() != cell)
            .count();
        let start_node = path[upstream];
        let mut edges = PathEdges::preferred(shape);
        edges.isolate(cell);
        edges.set(start_node, Heading::Across);
        let line = match edit {
            Edit::Add(_) => &path[..=upstream],
            Edit::Remove(_) => {
                let inflection = path.iter().take_while(|&&node| node != start_node.along());
                &path[inflection.count()..]
            }
        };
        Self {
            edit,
            start_node,
            movers: line.iter().copied().chain(cell.nodes()).collect(),
            edges,
        }
    }

    pub(super) fn gate_flow(&self) -> GateFlow {
        match self.edit {
            Edit::Add(_) => GateFlow::In,
            Edit::Remove(_) => GateFlow::Out,
        }
    }

    /// The interim path that the four steps leave.
    pub(super) fn interim(&self) -> PathEdges {
        let mut edges = self.edges.clone();
        if let Edit::Remove(cell) = self.edit {
            edges.isolate(cell);
        }
        edges
    }
}
