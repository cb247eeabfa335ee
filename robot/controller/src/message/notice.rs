//! The notice of a change, and the version that ranks it.

use sculpt_grid::Difference;
use serde::{Deserialize, Serialize};

/// The announcement of one change to the shape.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Notice {
    /// Changes are numbered from 1.
    pub(crate) change: u32,
    pub(crate) difference: Difference,
    /// The first step of the primary change, or of the trains.
    pub(crate) start: u32,
    /// The step in which to move again, once the memory message has reached the exit.
    pub(crate) resume: Option<u32>,
}

impl Notice {
    /// The notice that abandons this change. Its start is in the past for every robot, and its
    /// version beats every other for the same change.
    pub(crate) fn abandoned(&self) -> Self {
        Self {
            start: 0,
            resume: Some(0),
            ..self.clone()
        }
    }

    pub(crate) fn is_abandoned(&self) -> bool {
        (self.start, self.resume) == (0, Some(0))
    }

    pub(crate) fn version(&self) -> NoticeVersion {
        NoticeVersion::new(self.change, self.resume.is_some(), self.start, 0)
    }
}

/// Identifies and ranks notices. The greater version replaces the lesser, so when several robots
/// sense one gesture and propose different start steps, the earliest wins everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "VersionParts", into = "VersionParts")]
pub(crate) struct NoticeVersion {
    change: u32,
    /// Whether it has resumed, its start inverted, and its tie-break. Every beacon is compared, and
    /// one number compares faster than three.
    rank: u64,
}

/// The change; twice the tie-break, plus one if it has resumed; and the start.
pub(super) type VersionParts = (u32, u16, u32);

impl NoticeVersion {
    /// This many tie-breaks fit in the one byte that the codec takes for a number up to 250.
    const TIE_BREAKS: u32 = 125;

    pub(super) fn new(change: u32, has_resumed: bool, start: u32, tie_break: u32) -> Self {
        let tie_break = (tie_break % Self::TIE_BREAKS) as u16;
        (change, tie_break << 1 | u16::from(has_resumed), start).into()
    }
}

impl Default for NoticeVersion {
    fn default() -> Self {
        Self::new(0, false, 0, 0)
    }
}

impl From<VersionParts> for NoticeVersion {
    #[inline(always)]
    fn from((change, flags, start): VersionParts) -> Self {
        let rank = u64::from(flags & 1) << 48 | u64::from(!start) << 16 | u64::from(flags >> 1);
        Self { change, rank }
    }
}

impl From<NoticeVersion> for VersionParts {
    #[inline(always)]
    fn from(NoticeVersion { change, rank }: NoticeVersion) -> Self {
        (
            change,
            (rank as u16) << 1 | (rank >> 48) as u16,
            !((rank >> 16) as u32),
        )
    }
}
