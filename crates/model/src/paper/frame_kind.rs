//! The kinds of frame that the paper's robots send, and how a long message is split over several.

use serde::{Deserialize, Serialize};

use crate::payload::Payload;
use crate::robot::{Frame, FrameLabel};

/// A fragment starts with a marker byte, and then its sender, serial number, count and index as 16
/// bits each.
pub const FRAGMENT_HEADER_BYTES: usize = 9;

/// How much of a message one fragment carries.
pub fn fragment_bytes(max_frame_bytes: u16) -> usize {
    usize::from(max_frame_bytes)
        .saturating_sub(FRAGMENT_HEADER_BYTES)
        .max(1)
}

/// Acknowledgements carry one, so the order of the variants is part of every digest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FrameKind {
    Beacon,
    Notice,
    Memory,
    PassBack,
    Claim,
    Ack,
    /// With bays, where a robot outside the shape is and where it goes next.
    Position,
    /// Whatever a custom method sends.
    Custom,
}

impl FrameKind {
    pub const ALL: [Self; 8] = [
        Self::Beacon,
        Self::Notice,
        Self::Memory,
        Self::PassBack,
        Self::Claim,
        Self::Ack,
        Self::Position,
        Self::Custom,
    ];

    pub fn label(self) -> FrameLabel {
        FrameLabel(self as u8)
    }

    /// Whether robots send it all the time, and not because of a change.
    pub fn is_routine(self) -> bool {
        matches!(self, Self::Beacon | Self::Position)
    }

    /// A routine frame can wait until its receivers wake for some other reason.
    pub fn frame(self, bytes: Payload) -> Frame {
        Frame {
            label: self.label(),
            is_urgent: !self.is_routine(),
            bytes,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Beacon => "beacon",
            Self::Notice => "notice",
            Self::Memory => "memory",
            Self::PassBack => "pass_back",
            Self::Claim => "claim",
            Self::Ack => "ack",
            Self::Position => "position",
            Self::Custom => "custom",
        }
    }
}
