//! Valid shapes, and the changes that keep them valid.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use serde::{Deserialize, Serialize};

use crate::difference::{Difference, Edit, Reshape};
use crate::geometry::{Cell, Node, Side};
use crate::set::CellSet;

/// The side of the root box through which robots come and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Gate {
    pub root: Cell,
    pub side: Side,
}

impl Gate {
    pub fn exit(self) -> Node {
        self.root.corner(self.side)
    }

    pub fn entry(self) -> Node {
        self.exit().along()
    }

    /// The corridor's node from which a robot drives to the entry.
    pub fn way_in(self) -> Node {
        self.entry().toward(self.side, 1)
    }

    /// The corridor's node to which a robot drives from the exit.
    pub fn way_out(self) -> Node {
        self.exit().across()
    }

    /// Whether `cell` is on the straight run of boxes that leads out from the gate.
    pub fn corridor_contains(self, cell: Cell) -> bool {
        let (dx, dy) = self.side.unit();
        let (dx, dy) = (i64::from(dx), i64::from(dy));
        let x = i64::from(cell.x) - i64::from(self.root.x);
        let y = i64::from(cell.y) - i64::from(self.root.y);
        x * dy == y * dx && x * dx + y * dy > 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ShapeError {
    #[error("the root box is not in the shape")]
    RootMissing,
    #[error("box {0} is not joined to the root")]
    Disconnected(Cell),
    #[error("box {0} blocks the corridor")]
    BlockedCorridor(Cell),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EditError {
    #[error("the box is already in the shape")]
    AlreadyIn,
    #[error("the box is not in the shape")]
    NotIn,
    #[error("the box shares no side with the shape")]
    TouchesNothing,
    #[error("the box is in the corridor")]
    InCorridor,
    #[error("the box is the root")]
    Root,
    #[error("it would split the shape, cutting off box {0}")]
    Splits(Cell),
}

/// Boxes joined side to side, with a gate whose corridor is clear.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "(Gate, Vec<Cell>)", into = "(Gate, Vec<Cell>)")]
pub struct Shape {
    gate: Gate,
    boxes: Arc<Boxes>,
}

/// What the copies of a shape share. Every robot holds a copy and asks it the same questions, so
/// each search of the boxes is made once.
#[derive(Debug)]
struct Boxes {
    cells: CellSet,
    count: u32,
    depth: OnceLock<u32>,
    cut_boxes: OnceLock<CellSet>,
    last_change: Mutex<Option<(Difference, Weak<Boxes>)>>,
}

impl Boxes {
    fn new(cells: CellSet) -> Arc<Self> {
        Arc::new(Self {
            count: cells.len() as u32,
            cells,
            depth: OnceLock::new(),
            cut_boxes: OnceLock::new(),
            last_change: Mutex::default(),
        })
    }
}

impl PartialEq for Boxes {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.count == other.count && self.cells == other.cells)
    }
}

impl Eq for Boxes {}

impl Shape {
    pub fn new(gate: Gate, cells: impl IntoIterator<Item = Cell>) -> Result<Self, ShapeError> {
        let shape = Self {
            gate,
            boxes: Boxes::new(cells.into_iter().collect()),
        };
        if !shape.contains(gate.root) {
            return Err(ShapeError::RootMissing);
        }
        if let Some(cell) = shape.stranded_cell() {
            return Err(ShapeError::Disconnected(cell));
        }
        if let Some(cell) = shape.cells().find(|&cell| gate.corridor_contains(cell)) {
            return Err(ShapeError::BlockedCorridor(cell));
        }
        Ok(shape)
    }

    pub fn gate(&self) -> Gate {
        self.gate
    }

    pub fn contains(&self, cell: Cell) -> bool {
        self.boxes.cells.contains(cell)
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        self.boxes.cells.iter()
    }

    /// Box by box, and not in the order of the path.
    pub fn nodes(&self) -> impl Iterator<Item = Node> + '_ {
        self.cells().flat_map(Cell::nodes)
    }

    pub fn box_count(&self) -> u32 {
        self.boxes.count
    }

    /// The length of the path, and the number of robots that fill the shape.
    pub fn node_count(&self) -> u32 {
        4 * self.box_count()
    }

    /// The most sides that must be crossed to reach a box from the root.
    pub fn depth(&self) -> u32 {
        *self.boxes.depth.get_or_init(|| self.flood().1)
    }

    /// The shape after `edit`.
    pub fn edited(&self, edit: Edit) -> Result<Self, EditError> {
        self.recall_or(&edit.into(), || self.edited_afresh(edit))
    }

    /// None if the difference is from another shape, or leaves no valid one.
    pub fn changed_by(&self, difference: &Difference) -> Option<Self> {
        match difference {
            Difference::Edit(edit) => self.edited(*edit).ok(),
            Difference::Reshape(reshape) => {
                let afresh = || self.reshaped_afresh(reshape).ok_or(());
                self.recall_or(difference, afresh).ok()
            }
        }
    }

    /// The one change that turns this shape into `target`. None if the two are the same.
    pub fn difference_to(&self, target: &Self) -> Option<Difference> {
        let only_in = |one: &Self, other: &Self| {
            CellSet::from_iter(one.cells().filter(|&cell| !other.contains(cell)))
        };
        let (added, removed) = (only_in(target, self), only_in(self, target));
        let difference = Difference::Reshape(Reshape { added, removed }.into());
        match difference.edits()[..] {
            [] => None,
            [edit] => Some(edit.into()),
            _ => Some(difference),
        }
    }

    fn recall_or<E>(
        &self,
        difference: &Difference,
        afresh: impl FnOnce() -> Result<Self, E>,
    ) -> Result<Self, E> {
        let last_change = self.boxes.last_change.lock();
        let mut last_change = last_change.unwrap_or_else(PoisonError::into_inner);
        if let Some((last, result)) = &*last_change
            && last == difference
            && let Some(boxes) = result.upgrade()
        {
            return Ok(Self { boxes, ..*self });
        }
        let shape = afresh()?;
        *last_change = Some((difference.clone(), Arc::downgrade(&shape.boxes)));
        Ok(shape)
    }

    fn reshaped_afresh(&self, Reshape { added, removed }: &Reshape) -> Option<Self> {
        let fits = added.iter().all(|cell| !self.contains(cell))
            && removed.iter().all(|cell| self.contains(cell));
        let kept = self.cells().filter(|&cell| !removed.contains(cell));
        let shape = Self::new(self.gate, kept.chain(added.iter())).ok()?;
        (fits && shape != *self).then_some(shape)
    }

    fn edited_afresh(&self, edit: Edit) -> Result<Self, EditError> {
        let mut cells = self.boxes.cells.clone();
        match edit {
            Edit::Add(cell) if self.contains(cell) => return Err(EditError::AlreadyIn),
            Edit::Add(cell) if self.gate.corridor_contains(cell) => {
                return Err(EditError::InCorridor);
            }
            Edit::Add(cell) if !self.touches(cell) => return Err(EditError::TouchesNothing),
            Edit::Add(cell) => _ = cells.insert(cell),
            Edit::Remove(cell) if !self.contains(cell) => return Err(EditError::NotIn),
            Edit::Remove(cell) if cell == self.gate.root => return Err(EditError::Root),
            Edit::Remove(cell) => cells.remove(cell),
        }
        let boxes = Boxes::new(cells);
        let shape = Self { boxes, ..*self };
        if let Edit::Remove(_) = edit
            && let Some(stranded) = shape.stranded_cell()
        {
            return Err(EditError::Splits(stranded));
        }
        Ok(shape)
    }

    /// Every addition beside the shape and every removal from it, legal or not.
    pub fn candidate_edits(&self) -> Vec<Edit> {
        let around = self.cells().flat_map(Cell::neighbours);
        let rim: CellSet = around.filter(|&cell| !self.contains(cell)).collect();
        let removals = self.cells().map(Edit::Remove);
        rim.iter().map(Edit::Add).chain(removals).collect()
    }

    /// The boxes whose loss would split the shape, once they have been searched for.
    pub(crate) fn known_cut_boxes(&self) -> &OnceLock<CellSet> {
        &self.boxes.cut_boxes
    }

    pub(crate) fn touches(&self, cell: Cell) -> bool {
        cell.neighbours().into_iter().any(|c| self.contains(c))
    }

    fn stranded_cell(&self) -> Option<Cell> {
        let (reached, _) = self.flood();
        self.cells().find(|&cell| !reached.contains(cell))
    }

    /// The boxes joined to the root, and the depth of the farthest.
    fn flood(&self) -> (CellSet, u32) {
        let mut reached = CellSet::from_iter([self.gate.root]);
        let mut ring = vec![self.gate.root];
        let mut depth = 0;
        loop {
            let around = ring.into_iter().flat_map(Cell::neighbours);
            ring = around
                .filter(|&cell| self.contains(cell) && reached.insert(cell))
                .collect();
            if ring.is_empty() {
                return (reached, depth);
            }
            depth += 1;
        }
    }
}

impl TryFrom<(Gate, Vec<Cell>)> for Shape {
    type Error = ShapeError;

    fn try_from((gate, cells): (Gate, Vec<Cell>)) -> Result<Self, ShapeError> {
        Self::new(gate, cells)
    }
}

impl From<Shape> for (Gate, Vec<Cell>) {
    fn from(shape: Shape) -> Self {
        (shape.gate, shape.cells().collect())
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    pub(crate) fn rooted_at_origin(side: Side, cells: &[[i32; 2]]) -> Result<Shape, ShapeError> {
        let root = Cell::new(0, 0);
        Shape::new(Gate { root, side }, cells.iter().map(|&cell| cell.into()))
    }

    #[test]
    fn copies_share_an_edit_and_are_not_confused_by_another() {
        let shape = rooted_at_origin(Side::South, &[[0, 0], [1, 0]]).unwrap();
        let [add, remove] = [Edit::Add(Cell::new(2, 0)), Edit::Remove(Cell::new(1, 0))];
        let [first, second] = [shape.clone(), shape.clone()].map(|it| it.edited(add).unwrap());
        assert!(Arc::ptr_eq(&first.boxes, &second.boxes));
        assert_eq!((first.box_count(), first.depth()), (3, 2));
        assert_eq!(shape.edited(remove).unwrap().box_count(), 1);
        assert_eq!(shape.edited(add), Ok(first));
    }

    #[test]
    fn an_invalid_shape_names_the_box_at_fault() {
        let corner_to_corner = rooted_at_origin(Side::South, &[[0, 0], [1, 1]]);
        assert_eq!(
            corner_to_corner,
            Err(ShapeError::Disconnected([1, 1].into()))
        );
        let hook = rooted_at_origin(Side::East, &[[0, 0], [0, 1], [1, 1], [2, 1], [2, 0]]);
        assert_eq!(hook, Err(ShapeError::BlockedCorridor([2, 0].into())));
        assert_eq!(
            rooted_at_origin(Side::East, &[]),
            Err(ShapeError::RootMissing)
        );
    }

    #[test]
    fn an_illegal_edit_says_why() {
        let bar = rooted_at_origin(Side::South, &[[0, 0], [1, 0], [2, 0]]).unwrap();
        let add = |x, y| bar.edited(Edit::Add(Cell::new(x, y)));
        let remove = |x, y| bar.edited(Edit::Remove(Cell::new(x, y)));
        assert_eq!(add(1, 0), Err(EditError::AlreadyIn));
        assert_eq!(add(0, -1), Err(EditError::InCorridor));
        assert_eq!(add(3, 1), Err(EditError::TouchesNothing));
        assert_eq!(remove(5, 5), Err(EditError::NotIn));
        assert_eq!(remove(0, 0), Err(EditError::Root));
        assert_eq!(remove(1, 0), Err(EditError::Splits(Cell::new(2, 0))));
        assert_eq!(add(1, -1).unwrap().box_count(), 4);
        assert_eq!(remove(2, 0).unwrap().depth(), 1);
    }
}
