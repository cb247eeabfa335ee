//! Everything that robots say to each other.

mod bays;
mod beacon;

use sculpt_grid::{Edit, Heading, Node};
use sculpt_model::paper::FrameKind;
use sculpt_model::robot::RobotId;
use sculpt_model::time::SwarmTime;
use serde::{Deserialize, Serialize};

pub(crate) use self::bays::{LogEntry, LogUpdate, PositionReport};
pub(crate) use self::beacon::Beacon;
use crate::trail::Trail;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Message {
    Beacon(Beacon),
    Notice(RobotId, Notice),
    Unicast(Unicast),
    Ack(UnicastId),
    /// With bays, the beacon of a robot outside the shape. It also says in which step the sender's
    /// clock, or one that it has followed, was last in the shape.
    StationBeacon(Beacon, u32),
    Log(LogUpdate),
    PositionReport(PositionReport),
    /// A gridlocked robot's call for those that are held up to back up with it in the next step.
    Retreat,
    /// The beacon of a robot that measures the radio, in the shape or outside it.
    ProbingBeacon(Beacon, Option<u32>, Probe),
}

impl Message {
    pub(crate) fn kind(&self) -> FrameKind {
        match self {
            Self::Beacon(_) | Self::StationBeacon(..) | Self::ProbingBeacon(..) => {
                FrameKind::Beacon
            }
            Self::Notice(..) | Self::Log(_) | Self::Retreat => FrameKind::Notice,
            Self::PositionReport(_) => FrameKind::Position,
            Self::Unicast(unicast) => unicast.id().kind,
            Self::Ack(_) => FrameKind::Ack,
        }
    }
}

/// The sender's clock at the moment that it sends a beacon.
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

/// What a beacon carries so that neighbours can measure the radio. Its times are by the robots' own
/// oscillators, which no correction disturbs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Probe {
    pub(crate) serial: u8,
    pub(crate) node: Node,
    pub(crate) sent_us: i64,
    pub(crate) echoes: [Option<Echo>; 2],
}

/// The announcement of one change to the shape.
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
    /// The notice that abandons this change. Its start is in the past for every robot, and its
    /// version beats every other for the same change.
    pub(crate) fn abandoned(self) -> Self {
        Self {
            start: 0,
            resume: Some(0),
            ..self
        }
    }

    pub(crate) fn version(self) -> NoticeVersion {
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
type VersionParts = (u32, u16, u32);

impl NoticeVersion {
    /// This many tie-breaks fit in the one byte that the codec takes for a number up to 250.
    const TIE_BREAKS: u32 = 125;

    fn new(change: u32, has_resumed: bool, start: u32, tie_break: u32) -> Self {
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
    kind: FrameKind,
    /// The change number of a memory message, or the step of a pass-back or claim.
    change_or_step: u32,
    node: Node,
}
