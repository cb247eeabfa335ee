//! Everything that robots say to each other.

use std::cmp::Reverse;

use sculpt_grid::{Edit, Heading, Node};
use sculpt_link::robot::{FrameKind, RobotId};
use sculpt_link::time::SwarmTime;
use serde::{Deserialize, Serialize};

use crate::memory_message::Trail;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Message {
    Beacon(RobotId, Stamp, Edition),
    Notice(RobotId, Notice),
    Letter(Letter),
    Ack(Address),
}

impl Message {
    pub(crate) fn kind(&self) -> FrameKind {
        match self {
            Self::Beacon(..) => FrameKind::Beacon,
            Self::Notice(..) => FrameKind::Notice,
            Self::Letter(letter) => letter.address().kind,
            Self::Ack(_) => FrameKind::Ack,
        }
    }
}

/// A robot's clock, as it sends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stamp {
    pub(crate) time: SwarmTime,
    /// The robot from whose boot-time clock this time descends.
    pub(crate) lineage: RobotId,
    pub(crate) echo: Option<Echo>,
}

/// How old one neighbour's last stamp looked on arrival: the latency, plus the clocks' difference.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Echo {
    pub(crate) of: RobotId,
    pub(crate) age_us: i64,
}

/// The news of one change.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Notice {
    /// Changes are numbered from 1.
    pub(crate) change: u32,
    pub(crate) edit: Edit,
    /// The first of the four primary steps.
    pub(crate) start: u32,
    /// The step in which to move again, once the memory message has reached the exit.
    pub(crate) resume: Option<u32>,
}

impl Notice {
    pub(crate) fn edition(self) -> Edition {
        Edition {
            change: self.change,
            resumed: self.resume.is_some(),
            start: Reverse(self.start),
        }
    }
}

/// Which notice a robot holds. The greater edition replaces the lesser, so when several robots
/// sense one gesture and name different steps, the earliest wins everywhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Edition {
    change: u32,
    resumed: bool,
    start: Reverse<u32>,
}

/// A message for whichever robot is on a node, repeated until it is acknowledged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Letter {
    Memory {
        change: u32,
        node: Node,
        trail: Trail,
    },
    PassBack(Steer),
    Claim(Steer),
}

impl Letter {
    /// A heading is of use only in the step before the one that it is for.
    pub(crate) fn is_timely(&self, step: u32) -> bool {
        match self {
            Self::Memory { .. } => true,
            Self::PassBack(steer) | Self::Claim(steer) => steer.step == step + 1,
        }
    }

    pub(crate) fn address(&self) -> Address {
        let (kind, occasion, node) = match *self {
            Self::Memory { change, node, .. } => (FrameKind::Memory, change, node),
            Self::PassBack(steer) => (FrameKind::PassBack, steer.step, steer.node),
            Self::Claim(steer) => (FrameKind::Claim, steer.step, steer.node),
        };
        Address {
            kind,
            occasion,
            node,
        }
    }
}

/// In `step`, the robot on `node` should take `heading`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Steer {
    pub(crate) step: u32,
    pub(crate) node: Node,
    pub(crate) heading: Heading,
}

/// Identifies a letter.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Address {
    kind: FrameKind,
    /// The change or the step that it is about.
    occasion: u32,
    node: Node,
}
