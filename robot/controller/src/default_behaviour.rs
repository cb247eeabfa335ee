//! Algorithm 1: the default behaviour, and the memory that it steers by.

use std::sync::Arc;

use sculpt_grid::{Cell, CellSet, Heading, Node, NodeSet, Shape};

use crate::route::{Route, RoutePrefix};
use crate::trail::Trail;

/// Where a robot has been since it entered the shape: the paper's V_n and V_B.
///
/// Most robots have come the same way, so that much of their memories is stored once.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    node: Node,
    /// The visits up to where the robot first left the route, if it has.
    prefix: RoutePrefix,
    rest: Option<Box<Visits>>,
}

#[derive(Clone, Debug, Default)]
struct Visits {
    nodes: NodeSet,
    boxes: CellSet,
    trail: Trail,
}

impl Memory {
    pub(crate) fn at_entry(route: &Arc<Route>) -> Self {
        Self {
            node: route.shape().gate().entry(),
            prefix: RoutePrefix::new(route, 0),
            rest: None,
        }
    }

    /// As if the robot had come to `node` by the default behaviour. None outside the shape.
    pub(crate) fn at(node: Node, route: &Arc<Route>) -> Option<Self> {
        Some(Self {
            node,
            prefix: RoutePrefix::new(route, route.steps_to(node)?),
            rest: None,
        })
    }

    /// As if the robot had taken these steps from the entry.
    pub(crate) fn after(steps: impl Iterator<Item = Heading>, route: &Arc<Route>) -> Self {
        let mut memory = Self::at_entry(route);
        steps.for_each(|heading| _ = memory.advance(heading));
        memory
    }

    pub(crate) fn node(&self) -> Node {
        self.node
    }

    /// How many steps the robot has taken from the entry.
    pub(crate) fn steps(&self) -> u32 {
        self.prefix.steps() + self.rest.as_ref().map_or(0, |rest| rest.trail.steps)
    }

    pub(crate) fn trail(&self) -> Trail {
        let mut trail = self.prefix.trail();
        for heading in self.rest.iter().flat_map(|rest| rest.trail.headings()) {
            trail.push(heading);
        }
        trail
    }

    pub(crate) fn has_visited(&self, node: Node) -> bool {
        self.prefix.visits(node) || self.rest.as_ref().is_some_and(|it| it.nodes.contains(node))
    }

    fn has_entered(&self, cell: Cell) -> bool {
        self.prefix.enters(cell) || self.rest.as_ref().is_some_and(|it| it.boxes.contains(cell))
    }

    /// The edge that the default behaviour takes from here.
    pub(crate) fn heading(&self, shape: &Shape) -> Heading {
        let beyond = self.node.across().cell();
        if shape.contains(beyond) && !self.has_entered(beyond) {
            Heading::Across // Rule 1: into a new box.
        } else {
            self.heading_round_box()
        }
    }

    /// Rules 2 and 3 alone: clockwise, and back to the parent once the box is done. The root's
    /// parent is the corridor.
    pub(crate) fn heading_round_box(&self) -> Heading {
        if self.has_visited(self.node.along()) {
            Heading::Across
        } else {
            Heading::Along
        }
    }

    /// Remembers one step, and returns the node that it leads to.
    pub(crate) fn advance(&mut self, heading: Heading) -> Node {
        self.node = self.node.next(heading);
        if self.rest.is_some() || !self.prefix.try_extend(heading) {
            let rest = self.rest.get_or_insert_default();
            rest.nodes.insert(self.node);
            if heading == Heading::Across {
                rest.boxes.insert(self.node.cell());
            }
            rest.trail.push(heading);
        }
        self.node
    }

    pub(crate) fn advance_by_default(&mut self, shape: &Shape) -> Node {
        self.advance(self.heading(shape))
    }

    /// Whether the default behaviour would take this memory the rest of the way along `route`.
    pub(crate) fn keeps_to(&self, route: &Route) -> bool {
        let (shape, mut memory) = (route.shape(), self.clone());
        let Some(steps) = route.steps_to(self.node) else {
            return false;
        };
        let mut ahead = steps + 1..shape.node_count();
        ahead.all(|steps| route.steps_to(memory.advance_by_default(shape)) == Some(steps))
            && memory.heading(shape) == Heading::Across
    }

    /// Advances the memory by the default behaviour as far as `node`, without driving there.
    pub(crate) fn catch_up(&mut self, shape: &Shape, node: Node) {
        for _ in 0..shape.node_count() {
            if self.node == node {
                return;
            }
            self.advance_by_default(shape);
        }
    }
}
