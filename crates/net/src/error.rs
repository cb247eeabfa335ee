//! The ways in which a link fails.

use std::error::Error;
use std::io;

use quinn_proto::{ConnectError, ConnectionError};
use sculpt_model::codec::DecodeError;

use crate::close_reason::{CloseReason, SILENCE_LIMIT};
use crate::watchdog::Hung;

/// An error that is only ever shown to a person.
pub type Failure = Box<dyn Error + Send + Sync>;

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("cannot open a socket: {0}")]
    Socket(#[from] io::Error),
    #[error("unusable credentials: {0}")]
    Tls(#[from] rustls::Error),
    #[error("cannot connect: {0}")]
    Connect(#[from] ConnectError),
    #[error("the connection failed: {0}")]
    Broken(ConnectionError),
    #[error("the other end stopped its stream")]
    Stopped,
    #[error("dismissed: {0}")]
    Dismissed(CloseReason),
    #[error("turned away: {0}")]
    TurnedAway(CloseReason),
    #[error(transparent)]
    Malformed(#[from] DecodeError),
    #[error("a message of {bytes} bytes is over the limit of {limit}")]
    Oversized { bytes: usize, limit: usize },
    #[error(transparent)]
    Hung(#[from] Hung),
    #[error("nothing heard for {SILENCE_LIMIT:?}")]
    Silent,
}

impl From<ConnectionError> for LinkError {
    fn from(error: ConnectionError) -> Self {
        match &error {
            ConnectionError::ApplicationClosed(close) => CloseReason::from_code(close.error_code)
                .map_or(Self::Broken(error), Self::Dismissed),
            _ => Self::Broken(error),
        }
    }
}
