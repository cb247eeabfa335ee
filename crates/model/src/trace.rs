//! What the world can tell of single frames and links, if it is asked to watch them.

use serde::{Deserialize, Serialize};

use crate::payload::Payload;
use crate::robot::{FrameLabel, RobotId};
use crate::signal::Rssi;
use crate::time::TrueTime;
use crate::traffic::LossCause;

/// Watching changes nothing that happens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Watch {
    pub frames: bool,
    pub links: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Watched {
    /// Those whose every fate has become certain since the last report, in the order that they went
    /// on the air.
    pub frames: Vec<TracedFrame>,
    /// In order of sender and then of receiver. Empty until the watch ends.
    pub links: Vec<LinkCount>,
    /// If links are watched: senders and receivers, and the frames lost between them since the last
    /// report. A link may be listed more than once.
    pub losses: Vec<(RobotId, RobotId, u32)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TracedFrame {
    /// When the robot wrote it, which is before any wait for the channel.
    pub sent: TrueTime,
    pub from: RobotId,
    pub label: FrameLabel,
    pub bytes: Payload,
    /// For each robot in range, in order of id; and again for each second copy.
    pub fates: Vec<(RobotId, Fate)>,
    /// With a preset, for each robot in range, in order of id.
    pub strengths: Vec<(RobotId, Rssi)>,
}

impl TracedFrame {
    pub fn rssi_at(&self, robot: RobotId) -> Option<Rssi> {
        let index = robot.find_in(&self.strengths, |it| it.0).ok()?;
        Some(self.strengths[index].1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Fate {
    Delivered(TrueTime),
    Duplicate(TrueTime),
    Lost(LossCause),
}

impl Fate {
    pub fn arrival(self) -> Option<TrueTime> {
        match self {
            Self::Delivered(at) | Self::Duplicate(at) => Some(at),
            Self::Lost(_) => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Delivered(_) => "delivered",
            Self::Duplicate(_) => "duplicate",
            Self::Lost(cause) => cause.name(),
        }
    }
}

/// The frames that one robot sent while another was in range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LinkCount {
    pub from: RobotId,
    pub to: RobotId,
    pub delivered: u64,
    pub lost: u64,
}
