//! Choosing edits: the one that turning a robot asks for, and the fewest that lead to a new shape.

use rustc_hash::FxHashMap;

use crate::difference::Edit;
use crate::geometry::{Cell, Node};
use crate::set::CellSet;
use crate::shape::Shape;

impl Shape {
    pub fn can_remove(&self, cell: Cell) -> bool {
        let cut_boxes = || self.known_cut_boxes().get_or_init(|| cut_boxes(self));
        self.contains(cell)
            && cell != self.gate().root
            && (has_bypass(self, cell) || !cut_boxes().contains(cell))
    }

    /// What turning the robot on `node` asks for: to add the box across from it if that can be
    /// done, or else to remove its own. Every legal edit is offered on some node.
    pub fn offer(&self, node: Node, has_room_for: impl Fn(Cell) -> bool) -> Option<Edit> {
        let (own, across) = (node.cell(), node.across().cell());
        if !self.contains(own) {
            None
        } else if !self.contains(across)
            && !self.gate().corridor_contains(across)
            && has_room_for(across)
        {
            Some(Edit::Add(across))
        } else {
            self.can_remove(own).then_some(Edit::Remove(own))
        }
    }

    /// The fewest legal edits that turn this shape into `target`, which must have the same gate.
    /// Removals come as early as they can, so that the shape needs few robots on the way.
    pub fn edits_to(&self, target: &Self) -> impl Iterator<Item = Edit> {
        assert_eq!(self.gate(), target.gate(), "a shape keeps its gate");
        let mut shape = self.clone();
        std::iter::from_fn(move || {
            let is_spare = |&cell: &Cell| !target.contains(cell) && shape.can_remove(cell);
            let is_next = |&cell: &Cell| !shape.contains(cell) && shape.touches(cell);
            let removal = shape.cells().find(is_spare).map(Edit::Remove);
            let edit = removal.or_else(|| target.cells().find(is_next).map(Edit::Add))?;
            shape = shape.edited(edit).expect("only legal edits are chosen");
            Some(edit)
        })
    }
}

/// Whether the box's neighbours are joined to each other through the boxes at its corners.
fn has_bypass(shape: &Shape, cell: Cell) -> bool {
    let sides = cell.neighbours();
    let is_joined_to_next = |&i: &usize| {
        let corner = sides[i].neighbours()[(i + 1) % 4];
        [sides[i], corner, sides[(i + 1) % 4]]
            .into_iter()
            .all(|cell| shape.contains(cell))
    };
    let neighbours = sides
        .into_iter()
        .filter(|&side| shape.contains(side))
        .count();
    neighbours <= 1 + (0..4).filter(is_joined_to_next).count()
}

/// The boxes, apart from the root, whose loss would split the shape (Hopcroft and Tarjan).
fn cut_boxes(shape: &Shape) -> CellSet {
    struct Visit {
        cell: Cell,
        sides_tried: usize,
        /// The least depth that can be reached from this box's subtree in one step.
        lowest: usize,
    }
    let visit = |cell, depth| Visit {
        cell,
        sides_tried: 0,
        lowest: depth,
    };

    let root = shape.gate().root;
    let (mut depths, mut cuts) = (FxHashMap::from_iter([(root, 0)]), CellSet::default());
    let mut stack = vec![visit(root, 0)];
    while let Some(mut top) = stack.pop() {
        let depth = stack.len();
        if let Some(&next) = top.cell.neighbours().get(top.sides_tried) {
            top.sides_tried += 1;
            let known = depths.get(&next).copied();
            top.lowest = top.lowest.min(known.unwrap_or(depth));
            stack.push(top);
            if known.is_none() && shape.contains(next) {
                depths.insert(next, depth + 1);
                stack.push(visit(next, depth + 1));
            }
        } else if let Some(parent) = stack.last_mut() {
            parent.lowest = parent.lowest.min(top.lowest);
            if top.lowest + 1 >= depth && parent.cell != root {
                cuts.insert(parent.cell);
            }
        }
    }
    cuts
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::geometry::Side;
    use crate::shape::tests::rooted_at_origin;

    /// Every shape within `width` by `height` boxes that has its root in the corner.
    fn shapes(width: i32, height: i32) -> Vec<Shape> {
        let shape = |bits: i32| {
            let cells = (0..width * height).filter(|i| bits >> i & 1 == 1);
            rooted_at_origin(
                Side::South,
                &Vec::from_iter(cells.map(|i| [i % width, i / width])),
            )
            .ok()
        };
        (0..1 << (width * height)).filter_map(shape).collect()
    }

    #[test]
    fn robots_offer_every_legal_edit_and_no_other() {
        for shape in shapes(4, 3) {
            let nodes = shape.cells().flat_map(Cell::nodes);
            let offered = BTreeSet::from_iter(nodes.filter_map(|node| shape.offer(node, |_| true)));
            let candidates = shape.candidate_edits().into_iter();
            let legal = BTreeSet::from_iter(candidates.filter(|&edit| shape.edited(edit).is_ok()));
            assert_eq!(offered, legal, "{shape:?}");
        }
    }

    #[test]
    fn any_shape_becomes_any_other_with_one_edit_for_each_box_that_differs() {
        let shapes = shapes(3, 3);
        for (from, to) in shapes
            .iter()
            .flat_map(|from| shapes.iter().map(move |to| (from, to)))
        {
            let edits = Vec::from_iter(from.edits_to(to));
            let reached = edits
                .iter()
                .fold(from.clone(), |shape, &edit| shape.edited(edit).unwrap());
            assert_eq!(reached, *to);
            let [a, b] = [from, to].map(|shape| BTreeSet::from_iter(shape.cells()));
            assert_eq!(edits.len(), a.symmetric_difference(&b).count());
        }
    }
}
