//! The messages of the secondary changes, as they go on the air.

use sculpt_grid::{Heading, Node};
use sculpt_model::Payload;
use sculpt_model::paper::FrameKind;
use sculpt_model::robot::RobotId;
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
    /// Its sender and serial number tell a repeat from a new message.
    Custom {
        from: RobotId,
        serial: u16,
        datagram: Datagram,
    },
}

impl Unicast {
    pub(crate) fn address(&self) -> Address {
        match *self {
            Self::Memory { change, node, .. } => Address::Holding { change, node },
            Self::PassBack(command) | Self::Claim(command) => Address::Moving {
                next_step: command.step,
                node: command.node,
            },
            Self::Custom { ref datagram, .. } => datagram.to,
        }
    }

    /// The paper's methods never have more than one message to get across.
    pub(crate) fn supersedes_others(&self) -> bool {
        !matches!(self, Self::Custom { .. })
    }

    pub(crate) fn id(&self) -> UnicastId {
        let (kind, number, node) = match *self {
            Self::Memory { change, node, .. } => (FrameKind::Memory, change, node),
            Self::PassBack(command) => (FrameKind::PassBack, command.step, command.node),
            Self::Claim(command) => (FrameKind::Claim, command.step, command.node),
            Self::Custom { from, serial, .. } => {
                let in_place_of_node = Node::new(from.0.into(), 0);
                (FrameKind::Custom, serial.into(), in_place_of_node)
            }
        };
        UnicastId { kind, number, node }
    }
}

/// A message whose bytes only its method can read. By itself, it is sent once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Datagram {
    pub(crate) to: Address,
    pub(crate) bytes: Payload,
}

/// Whom a method's message is for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Address {
    /// Every robot in range that has begun this change.
    Everyone { change: u32 },
    /// The robot that stands on `node` in the hold of this change.
    Holding { change: u32, node: Node },
    /// The robot that will begin `next_step` on `node`.
    Moving { next_step: u32, node: Node },
}

impl Address {
    /// Whether a message is still worth sending in `step`.
    pub(crate) fn is_timely(self, step: u32) -> bool {
        match self {
            Self::Everyone { .. } | Self::Holding { .. } => true,
            Self::Moving { next_step, .. } => next_step == step + 1,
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
    /// The change number of a memory message, the step of a pass-back or claim, or the serial
    /// number of a custom message.
    number: u32,
    /// Where it was sent. For a custom message, `x` is its sender's id instead.
    node: Node,
}
