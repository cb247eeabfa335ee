//! Shapes and gestures drawn from a seed.

use rand::Rng;
use sculpt_grid::{Cell, CellSet, Edit, Gate, Shape, Side};
use sculpt_model::random::Stream;

/// Grows from the root, each time by a box drawn evenly from those that touch the shape. That
/// makes a rough blob, often with holes. Its bottom left is [0, 0], as a map's is.
pub(crate) fn shape(boxes: u32, side: Side, random: &mut Stream) -> Shape {
    let root = Cell::new(0, 0);
    let gate = Gate { root, side };
    let (mut cells, mut frontier) = (Vec::new(), vec![root]);
    let mut seen = CellSet::from_iter([root]);
    for _ in 0..boxes {
        let cell = frontier.swap_remove(random.random_range(0..frontier.len()));
        let around = cell.neighbours().into_iter();
        frontier.extend(around.filter(|&next| !gate.corridor_contains(next) && seen.insert(next)));
        cells.push(cell);
    }

    let west = cells.iter().map(|cell| cell.x).fold(0, i32::min);
    let south = cells.iter().map(|cell| cell.y).fold(0, i32::min);
    let shifted = |cell: Cell| Cell::new(cell.x - west, cell.y - south);
    let root = shifted(root);
    Shape::new(Gate { root, side }, cells.into_iter().map(shifted))
        .expect("it grew side to side, clear of the corridor")
}

/// Additions and removals in turn, so that the size stays steady. Each is drawn evenly from the
/// legal ones.
pub(crate) fn edits(mut shape: Shape, random: &mut Stream) -> impl Iterator<Item = Edit> {
    [true, false].into_iter().cycle().map(move |is_addition| {
        let mut candidates = shape.candidate_edits();
        candidates.retain(|edit| matches!(edit, Edit::Add(_)) == is_addition);
        // Some addition is always legal, and so is undoing the last addition.
        loop {
            let edit = candidates.swap_remove(random.random_range(0..candidates.len()));
            if let Ok(edited) = shape.edited(edit) {
                shape = edited;
                return edit;
            }
        }
    })
}
