//! Algorithm 3: the memory message, a virtual robot that walks the new preferred path.

use std::sync::Arc;

use sculpt_grid::{Node, Shape};

use crate::default_behaviour::Memory;
use crate::message::Unicast;
use crate::route::Route;
use crate::trail::Trail;

/// The message for the next robot on the path. None at the exit, where the message ends.
pub(crate) fn forward(memory: &Memory, shape: &Shape, change: u32) -> Option<Unicast> {
    let heading = memory.heading(shape);
    let mut trail = memory.trail();
    trail.push(heading);
    (memory.node() != shape.gate().exit()).then(|| Unicast::Memory {
        change,
        node: memory.node().next(heading),
        trail,
    })
}

/// The memory that the robot on `node` takes from a message. None if `trail` ends elsewhere.
pub(crate) fn receive(trail: &Trail, route: &Arc<Route>, node: Node) -> Option<Memory> {
    // Replaying the trail at every hop would cost the square of the path's length.
    if let Some(memory) = Memory::at(node, route).filter(|it| it.trail() == *trail) {
        return Some(memory);
    }
    let mut memory = Memory::at_entry(route);
    for heading in trail.headings().take(route.shape().node_count() as usize) {
        memory.advance(heading);
    }
    (memory.node() == node).then_some(memory)
}
