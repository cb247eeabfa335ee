//! Lets the robots in one process work out each route, and each reshape's trains, once between them.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use sculpt_grid::Shape;

use crate::default_behaviour::Memory;
use crate::route::Route;
use crate::trail::Trail;
use crate::trains::Trains;

/// During a change, and after a fault, robots disagree about the shape.
const ROUTES_KEPT: usize = 4;

/// The routes that were last worked out. Clones share them.
///
/// Robots would otherwise each work out the same route, at a cost that grows with the square of the
/// swarm. Sharing it tells no robot anything: it follows from the shapes alone.
#[derive(Clone, Debug, Default)]
pub struct SharedRoutes(Arc<Mutex<Known>>);

#[derive(Debug, Default)]
struct Known {
    routes: VecDeque<Arc<Route>>,
    first_trains: Weak<Trains>,
}

impl SharedRoutes {
    pub(crate) fn of(&self, shape: &Shape) -> Arc<Route> {
        let routes = &mut self.known().routes;
        if let Some(known) = routes.iter().find(|route| route.shape() == shape) {
            return Arc::clone(known);
        }
        routes.truncate(ROUTES_KEPT - 1);
        Arc::clone(routes.push_front_mut(walk(shape).into()))
    }

    pub(crate) fn first_trains(&self, old: &Shape, new: &Shape) -> Arc<Trains> {
        let first_trains = &mut self.known().first_trains;
        let known = first_trains.upgrade().filter(|it| it.is_between(old, new));
        let trains = known.unwrap_or_else(|| Trains::first(old, new).into());
        *first_trains = Arc::downgrade(&trains);
        trains
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn walk(shape: &Shape) -> Route {
    let mut memory = Memory::at_entry(&Route::new(shape, Trail::default()).into());
    for _ in 1..shape.node_count() {
        memory.advance_by_default(shape);
    }
    Route::new(shape, memory.trail())
}

#[cfg(test)]
mod tests {
    use sculpt_grid::{Cell, Edit, Gate, Node, Side};

    use super::*;

    #[test]
    fn a_memory_started_part_way_equals_one_that_walked_there() {
        let gate = Gate {
            root: Cell::new(0, 0),
            side: Side::South,
        };
        let block = Shape::new(gate, (0..9).map(|i| Cell::new(i % 3, i / 3))).unwrap();
        let ring = block.edited(Edit::Remove(Cell::new(1, 1))).unwrap();
        let routes = SharedRoutes::default();
        // A robot that entered the other shape leaves that one's route part-way.
        for (shape, entered) in [(&block, &block), (&block, &ring), (&ring, &block)] {
            let mut walked = Memory::at_entry(&routes.of(entered));
            let mut visited = Vec::new();
            for _ in 0..shape.node_count() {
                visited.push(walked.node());
                let started = Memory::at(walked.node(), &routes.of(shape)).unwrap();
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
        assert!(Memory::at(Node::new(2, 2), &routes.of(&ring)).is_none());
    }
}
