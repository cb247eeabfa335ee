//! How a robot that is left outside the shape gets back to it.

use std::collections::VecDeque;
use std::sync::Arc;

use sculpt_grid::Node;
use sculpt_model::paper::SwarmSpec;

use crate::default_behaviour::Memory;
use crate::route::Route;

/// Backing up can take a robot eight edges back, and so into a box of any shape that it knew then.
const ROUTES_REMEMBERED: usize = 10;

#[derive(Clone, Debug)]
pub(super) enum WayBack {
    /// The paper's methods remove one box at a time, so the shape is beside the robot's own box.
    RoundTheBox,
    /// An abandoned reshape can leave many robots many boxes away. Each follows the path of the last
    /// shape that had its box. Shorter ways would merge with each other, and jam.
    ///
    /// The latest route is first.
    FormerPath(VecDeque<Arc<Route>>),
}

impl WayBack {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        match swarm.method.replans() {
            false => Self::RoundTheBox,
            true => Self::FormerPath(VecDeque::new()),
        }
    }

    /// Call whenever the robot's route may have changed.
    pub(super) fn remember(&mut self, route: &Arc<Route>) {
        if let Self::FormerPath(routes) = self
            && routes.front().is_none_or(|last| !Arc::ptr_eq(last, route))
        {
            routes.truncate(ROUTES_REMEMBERED - 1);
            routes.push_front(Arc::clone(route));
        }
    }

    /// `route` is through the present shape.
    pub(super) fn next(&self, from: Node, route: &Route) -> Node {
        if route.shape().contains(from.across().cell()) {
            return from.across();
        }
        let Self::FormerPath(routes) = self else {
            return from.along();
        };
        let by_default = |route: &Arc<Route>| Some(Memory::at(from, route)?.heading(route.shape()));
        let heading = routes.iter().find_map(by_default);
        heading.map_or(from.along(), |heading| from.next(heading))
    }
}
