//! Every legal change to every small shape, by each method.

use std::collections::BTreeMap;

use sculpt_grid::{Cell, Edit, Gate, Shape, Side};
use sculpt_model::paper::Method;

use crate::harness::{Run, changing, legal_edits, sculpting};

/// Each choice of root counts as a different shape. Gates on the other sides are only rotations of
/// these.
fn shapes_of_up_to(boxes: usize) -> Vec<Shape> {
    let (root, side) = (Cell::new(0, 0), Side::South);
    let mut by_size = vec![vec![Shape::new(Gate { root, side }, [root]).unwrap()]];
    while by_size.len() < boxes {
        let mut larger = BTreeMap::new();
        for shape in by_size.last().unwrap() {
            for edit in legal_edits(shape) {
                if let Edit::Add(_) = edit {
                    let grown = shape.edited(edit).unwrap();
                    larger.insert(Vec::from_iter(grown.cells()), grown);
                }
            }
        }
        by_size.push(larger.into_values().collect());
    }
    by_size.concat()
}

fn changes_to_shapes_of_up_to(boxes: usize) -> Vec<(Shape, Edit)> {
    let changes = |shape: Shape| {
        Vec::from_iter(
            legal_edits(&shape)
                .into_iter()
                .map(|it| (shape.clone(), it)),
        )
    };
    shapes_of_up_to(boxes)
        .into_iter()
        .flat_map(changes)
        .collect()
}

/// The number of pairs, and the steps that their changes take after the notice.
fn reshape_all_pairs(boxes: usize) -> (u32, u32) {
    let shapes = shapes_of_up_to(boxes);
    let (mut pairs, mut steps) = (0, 0);
    for (old, new) in shapes
        .iter()
        .flat_map(|old| shapes.iter().map(move |new| (old, new)))
    {
        let Some(difference) = old.difference_to(new) else {
            continue;
        };
        let figures = Run::passing(&changing(old, [difference], Method::Replan))
            .summary
            .figures;
        let change = &figures.changes[0];
        assert_eq!((change.secondary_steps, change.hold_steps), (Some(0), 0));
        pairs += 1;
        steps += change.primary_steps.unwrap();
    }
    (pairs, steps)
}

fn all_resolve(boxes: usize, method: Method) {
    for (shape, edit) in changes_to_shapes_of_up_to(boxes) {
        let run = Run::passing(&sculpting(&shape, &[edit], method.clone()));
        assert!(run.summary.figures.changes[0].resolved_step.is_some());
    }
}

#[test]
fn the_search_leaves_out_no_change() {
    assert_eq!(changes_to_shapes_of_up_to(6).len(), 11_328);
}

#[test]
fn up_to_four_boxes_by_communication() {
    all_resolve(4, Method::Communication);
}

#[test]
fn up_to_four_boxes_by_movement() {
    all_resolve(4, Method::Movement);
}

#[test]
fn up_to_four_boxes_by_replan() {
    all_resolve(4, Method::Replan);
}

/// The totals here and below are those of an independent model of the trains.
#[test]
fn from_any_shape_of_up_to_three_boxes_to_any_other() {
    assert_eq!(reshape_all_pairs(3), (240, 1_426));
}

#[test]
#[ignore = "takes a minute"]
fn from_any_shape_of_up_to_four_boxes_to_any_other() {
    assert_eq!(reshape_all_pairs(4), (3_906, 31_517));
}

#[test]
#[ignore = "takes minutes"]
fn up_to_six_boxes_by_communication() {
    all_resolve(6, Method::Communication);
}

#[test]
#[ignore = "takes minutes"]
fn up_to_six_boxes_by_movement() {
    all_resolve(6, Method::Movement);
}
