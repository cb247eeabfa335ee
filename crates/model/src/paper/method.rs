//! The methods, and the few facts about each that are needed outside the controller.

use serde::{Deserialize, Serialize};

/// How the swarm makes secondary changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    #[default]
    Communication,
    Movement,
}

impl Method {
    pub const ALL: [Self; 2] = [Self::Communication, Self::Movement];

    pub fn name(self) -> &'static str {
        match self {
            Self::Communication => "communication",
            Self::Movement => "movement",
        }
    }
}
