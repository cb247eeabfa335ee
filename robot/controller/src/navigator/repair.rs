//! The navigator's methods for recovery. Only the guarded protocol calls them.

use sculpt_grid::Node;

use super::{Guidance, Navigator, Phase};
use crate::message::Notice;

impl Navigator {
    pub(crate) fn step(&self) -> u32 {
        self.step
    }

    /// Whether the robot still has a part to play in a change.
    pub(crate) fn is_changing(&self) -> bool {
        matches!(self.phase, Phase::Primary { .. } | Phase::Holding)
            || matches!(
                self.guidance,
                Guidance::ChangeRobot(_) | Guidance::Interim(_)
            )
    }

    /// Whether the robot is due to move, and nobody has passed its heading back.
    pub(crate) fn lacks_pass_back(&self) -> bool {
        let lacks_heading =
            matches!(&self.guidance, Guidance::Interim(interim) if interim.heading().is_none());
        lacks_heading
            && matches!(self.phase, Phase::Flowing)
            && self.node != self.route.shape().gate().exit()
    }

    /// Adopts the shape that results from this change. [`Self::rebuild`] must follow.
    pub(crate) fn skip_to_end_of(&mut self, notice: Notice) {
        if let Phase::Primary { edited, .. } = &self.phase {
            self.route = self.routes.of(edited);
        }
        if notice.change > self.change {
            self.change = notice.change;
            if let Ok(edited) = self.route.shape().edited(notice.edit) {
                self.route = self.routes.of(&edited);
            }
        }
        (self.phase, self.guidance) = (Phase::Flowing, Guidance::Rail);
    }

    /// Resets the state as if the default behaviour had reached `node` by the end of `step`.
    pub(crate) fn rebuild(&mut self, node: Node, step: u32) {
        (self.node, self.step) = (node, step);
        (self.phase, self.guidance) = (Phase::Flowing, Guidance::at(node, &self.route));
    }
}
