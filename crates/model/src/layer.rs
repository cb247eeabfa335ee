//! The two layers that can stand on the world: the paper's swarm, and a user's program.

use serde::{Deserialize, Serialize};

use crate::codec::Message;
use crate::paper::custom::CustomMethod;
use crate::{paper, program};

/// A layer's setup, and the types of the messages between its floor and the orchestrator.
pub trait Layer: 'static {
    type Order: Message;
    type Report: Message;

    fn to_any(&self) -> AnySetup;
}

impl Layer for paper::Setup {
    type Order = paper::FloorOrder;
    type Report = paper::FloorReport;

    fn to_any(&self) -> AnySetup {
        AnySetup::Paper(self.clone().into())
    }
}

impl Layer for program::Setup {
    type Order = program::FloorOrder;
    type Report = program::FloorReport;

    fn to_any(&self) -> AnySetup {
        AnySetup::Program(self.clone().into())
    }
}

/// What the orchestrator sends to the relay first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum AnySetup {
    Paper(Box<paper::Setup>),
    Program(Box<program::Setup>),
}

impl AnySetup {
    pub fn robots(&self) -> u16 {
        match self {
            Self::Paper(setup) => setup.swarm.robots,
            Self::Program(setup) => setup.world().robots,
        }
    }

    pub fn custom_method(&self) -> Option<&CustomMethod> {
        match self {
            Self::Paper(setup) => setup.swarm.method.custom(),
            Self::Program(_) => None,
        }
    }

    /// Whether each robot has a child process: a user's program, or a custom method.
    pub fn runs_users_code(&self) -> bool {
        matches!(self, Self::Program(_)) || self.custom_method().is_some()
    }

    /// In order of robot.
    pub fn robot_configs(&self) -> Vec<AnyConfig> {
        match self {
            Self::Paper(setup) => setup
                .robot_configs()
                .into_iter()
                .map(AnyConfig::Paper)
                .collect(),
            Self::Program(setup) => setup
                .robot_configs()
                .into_iter()
                .map(AnyConfig::Program)
                .collect(),
        }
    }
}

/// What the relay sends to a robot first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum AnyConfig {
    Paper(paper::RobotConfig),
    Program(program::RobotConfig),
}
