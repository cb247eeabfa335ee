//! Between the world and the host of one robot's program.

use std::sync::Arc;

use rand::RngCore;
use serde::{Deserialize, Serialize};

use super::{ApiSpec, Code, Ending, File, FloorOrder, Placement, Pose, Setup};
use crate::params::Params;
use crate::random::{self, Purpose};
use crate::robot::{FrameLabel, RobotId};
use crate::time::Span;

/// A message keeps the type that it was sent with, for languages that tell text from bytes.
pub const BINARY: FrameLabel = FrameLabel(0);
pub const TEXT: FrameLabel = FrameLabel(1);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RobotConfig {
    pub robot: RobotId,
    /// The id in the poses file.
    pub id: i64,
    pub seed: u64,
    pub api: ApiSpec,
    pub repeats_poses: bool,
    /// Whether its radio tells how strong each frame was.
    pub has_rssi: bool,
    pub params: Params,
    pub code: Arc<Code>,
}

impl Setup {
    /// In order of robot.
    pub fn robot_configs(&self) -> Vec<RobotConfig> {
        let config = |(robot, placement): (RobotId, &Placement)| RobotConfig {
            robot,
            id: placement.id,
            seed: random::stream(self.swarm.seed, Purpose::Controller, robot).next_u64(),
            api: self.swarm.api,
            repeats_poses: self.swarm.pose.always_ready,
            has_rssi: self.swarm.radio.preset.is_some(),
            params: self.swarm.params.clone(),
            code: Arc::clone(&self.code),
        };
        RobotId::all().zip(&self.placements).map(config).collect()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Senses {
    /// The last two poses to be measured, the older first. The newer may still be on its way.
    pub fixes: [Option<PoseFix>; 2],
    /// What the orchestrator asks of the host. The program never learns of it.
    pub requests: Vec<FloorOrder>,
}

/// A pose as it was measured, with its noise.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PoseFix {
    /// Counts up from 1.
    pub serial: u64,
    /// From the wake until it reaches the robot. Zero if it has.
    pub arrives_in: Span,
    pub pose: Pose,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Command {
    /// Left and right, in the program's units.
    Wheels([f64; 2]),
    Led([i32; 3]),
    /// The program asks for the whole run to end.
    EndRun,
    /// The program is over, so the wheels stop.
    Exit(Ending),
    /// The host has done what it was asked.
    Reply {
        files: Vec<File>,
        warnings: Vec<String>,
    },
}
