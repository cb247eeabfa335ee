//! A whole run's settings: what the robots are told, and what they are not.

use std::sync::Arc;

use rand::RngCore;
use serde::{Deserialize, Serialize};

use super::robot::RobotConfig;
use super::spec::{Protocol, SwarmSpec};
use crate::random::{self, Purpose};
use crate::robot::RobotId;
use crate::spec::{AlarmKind, RadioSpec, WorldSpec};
use crate::time::Span;
use crate::wall::Wall;

/// Everything that the world, its floor and its robots are built from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub seed: u64,
    pub swarm: Arc<SwarmSpec>,
    /// Without one, batteries never run down.
    pub battery: Option<BatterySpec>,
    /// The real radio, if it is not what the robots are told.
    pub untold_radio: Option<RadioSpec>,
    /// In nodes.
    pub walls: Vec<Wall>,
}

impl Setup {
    /// The real radio at boot.
    pub fn radio(&self) -> &RadioSpec {
        self.untold_radio.as_ref().unwrap_or(&self.swarm.radio)
    }

    pub fn world(&self) -> WorldSpec {
        WorldSpec {
            seed: self.seed,
            robots: self.swarm.robots,
            radio: *self.radio(),
            walls: self.walls.clone(),
            clock: self.swarm.clock,
            alarm: match self.swarm.protocol {
                Protocol::Paper => AlarmKind::Reading,
                Protocol::Guarded => AlarmKind::Countdown,
            },
        }
    }

    /// In order of id.
    pub fn robot_configs(&self) -> Vec<RobotConfig> {
        let config = |(id, node)| RobotConfig {
            id,
            node,
            seed: random::stream(self.seed, Purpose::Controller, id).next_u64(),
            swarm: Arc::clone(&self.swarm),
        };
        RobotId::all()
            .zip(self.swarm.placements())
            .map(config)
            .collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BatterySpec {
    /// From full to flat, off the charger.
    pub endurance: Span,
    /// From flat to full, on it.
    pub recharge: Span,
}
