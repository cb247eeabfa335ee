//! The whole shapes that a seed asks the replan method for.

use rand::Rng;
use rand::seq::IndexedRandom;
use sculpt_grid::{Cell, Edit, Gate, Shape};
use sculpt_model::random::Stream;
use sculpt_scenario::paper::Gesture;

/// Gestures that lead from `first` to shapes of up to one box more. About a quarter change one box.
pub(super) fn gestures(first: &Shape, count: u32, random: &mut Stream) -> Vec<Gesture> {
    let (mut shape, most_boxes) = (first.clone(), first.box_count() + 1);
    let mut gestures = Vec::new();
    while gestures.len() < count as usize {
        let target = match random.random_ratio(1, 4) {
            true => edited(&shape, |_| true, random).0,
            false => grown(first.gate(), random.random_range(1..=most_boxes), random),
        };
        if target.box_count() <= most_boxes {
            gestures.extend(shape.difference_to(&target).map(Gesture::new));
            shape = target;
        }
    }
    gestures
}

/// Half of its boxes grow from the one before. Such arms leave robots far from the next shape.
fn grown(gate: Gate, boxes: u32, random: &mut Stream) -> Shape {
    let mut shape = Shape::new(gate, [gate.root]).expect("the root alone is a shape");
    let mut last = gate.root;
    for _ in 1..boxes {
        let around = last.neighbours();
        let is_free = |&cell: &Cell| !shape.contains(cell) && !gate.corridor_contains(cell);
        let extends_arm = random.random() && around.iter().any(is_free);
        let is_wanted =
            |edit| matches!(edit, Edit::Add(it) if !extends_arm || around.contains(&it));
        (shape, last) = edited(&shape, is_wanted, random);
    }
    shape
}

/// The shape after one of the legal edits that are wanted, and the box that changes.
fn edited(shape: &Shape, is_wanted: impl Fn(Edit) -> bool, random: &mut Stream) -> (Shape, Cell) {
    let mut edits = shape.candidate_edits();
    edits.retain(|&edit| is_wanted(edit) && shape.edited(edit).is_ok());
    let edit = *edits.choose(random).expect("a box can always be added");
    (shape.edited(edit).expect("it is legal"), edit.cell())
}
