//! The messages of the secondary changes, as they go on the air.

use sculpt_grid::{Heading, Node};
use sculpt_model::paper::FrameKind;
use serde::{Deserialize, Serialize};

use crate::trail::Trail;

/// A message for whichever robot is on a node, repeated until it is acknowledged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Unicast {
    Memory {
        change: u32,
        node: Node,
        trail: Trail,
    },
    PassBack(HeadingCommand),
    Claim(HeadingCommand),
}

impl Unicast {
    /// Whether this is for the robot that ends `step` on `node`. `held_for` is the change for which
    /// that robot is holding, if any.
    pub(crate) fn is_for(&self, node: Node, step: u32, held_for: Option<u32>) -> bool {
        let is_current = match self {
            Self::Memory { change, .. } => held_for == Some(*change),
            Self::PassBack(_) | Self::Claim(_) => self.is_timely(step),
        };
        is_current && self.id().node == node
    }

    /// Whether this is still worth sending in `step`. A heading is useful only in the step before
    /// the one that it applies to.
    pub(crate) fn is_timely(&self, step: u32) -> bool {
        match self {
            Self::Memory { .. } => true,
            Self::PassBack(command) | Self::Claim(command) => command.step == step + 1,
        }
    }

    pub(crate) fn id(&self) -> UnicastId {
        let (kind, change_or_step, node) = match *self {
            Self::Memory { change, node, .. } => (FrameKind::Memory, change, node),
            Self::PassBack(command) => (FrameKind::PassBack, command.step, command.node),
            Self::Claim(command) => (FrameKind::Claim, command.step, command.node),
        };
        UnicastId {
            kind,
            change_or_step,
            node,
        }
    }
}

/// In `step`, the robot on `node` should take `heading`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct HeadingCommand {
    pub(crate) step: u32,
    pub(crate) node: Node,
    pub(crate) heading: Heading,
}

/// Identifies a unicast in its acknowledgement.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct UnicastId {
    pub(super) kind: FrameKind,
    /// The change number of a memory message, or the step of a pass-back or claim.
    change_or_step: u32,
    node: Node,
}
