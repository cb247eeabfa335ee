//! How a run ends.

use std::io;

use serde::{Deserialize, Serialize};

use crate::engine::EngineError;

/// A run that is judged ends with its first violation, or with none.
pub(crate) type Ending<Violation> = Result<Option<Violation>, Breakdown>;

/// Why a run has no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Breakdown {
    #[error("the run was interrupted")]
    Interrupted,
    /// The emulator failed, so nothing more may be asked of it.
    #[error("{0}")]
    Broken(String),
}

impl From<EngineError> for Breakdown {
    fn from(error: EngineError) -> Self {
        Self::Broken(error.0)
    }
}

impl From<io::Error> for Breakdown {
    fn from(error: io::Error) -> Self {
        Self::Broken(error.to_string())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Pass,
    Fail,
    /// The run says nothing about the swarm.
    Error,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Error => "error",
        }
    }
}
