//! The default behaviour's whole walk through a shape, from which a memory can start part-way.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sculpt_grid::{Cell, Heading, Node, Shape};

use crate::default_behaviour::Memory;
use crate::trail::Trail;

/// During a change, and after a fault, robots disagree about the shape.
const ROUTES_KEPT: usize = 4;

thread_local! {
    /// Robots in one process would each work out the same route, at a cost that grows with the
    /// square of the swarm. Sharing it tells no robot anything: it follows from the shape alone.
    static LAST_WALKED: RefCell<VecDeque<Arc<Route>>> = const { RefCell::new(VecDeque::new()) };
}

#[derive(Debug)]
struct Route {
    shape: Shape,
    /// The steps from the entry to each node, and into each box.
    nodes: FxHashMap<Node, u32>,
    boxes: FxHashMap<Cell, u32>,
    /// As far as the exit.
    trail: Trail,
}

impl Route {
    fn of(shape: &Shape) -> Arc<Self> {
        LAST_WALKED.with_borrow_mut(|routes| {
            if let Some(known) = routes.iter().find(|route| route.shape == *shape) {
                return Arc::clone(known);
            }
            routes.truncate(ROUTES_KEPT - 1);
            Arc::clone(routes.push_front_mut(Self::walk(shape).into()))
        })
    }

    /// The route of a robot that has only just entered.
    fn unwalked(shape: &Shape) -> Self {
        let gate = shape.gate();
        Self {
            shape: shape.clone(),
            nodes: FxHashMap::from_iter([(gate.entry(), 0)]),
            boxes: FxHashMap::from_iter([(gate.root, 0)]),
            trail: Trail::default(),
        }
    }

    fn walk(shape: &Shape) -> Self {
        let mut memory = Memory::starting_with(
            shape.gate().entry(),
            RoutePrefix {
                route: Self::unwalked(shape).into(),
                steps: 0,
            },
        );
        let mut route = Self::unwalked(shape);
        for steps in 1..shape.node_count() {
            let node = memory.advance(memory.heading(shape));
            route.nodes.insert(node, steps);
            route.boxes.entry(node.cell()).or_insert(steps);
        }
        route.trail = memory.trail();
        route
    }
}

/// The part of the route from the entry to one node.
#[derive(Clone, Debug)]
pub(crate) struct RoutePrefix {
    route: Arc<Route>,
    steps: u32,
}

impl RoutePrefix {
    pub(crate) fn to_entry(shape: &Shape) -> Self {
        Self {
            route: Route::of(shape),
            steps: 0,
        }
    }

    /// None if `node` is outside the shape.
    pub(crate) fn to(node: Node, shape: &Shape) -> Option<Self> {
        let route = shape.contains(node.cell()).then(|| Route::of(shape))?;
        let steps = *route.nodes.get(&node)?;
        Some(Self { route, steps })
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
        let steps = self.route.nodes.get(&node);
        steps.is_some_and(|&steps| steps <= self.steps)
    }

    pub(crate) fn enters(&self, cell: Cell) -> bool {
        let steps = self.route.boxes.get(&cell);
        steps.is_some_and(|&steps| steps <= self.steps)
    }

    pub(crate) fn trail(&self) -> Trail {
        self.route.trail.prefix(self.steps)
    }
}

#[cfg(test)]
mod tests {
    use sculpt_grid::{Edit, Gate, Side};

    use super::*;

    #[test]
    fn a_memory_started_part_way_equals_one_that_walked_there() {
        let gate = Gate {
            root: Cell::new(0, 0),
            side: Side::South,
        };
        let block = Shape::new(gate, (0..9).map(|i| Cell::new(i % 3, i / 3))).unwrap();
        let ring = block.edited(Edit::Remove(Cell::new(1, 1))).unwrap();
        // A robot that entered the other shape leaves that one's route part-way.
        for (shape, entered) in [(&block, &block), (&block, &ring), (&ring, &block)] {
            let mut walked = Memory::at_entry(entered);
            let mut visited = Vec::new();
            for _ in 0..shape.node_count() {
                visited.push(walked.node());
                let started = Memory::at(walked.node(), shape).unwrap();
                assert_eq!(started.trail(), walked.trail());
                for other in [&block, &ring] {
                    assert_eq!(started.heading(other), walked.heading(other));
                }
                for node in block.cells().flat_map(Cell::nodes) {
                    assert_eq!(started.has_visited(node), visited.contains(&node));
                    assert_eq!(walked.has_visited(node), visited.contains(&node));
                }
                walked.advance(walked.heading(shape));
            }
            assert_eq!(visited, shape.path());
        }
        assert!(Memory::at(Node::new(2, 2), &ring).is_none());
    }
}
