//! Algorithms 4 and 5, and destination swaps: the movement-based method.
//!
//! Every robot ahead of the change robot passes back, not only those beside the change, because
//! after a swap a robot's memory describes another route. The robot never needs that memory again,
//! so only the heading is passed.

use sculpt_grid::{Heading, Node, Shape};

use crate::default_behaviour::Memory;
use crate::message::{HeadingCommand, Unicast};

/// What a robot on the interim path has been told about the edge from its node.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Interim {
    /// From the previous robot on this node.
    pub(crate) passed_back: Option<Heading>,
    /// From the change robot, when it is diagonally opposite.
    pub(crate) claimed: Option<Heading>,
}

impl Interim {
    pub(crate) fn heading_known(heading: Heading) -> Self {
        Self {
            passed_back: Some(heading),
            claimed: None,
        }
    }

    /// The heading to take. The change robot's claim overrides a pass-back.
    pub(crate) fn heading(self) -> Option<Heading> {
        self.claimed.or(self.passed_back)
    }

    pub(crate) fn is_swap(self) -> bool {
        self.passed_back.is_some() && self.heading() != self.passed_back
    }
}

/// Tells the robot that will be on `node` in `next_step` to follow this one.
pub(crate) fn pass_back(node: Node, heading: Heading, next_step: u32) -> Unicast {
    Unicast::PassBack(HeadingCommand {
        step: next_step,
        node,
        heading,
    })
}

/// The change robot's heading for `next_step`, for the one robot that could want the same
/// destination. If that robot takes the same heading, the two have swapped destinations.
pub(crate) fn claim(memory: &Memory, shape: &Shape, next_step: u32) -> Option<Unicast> {
    let partner = memory.node().partner();
    let is_on_interim_path = shape.contains(partner.cell()) && !memory.has_visited(partner);
    is_on_interim_path.then(|| {
        Unicast::Claim(HeadingCommand {
            step: next_step,
            node: partner,
            heading: memory.heading(shape),
        })
    })
}
