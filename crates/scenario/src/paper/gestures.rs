//! From `[[gesture]]` entries to single changes, each legal on the shape that the ones before it leave.

use sculpt_grid::{Cell, Difference, Edit, EditError, Node, Shape};

use super::keys::{Draft, GestureDraft, StationKind};
use super::scenario::{Gesture, takes_reshapes};
use super::schedule::Schedule;
use super::{map, method, shape, station};
use crate::cache::Files;
use crate::error::Problem;
use crate::limits;
use crate::shape_file::Options;
use crate::warnings::Warnings;

/// The gestures, and the most boxes that the shape ever has.
pub(crate) fn resolve(
    draft: &Draft,
    first: &Shape,
    schedule: &Schedule,
    files: &Files,
    warnings: &mut Warnings,
) -> Result<(Vec<Gesture>, u32), Problem> {
    let (mut gestures, mut shape, mut most_boxes) = (Vec::new(), first.clone(), first.box_count());
    let has_bays = draft.station.kind == StationKind::Bays;
    let at_once = method::built_in(draft)
        .is_some_and(|it| takes_reshapes(&it, has_bays, draft.person.gesture));
    for (number, written) in (1..).zip(&draft.gestures) {
        let entry = Entry { number, written };
        let differences = match entry.target(&shape, files, warnings)? {
            Some(target) => entry.differences_to(&target, &shape, at_once, warnings),
            None => vec![entry.single_edit(&shape, draft)?.into()],
        };
        if gestures.len() + differences.len() > limits::LIST_ENTRIES {
            let message = format!(
                "with gesture {number} there would be over {} changes",
                limits::LIST_ENTRIES
            );
            return Err(
                Problem::new(message, "choose a smaller shape, or one more like the last")
                    .at_key(entry.name()),
            );
        }
        let step = written
            .step
            .map(|step| schedule.check_step(&entry.name(), step));
        let mut step = step.transpose()?;
        for difference in differences {
            shape = match difference.edit() {
                Some(edit) => entry.apply(edit, &shape)?,
                None => shape
                    .changed_by(&difference)
                    .expect("a target is a valid shape"),
            };
            most_boxes = most_boxes.max(shape.box_count());
            gestures.push(Gesture {
                difference,
                step: step.take(),
                turn: written.turn,
            });
        }
    }
    Ok((gestures, most_boxes))
}

struct Entry<'a> {
    number: u32,
    written: &'a GestureDraft,
}

impl Entry<'_> {
    fn name(&self) -> String {
        format!("gesture.{}", self.number)
    }

    fn at(&self, key: &str, problem: Problem) -> Problem {
        problem.at_keys([format!("{}.{key}", self.name()), self.name()])
    }

    fn apply(&self, edit: Edit, shape: &Shape) -> Result<Shape, Problem> {
        let refuse = |reason: &str, help: &str| {
            let message = format!("gesture {} cannot {edit}: {reason}", self.number);
            self.at(edit.verb(), Problem::new(message, help))
        };
        let edited = shape
            .edited(edit)
            .map_err(|error| refuse(&error.to_string(), edit_help(error)))?;
        if edited.box_count() > limits::BOXES {
            let help = format!("the limit is {}", limits::BOXES);
            return Err(refuse("the shape would have too many boxes", &help));
        }
        Ok(edited)
    }

    fn single_edit(&self, shape: &Shape, draft: &Draft) -> Result<Edit, Problem> {
        let named = match (self.written.add, self.written.remove) {
            (Some(cell), None) => Some(Edit::Add(cell)),
            (None, Some(cell)) => Some(Edit::Remove(cell)),
            (None, None) => None,
            (Some(_), Some(_)) => return Err(self.not_one_change()),
        };
        match self.written.turn {
            Some(node) => self.offered_on(node, named, shape, draft),
            None => named.ok_or_else(|| self.not_one_change()),
        }
    }

    /// What the robot on `node` takes a turn to mean, which must be the edit `named`, if any is.
    fn offered_on(
        &self,
        node: Node,
        named: Option<Edit>,
        shape: &Shape,
        draft: &Draft,
    ) -> Result<Edit, Problem> {
        let has_room_for = |cell| station::may_have_room_for(draft, shape, cell);
        let reason = match shape.offer(node, has_room_for) {
            Some(offer) if named.is_none_or(|named| named == offer) => return Ok(offer),
            Some(offer) => format!("that would {offer}"),
            None if shape.contains(node.cell()) => "its LED is red".to_owned(),
            None => "that node is not in the shape".to_owned(),
        };
        let message = format!(
            "gesture {} cannot turn the robot on {node}: {reason}",
            self.number
        );
        let help = "a robot adds the box across from it if it can (green), or else removes its own box (blue)";
        Err(self.at("turn", Problem::new(message, help)))
    }

    /// The whole shape that the entry names, moved so that its root is the root of `shape`.
    fn target(
        &self,
        shape: &Shape,
        files: &Files,
        warnings: &mut Warnings,
    ) -> Result<Option<Shape>, Problem> {
        let GestureDraft {
            add,
            remove,
            turn,
            width,
            root,
            ..
        } = *self.written;
        let (gate, is_single) = (shape.gate(), add.or(remove).is_some() || turn.is_some());
        let stray = |key: &str, owner: &str| {
            Err(self.at(
                key,
                Problem::new(format!("`{key}` goes only with {owner}"), "take it out"),
            ))
        };
        let (key, drawn) = match (&self.written.target_map, &self.written.target_file) {
            (_, None) if width.is_some() => return stray("width", "`become_file`"),
            (None, None) if root.is_some() => return stray("root", "`become` or `become_file`"),
            (None, None) => return Ok(None),
            (Some(map), None) if !is_single => ("become", map::read(map, gate.side, root)),
            (None, Some(file)) if !is_single => {
                let options = Options {
                    width,
                    root,
                    ..Options::default()
                };
                (
                    "become_file",
                    shape::from_file(files, file, options, gate.side, &self.name(), warnings),
                )
            }
            _ => return Err(self.not_one_change()),
        };
        let drawn = drawn.map_err(|problem| self.at(key, problem.about(&self.name())))?;
        let from = drawn.gate().root;
        let moved =
            |cell: Cell| Cell::new(cell.x - from.x + gate.root.x, cell.y - from.y + gate.root.y);
        let target = Shape::new(gate, drawn.cells().map(moved));
        Ok(Some(target.expect("a shape stays valid when it is moved")))
    }

    fn differences_to(
        &self,
        target: &Shape,
        shape: &Shape,
        at_once: bool,
        warnings: &mut Warnings,
    ) -> Vec<Difference> {
        if target == shape {
            warnings.push(format!(
                "gesture {} does nothing, because the shape is that already",
                self.number
            ));
        }
        if at_once {
            return Vec::from_iter(shape.difference_to(target));
        }
        let edits = shape.edits_to(target).take(limits::LIST_ENTRIES + 1);
        edits.map(Into::into).collect()
    }

    fn not_one_change(&self) -> Problem {
        let message =
            "a gesture takes one of `add` and `remove`, or `turn`, `become` or `become_file`";
        Problem::new(
            message,
            "give each change its own [[gesture]], as in `add = [2, 1]`",
        )
        .at_key(self.name())
    }
}

fn edit_help(error: EditError) -> &'static str {
    match error {
        EditError::AlreadyIn | EditError::NotIn => {
            "boxes are [x, y], from [0, 0] at the map's bottom left, and earlier gestures count"
        }
        EditError::TouchesNothing => "first add the boxes that lead to it; a corner is not enough",
        EditError::InCorridor => {
            "the straight line out from the gate stays clear: add a box elsewhere"
        }
        EditError::Root => "robots come and go through the root: remove another box",
        EditError::Splits(_) => "first remove the boxes beyond it, or add another way to them",
    }
}
