//! The default behaviour's whole walk through a shape, from which a memory can start part-way.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sculpt_grid::{Cell, Heading, Node, Shape};

use crate::trail::Trail;

#[derive(Debug)]
pub(crate) struct Route {
    shape: Shape,
    /// The steps from the entry to each node, and into each box.
    nodes: FxHashMap<Node, u32>,
    boxes: FxHashMap<Cell, u32>,
    /// As far as the exit.
    trail: Trail,
}

impl Route {
    pub(crate) fn new(shape: &Shape, trail: Trail) -> Self {
        let mut node = shape.gate().entry();
        let mut nodes = FxHashMap::from_iter([(node, 0)]);
        let mut boxes = FxHashMap::from_iter([(node.cell(), 0)]);
        for (heading, steps) in trail.headings().zip(1..) {
            node = node.next(heading);
            nodes.insert(node, steps);
            boxes.entry(node.cell()).or_insert(steps);
        }
        Self {
            shape: shape.clone(),
            nodes,
            boxes,
            trail,
        }
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The steps from the entry to `node`. None if it is outside the shape.
    pub(crate) fn steps_to(&self, node: Node) -> Option<u32> {
        self.nodes.get(&node).copied()
    }
}

/// The part of the route from the entry to one node.
#[derive(Clone, Debug)]
pub(crate) struct RoutePrefix {
    route: Arc<Route>,
    steps: u32,
}

impl RoutePrefix {
    pub(crate) fn new(route: &Arc<Route>, steps: u32) -> Self {
        let route = Arc::clone(route);
        Self { route, steps }
    }

    /// Takes in one more step, if the route goes that way.
    pub(crate) fn try_extend(&mut self, heading: Heading) -> bool {
        let is_on_route = self.route.trail.heading(self.steps) == Some(heading);
        self.steps += u32::from(is_on_route);
        is_on_route
    }

    pub(crate) fn steps(&self) -> u32 {
        self.steps
    }

    pub(crate) fn visits(&self, node: Node) -> bool {
        let steps = self.route.steps_to(node);
        steps.is_some_and(|steps| steps <= self.steps)
    }

    pub(crate) fn enters(&self, cell: Cell) -> bool {
        let steps = self.route.boxes.get(&cell);
        steps.is_some_and(|&steps| steps <= self.steps)
    }

    pub(crate) fn trail(&self) -> Trail {
        self.route.trail.prefix(self.steps)
    }
}
