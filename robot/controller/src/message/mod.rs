//! Everything that robots say to each other.

mod bays;
mod beacon;
mod notice;
mod unicast;

use sculpt_model::paper::FrameKind;
use sculpt_model::robot::RobotId;
use serde::{Deserialize, Serialize};

pub(crate) use self::bays::{LogEntry, LogUpdate, PositionReport};
pub(crate) use self::beacon::{Beacon, Echo, Probe, Stamp};
pub(crate) use self::notice::{Notice, NoticeVersion};
pub(crate) use self::unicast::{Address, Datagram, HeadingCommand, Unicast, UnicastId};

/// The order of the variants is part of every digest.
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
    Datagram(Datagram),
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
            Self::Datagram(_) => FrameKind::Custom,
        }
    }

    /// None unless it is a method's.
    pub(crate) fn address(&self) -> Option<Address> {
        match self {
            Self::Unicast(unicast) => Some(unicast.address()),
            Self::Datagram(datagram) => Some(datagram.to),
            _ => None,
        }
    }

    pub(crate) fn as_unicast(&self) -> Option<&Unicast> {
        match self {
            Self::Unicast(unicast) => Some(unicast),
            _ => None,
        }
    }
}
