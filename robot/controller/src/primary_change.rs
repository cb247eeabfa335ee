//! Algorithm 2: the four steps that fill an added box or drain a removed one.
//!
//! Throughout, `shape` is the shape before the change.

use sculpt_grid::{Cell, Edit, Heading, Node, Shape};
use sculpt_model::paper::Role;
use sculpt_model::paper::custom::PathPosition;

use crate::default_behaviour::Memory;

pub(crate) const STEPS: u32 = 4;

pub(crate) fn path_position(memory: &Memory, changed: Cell) -> PathPosition {
    let mut passed = changed
        .approach_nodes()
        .into_iter()
        .filter(|&node| memory.has_visited(node));
    match (passed.next(), passed.next()) {
        (None, _) => PathPosition::Upstream,
        (Some(node), None) if node == memory.node() => PathPosition::AtStartNode,
        _ => PathPosition::Downstream,
    }
}

/// Advances `memory` by one primary step. Returns the destination and role, or None to hold.
pub(crate) fn step(memory: &mut Memory, shape: &Shape, edit: Edit) -> Option<(Node, Role)> {
    match edit {
        Edit::Add(added) => fill(memory, shape, added),
        Edit::Remove(removed) => drain(memory, shape, removed),
    }
}

fn fill(memory: &mut Memory, shape: &Shape, added: Cell) -> Option<(Node, Role)> {
    let (heading, role) = match path_position(memory, added) {
        _ if memory.node().cell() == added => (Heading::Along, Role::Filling),
        PathPosition::Upstream => (memory.heading(shape), Role::Default),
        PathPosition::AtStartNode => (Heading::Across, Role::Filling),
        PathPosition::Downstream => return None,
    };
    Some((memory.advance(heading), role))
}

fn drain(memory: &mut Memory, shape: &Shape, removed: Cell) -> Option<(Node, Role)> {
    if memory.node().cell() == removed {
        // The robot skips the removed box's children. Unless it remembers them as visited, Rule 1
        // could later pull it off the path that the robots ahead of it follow.
        let next = memory.node().next(memory.heading_round_box());
        memory.catch_up(shape, next);
        return Some((next, Role::Draining));
    }
    let past_inflection = removed.nodes().iter().all(|&node| memory.has_visited(node));
    past_inflection.then(|| (memory.advance_by_default(shape), Role::Default))
}

/// The edge that the interim path takes from a robot's node, after the four steps.
pub(crate) fn interim_heading(memory: &Memory, shape: &Shape, edit: Edit) -> Heading {
    let node = memory.node();
    match edit {
        Edit::Add(added) if node.cell() == added => memory.heading_round_box(),
        Edit::Add(added) if path_position(memory, added) == PathPosition::AtStartNode => {
            Heading::Across
        }
        Edit::Remove(removed) if node.across().cell() == removed => Heading::Along,
        _ => memory.heading(shape),
    }
}
