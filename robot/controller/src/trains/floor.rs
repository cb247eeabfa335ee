//! The nodes of two shapes together, and how far each is from the new one.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use sculpt_grid::{Heading, Node, Shape};

/// Where robots may be during a reshape.
#[derive(Debug)]
pub(super) struct Floor {
    pub(super) old: Shape,
    pub(super) new: Shape,
    /// The fewest edges from each node to the new shape.
    depths: FxHashMap<Node, u32>,
}

impl Floor {
    pub(super) fn new(old: Shape, new: Shape) -> Self {
        let mut depths = FxHashMap::from_iter(new.nodes().map(|node| (node, 0)));
        let mut frontier = VecDeque::from_iter(new.nodes().map(|node| (node, 0)));
        while let Some((node, depth)) = frontier.pop_front() {
            for before in [Heading::Along, Heading::Across].map(|heading| node.before(heading)) {
                if old.contains(before.cell())
                    && let Entry::Vacant(unknown) = depths.entry(before)
                {
                    frontier.push_back((before, *unknown.insert(depth + 1)));
                }
            }
        }
        Self { old, new, depths }
    }

    /// 0 in the new shape, and None off the floor.
    pub(super) fn depth(&self, node: Node) -> Option<u32> {
        self.depths.get(&node).copied()
    }
}
