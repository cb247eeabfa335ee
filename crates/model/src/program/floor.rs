//! Between the orchestrator and the open floor.

use serde::{Deserialize, Serialize};

use super::{File, Pose};
use crate::robot::RobotId;
use crate::time::{Span, TrueTime};

/// A request to a robot's host, which answers with a [`Happening::Replied`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum FloorOrder {
    /// End the program, once it has flushed its files.
    Stop(RobotId),
    /// Send the program's files, if they are not in the run folder already.
    SendFiles(RobotId),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FloorReport {
    /// What has happened since the last report, in order of time.
    pub records: Vec<Record>,
    /// The true poses since the last report, in order of time and then of robot.
    pub samples: Vec<Sample>,
    /// In order of robot.
    pub totals: Vec<BodyTotals>,
    /// The least distance between two robots' centres since boot.
    pub closest_m: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub at: TrueTime,
    pub robot: RobotId,
    pub pose: Pose,
    pub led: [i32; 3],
}

/// Since boot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BodyTotals {
    pub distance_m: f64,
    /// The time for which another body has stopped it from moving.
    pub blocked: Span,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub at: TrueTime,
    pub robot: RobotId,
    pub happening: Happening,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Happening {
    /// It drove into another body. The two must part before they can touch again.
    Touched {
        other: RobotId,
        place: Pose,
    },
    HitWall(Pose),
    LeftField(Pose),
    AskedToEndRun,
    Exited(Ending),
    Replied {
        files: Vec<File>,
        warnings: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Returned,
    /// With the traceback, or whatever else is known of the cause.
    Failed(String),
    /// It was stopped in a loop that never called the robot. The text says where.
    Stalled(String),
}
