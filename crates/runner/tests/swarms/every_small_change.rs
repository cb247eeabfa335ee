//! Every legal change to every small shape, by both methods.

use std::collections::BTreeMap;

use sculpt_grid::{Cell, Edit, Gate, Shape, Side};
use sculpt_model::paper::Method;

use crate::harness::{Run, legal_edits, sculpting};

/// Each choice of root counts as a different shape. Gates on the other sides are only rotations of
/// these.
fn changes_to_shapes_of_up_to(boxes: usize) -> Vec<(Shape, Edit)> {
    let (root, side) = (Cell::new(0, 0), Side::South);
    let mut shapes = vec![Shape::new(Gate { root, side }, [root]).unwrap()];
    let mut changes = Vec::new();
    for _ in 0..boxes {
        let mut larger = BTreeMap::new();
        for shape in shapes {
            for edit in legal_edits(&shape) {
                if let Edit::Add(_) = edit {
                    let grown = shape.edited(edit).unwrap();
                    larger.insert(Vec::from_iter(grown.cells()), grown);
                }
                changes.push((shape.clone(), edit));
            }
        }
        shapes = larger.into_values().collect();
    }
    changes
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
#[ignore = "takes minutes"]
fn up_to_six_boxes_by_communication() {
    all_resolve(6, Method::Communication);
}

#[test]
#[ignore = "takes minutes"]
fn up_to_six_boxes_by_movement() {
    all_resolve(6, Method::Movement);
}
