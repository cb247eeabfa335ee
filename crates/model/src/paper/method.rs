//! The methods, and the few facts about each that are needed outside the controller.

use std::sync::Arc;

use sculpt_grid::{Edit, Shape};
use serde::{Deserialize, Serialize};

use super::custom::CustomMethod;

/// The size of a memory message without its trail.
const MEMORY_HEADER_BYTES: u32 = 16;

/// How the swarm makes secondary changes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Method {
    #[default]
    Communication,
    Movement,
    Replan,
    Custom(Arc<CustomMethod>),
}

impl Method {
    pub const BUILT_IN: [Self; 3] = [Self::Communication, Self::Movement, Self::Replan];

    pub fn name(&self) -> &str {
        match self {
            Self::Communication => "communication",
            Self::Movement => "movement",
            Self::Replan => "replan",
            Self::Custom(custom) => &custom.name,
        }
    }

    pub fn custom(&self) -> Option<&CustomMethod> {
        match self {
            Self::Custom(custom) => Some(custom),
            _ => None,
        }
    }

    /// Whether robots are known to tell each other their headings in each step of a change. A message
    /// must then arrive within a rest, and reach a diagonal neighbour.
    pub fn exchanges_headings(&self) -> bool {
        match self {
            Self::Communication | Self::Replan | Self::Custom(_) => false,
            Self::Movement => true,
        }
    }

    /// Whether robots work out a new path alone. They can then change many boxes at once, and change
    /// so often that they need quiet laps to reach the chargers.
    pub fn replans(&self) -> bool {
        *self == Self::Replan
    }

    /// The fewest steps that the secondary change takes, however fast the radio is.
    pub fn fewest_steps(&self, edit: Edit, after: &Shape) -> u32 {
        match self {
            Self::Communication | Self::Replan | Self::Custom(_) => 0,
            // The change robot drives from beside the changed box to the exit.
            Self::Movement => {
                let path = after.path().into_iter();
                let ahead = path.skip_while(|node| node.across().cell() != edit.cell());
                ahead.count() as u32
            }
        }
    }

    /// The most that a secondary change's message can grow to in a swarm of this size. None if no
    /// such message grows.
    pub(super) fn growing_message_bytes(&self, robots: u16) -> Option<u32> {
        match self {
            // The path is never longer than the swarm. A custom method may well send a memory.
            Self::Communication | Self::Custom(_) => Some(memory_message_bytes(robots.into())),
            Self::Movement | Self::Replan => None,
        }
    }
}

pub(super) fn memory_message_bytes(nodes: u32) -> u32 {
    MEMORY_HEADER_BYTES + nodes / 8
}
