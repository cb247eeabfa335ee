//! One end of the stream between the relay and a client.

use std::io;
use std::net::SocketAddr;

use quinn::{Connection, ConnectionError, Endpoint, ReadError, RecvStream, SendStream, WriteError};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::framing::{self, Inbox};
use super::{Farewell, Hung, Watchdog};
use crate::codec::{self, DecodeError};

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("cannot open a socket: {0}")]
    Socket(#[from] io::Error),
    #[error("unusable credentials: {0}")]
    Tls(#[from] rustls::Error),
    #[error("cannot connect: {0}")]
    Connect(#[from] quinn::ConnectError),
    #[error("the connection failed: {0}")]
    Broken(ConnectionError),
    #[error("the other end stopped its stream")]
    Stopped,
    #[error("dismissed: {0}")]
    Dismissed(Farewell),
    #[error("turned away: {0}")]
    TurnedAway(Farewell),
    #[error(transparent)]
    Malformed(#[from] DecodeError),
    #[error("a message of {bytes} bytes is over the limit of {limit}")]
    Oversized { bytes: usize, limit: usize },
    #[error(transparent)]
    Hung(#[from] Hung),
}

impl From<ConnectionError> for LinkError {
    fn from(error: ConnectionError) -> Self {
        match &error {
            ConnectionError::ApplicationClosed(close) => {
                Farewell::from_code(close.error_code).map_or(Self::Broken(error), Self::Dismissed)
            }
            _ => Self::Broken(error),
        }
    }
}

impl From<ReadError> for LinkError {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::ConnectionLost(cause) => cause.into(),
            _ => Self::Stopped,
        }
    }
}

impl From<WriteError> for LinkError {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::ConnectionLost(cause) => cause.into(),
            _ => Self::Stopped,
        }
    }
}

/// Reliable and ordered, so that the only losses in a run are the modelled ones.
#[derive(Debug)]
pub struct Link {
    connection: Connection,
    outgoing: SendStream,
    incoming: RecvStream,
    inbox: Inbox,
    /// A client's own socket.
    endpoint: Option<Endpoint>,
    /// What the peer calls its machine or container, if it has said.
    pub(super) host: String,
}

impl Link {
    pub(super) fn new(
        connection: Connection,
        streams: (SendStream, RecvStream),
        endpoint: Option<Endpoint>,
    ) -> Self {
        Self {
            connection,
            outgoing: streams.0,
            incoming: streams.1,
            inbox: Inbox::default(),
            endpoint,
            host: String::new(),
        }
    }

    pub fn peer(&self) -> SocketAddr {
        self.connection.remote_address()
    }

    /// For a person who has to find a client.
    pub fn whereabouts(&self) -> String {
        format!("host {} at {}", self.host.escape_debug(), self.peer())
    }

    /// Queues the message. It leaves when this task next waits.
    pub async fn send(&mut self, message: &impl Serialize) -> Result<(), LinkError> {
        Ok(self.outgoing.write_chunk(framing::frame(message)?).await?)
    }

    /// Loses nothing if it is cancelled.
    pub async fn receive<T: DeserializeOwned>(&mut self) -> Result<T, LinkError> {
        self.receive_at_most(codec::MAX_BYTES).await
    }

    pub(super) async fn receive_at_most<T: DeserializeOwned>(
        &mut self,
        limit: usize,
    ) -> Result<T, LinkError> {
        loop {
            if let Some(message) = self.inbox.pop(limit)? {
                return Ok(message);
            }
            let chunk = self.incoming.read_chunk(usize::MAX, true).await?;
            self.inbox.push(&chunk.ok_or(LinkError::Stopped)?.bytes);
        }
    }

    /// Resolves once the peer no longer even acknowledges keep-alives. A busy peer still does.
    pub fn silence(&self) -> impl Future<Output = Hung> + use<> {
        let connection = self.connection.clone();
        async move {
            let datagrams_heard = || connection.stats().udp_rx.datagrams;
            Watchdog::new().stalled(datagrams_heard).await
        }
    }

    pub fn close(&self, farewell: Farewell) {
        self.connection.close(farewell.code(), b"");
    }

    /// Closes a client's link, and gives the news time to arrive.
    pub async fn leave(&self, farewell: Farewell) {
        self.close(farewell);
        if let Some(endpoint) = &self.endpoint {
            endpoint.wait_idle().await;
        }
    }

    pub async fn closed(&self) -> LinkError {
        self.connection.closed().await.into()
    }
}
