//! Whole paths, for the referee and for drawings. A robot steers by its memory instead.

use crate::geometry::{Cell, Heading, Node};
use crate::set::{CellSet, NodeSet};
use crate::shape::Shape;

/// A pseudo-valid path, as the set of box sides that it crosses. Spanning edges come in pairs
/// (Lemma 6), so a side is crossed by both of the nodes that start it, or by neither.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PathEdges {
    crossing: NodeSet,
}

impl PathEdges {
    /// The edges of the shape's preferred path: depth first, with clockwise priority.
    pub fn preferred(shape: &Shape) -> Self {
        let gate = shape.gate();
        let mut edges = Self::default();
        let mut reached = CellSet::from_iter([gate.root]);
        let mut node = gate.entry();
        while node != gate.exit() {
            let beyond = node.across().cell();
            if shape.contains(beyond) && reached.insert(beyond) {
                edges.set(node, Heading::Across);
            }
            node = edges.follow(node);
        }
        edges
    }

    pub fn heading(&self, node: Node) -> Heading {
        if self.crossing.contains(node) {
            Heading::Across
        } else {
            Heading::Along
        }
    }

    pub fn follow(&self, node: Node) -> Node {
        node.next(self.heading(node))
    }

    /// Merges or separates paths (Lemmas 1 and 2) at the side that `node` starts.
    pub fn set(&mut self, node: Node, heading: Heading) {
        for node in [node, node.partner()] {
            match heading {
                Heading::Across => _ = self.crossing.insert(node),
                Heading::Along => self.crossing.remove(node),
            }
        }
    }

    /// How many closed loops run beside the path from the entry to the exit.
    pub fn sub_cycles(&self, shape: &Shape) -> u32 {
        let mut seen = NodeSet::default();
        let mut cycles = 0;
        for mut node in shape.nodes() {
            cycles += u32::from(!seen.contains(node));
            while seen.insert(node) {
                node = self.follow(node);
            }
        }
        cycles - 1
    }

    /// Removes every edge into or out of a box.
    pub fn isolate(&mut self, cell: Cell) {
        for node in cell.nodes() {
            self.set(node, Heading::Along);
        }
    }
}

impl Shape {
    /// The preferred path, from the entry to the exit.
    pub fn path(&self) -> Vec<Node> {
        let (gate, edges) = (self.gate(), PathEdges::preferred(self));
        let onward = |&node: &Node| (node != gate.exit()).then(|| edges.follow(node));
        std::iter::successors(Some(gate.entry()), onward).collect()
    }

    /// The path, with the corridor's node before it and the one after.
    pub fn route(&self) -> Vec<Node> {
        let gate = self.gate();
        [vec![gate.way_in()], self.path(), vec![gate.way_out()]].concat()
    }
}

#[cfg(test)]
mod tests {
    use crate::geometry::{Node, Side};
    use crate::shape::tests::rooted_at_origin;

    #[test]
    fn a_square_is_walked_depth_first_and_clockwise() {
        let square = rooted_at_origin(Side::South, &[[0, 0], [0, 1], [1, 0], [1, 1]]).unwrap();
        #[rustfmt::skip]
        let expected = [
            [0, 0], [0, 1], [0, 2], [0, 3], [1, 3], [2, 3], [3, 3], [3, 2],
            [3, 1], [3, 0], [2, 0], [2, 1], [2, 2], [1, 2], [1, 1], [1, 0],
        ];
        assert_eq!(square.path(), expected.map(Node::from));
    }
}
