//! The keys of the lists: `[[gesture]]`, `[[fault]]` and `[[radio_change]]`.

use sculpt_grid::{Cell, Edit, Node};
use sculpt_model::time::Span;

use crate::fault::EffectDraft;
use crate::kinds::{Coordinates, FileName, Integer, NodeCoordinates, Optional, Rows};
use crate::limits;
use crate::radio_update::UpdateDraft;
use crate::section::{Key, Section};
use crate::shared_keys::DELAY;

pub(super) const STEPS: Integer<u32> = Integer(1..=limits::STEPS);

#[derive(Default)]
pub(crate) struct GestureDraft {
    pub add: Option<Cell>,
    pub remove: Option<Cell>,
    pub turn: Option<Node>,
    pub target_map: Option<String>,
    pub target_file: Option<String>,
    pub width: Option<u32>,
    pub root: Option<Cell>,
    pub step: Option<u32>,
}

impl From<Edit> for GestureDraft {
    fn from(edit: Edit) -> Self {
        let (add, remove) = match edit {
            Edit::Add(cell) => (Some(cell), None),
            Edit::Remove(cell) => (None, Some(cell)),
        };
        Self {
            add,
            remove,
            ..Self::default()
        }
    }
}

impl Section for GestureDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        vec![
            Key::new("add", &mut self.add, Optional(Coordinates)).doc("The box to add."),
            Key::new("remove", &mut self.remove, Optional(Coordinates)).doc("The box to remove."),
            Key::new("turn", &mut self.turn, Optional(NodeCoordinates))
                .doc("The node whose robot the person turns."),
            Key::new("become", &mut self.target_map, Optional(Rows)).doc(
                "A map of a whole shape to reach, whose E is the same box as the first shape's.",
            ),
            Key::new("become_file", &mut self.target_file, Optional(FileName))
                .doc("The same from a file: a map, a picture, or a grid of 0 and 1."),
            Key::new(
                "width",
                &mut self.width,
                Optional(Integer(1..=limits::BOXES)),
            )
            .doc("Boxes across that picture or grid."),
            Key::new("root", &mut self.root, Optional(Coordinates))
                .doc("The root of the shape to reach, if it has no E."),
            Key::new("step", &mut self.step, Optional(Integer(0..=limits::STEPS)))
                .doc("The gesture is not made before this step."),
        ]
    }
}

#[derive(Default)]
pub(crate) struct FaultDraft {
    pub step: Option<u32>,
    pub after: Span,
    pub steps: Option<u32>,
    pub effect: EffectDraft,
}

impl Section for FaultDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        self.effect.keys(vec![
            Key::new("step", &mut self.step, Optional(Integer(0..=limits::STEPS)))
                .doc("The step in which it strikes. Step 0 is the warm-up."),
            Key::new("after", &mut self.after, DELAY).doc("How far into that step."),
            Key::new("steps", &mut self.steps, Optional(STEPS))
                .doc("How long a blackout, partition or freeze lasts."),
        ])
    }
}

#[derive(Default)]
pub(crate) struct RadioChangeDraft {
    pub step: Option<u32>,
    pub after: Span,
    pub update: UpdateDraft,
}

impl Section for RadioChangeDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let mut keys = self.update.keys(vec![
            Key::new("step", &mut self.step, Optional(Integer(0..=limits::STEPS)))
                .doc("The step in which the new settings begin. Step 0 is the warm-up."),
            Key::new("after", &mut self.after, DELAY).doc("How far into that step."),
        ]);
        // Robots cut their fragments to the size that they were told at boot.
        keys.retain(|key| key.name != "max_frame_bytes");
        keys
    }
}
