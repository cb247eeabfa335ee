//! Why a link was closed.

use std::time::Duration;

use quinn_proto::VarInt;

/// A link that hears nothing for this long is closed as [`CloseReason::Silent`].
pub(crate) const SILENCE_LIMIT: Duration = Duration::from_secs(60);

/// Sent as QUIC's close code, which every version must be able to read: add new numbers, and never
/// change old ones. Zero is sent for a connection that was merely dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CloseReason {
    #[error("the run is over")]
    RunOver = 1,
    #[error("the scenario crashes this robot")]
    Crashed = 2,
    #[error("the relay is another version of sculpt")]
    WrongVersion = 3,
    #[error("the secret is wrong")]
    WrongSecret = 4,
    #[error("a message was malformed")]
    Malformed = 5,
    #[error("a message was too long")]
    Oversized = 6,
    #[error("another client has that role or id")]
    RoleTaken = 7,
    #[error("the swarm has no robot with that id")]
    NoSuchRobot = 8,
    #[error("the swarm has all its robots")]
    SwarmFull = 9,
    #[error("the orchestrator gave up, or never came")]
    NoOrchestrator = 10,
    #[error("the other end heard nothing for too long")]
    Silent = 11,
    #[error(
        "the scenario has a program or a custom method, and the robot was started without --run-programs"
    )]
    NoPrograms = 12,
}

impl CloseReason {
    const ALL: [Self; 12] = [
        Self::RunOver,
        Self::Crashed,
        Self::WrongVersion,
        Self::WrongSecret,
        Self::Malformed,
        Self::Oversized,
        Self::RoleTaken,
        Self::NoSuchRobot,
        Self::SwarmFull,
        Self::NoOrchestrator,
        Self::Silent,
        Self::NoPrograms,
    ];

    pub(crate) fn code(self) -> VarInt {
        VarInt::from_u32(self as u32)
    }

    pub(crate) fn from_code(code: VarInt) -> Option<Self> {
        Self::ALL.into_iter().find(|known| known.code() == code)
    }
}
