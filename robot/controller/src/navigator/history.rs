//! What a robot keeps of the changes that are over.

use std::ops::Range;

use sculpt_grid::Shape;

use crate::quiet_lap::BusySpell;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct History {
    /// How many new shapes the robot has adopted.
    pub(crate) shapes: u32,
    /// The first step after the last change.
    pub(crate) flows_from: u32,
    pub(crate) spell: BusySpell,
}

impl History {
    /// With a change that took these steps, and left this shape.
    pub(crate) fn with_change(self, steps: Range<u32>, shape: &Shape) -> Self {
        Self {
            shapes: self.shapes + 1,
            flows_from: steps.end,
            spell: self.spell.with_change(steps, shape),
        }
    }
}
