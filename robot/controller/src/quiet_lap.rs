//! The replan method's quiet lap, which lets every robot reach a charger however long a person sculpts.
//!
//! Any change can send a robot back to an earlier part of the path. So robots take gestures for one
//! lap from the first change. They then show red until all who were in the shape have flowed out of it.

use std::ops::Range;

use sculpt_grid::Shape;

/// The changes since the shape last emptied of all the robots that were in it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BusySpell {
    first_step: u32,
    /// The step by which that will have happened again, unless another change comes first.
    renewed_in: u32,
}

impl BusySpell {
    /// With a change that took these steps, and left this shape.
    pub(crate) fn with_change(self, steps: Range<u32>, shape: &Shape) -> Self {
        let continues = steps.start <= self.renewed_in;
        Self {
            first_step: if continues {
                self.first_step
            } else {
                steps.start
            },
            renewed_in: steps.end.saturating_add(shape.node_count() - 1),
        }
    }

    /// Whether a gesture must not be made at the end of `step`. A lap has `lap` steps.
    pub(crate) fn needs_quiet(self, step: u32, lap: u32) -> bool {
        (self.first_step.saturating_add(lap)..self.renewed_in).contains(&step)
    }
}
