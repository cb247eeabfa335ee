//! One end of the stream between the relay and a client.

use std::net::SocketAddr;
use std::time::Duration;

use quinn::{Connection, Endpoint, RecvStream, SendStream};
use sculpt_model::codec;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::time;

use crate::close_reason::CloseReason;
use crate::error::LinkError;
use crate::framing::{self, ReceiveBuffer};
use crate::silence::{SilenceMonitor, datagrams_heard};
use crate::watchdog::{Hung, Watchdog};

/// Closing takes a few round trips, which QUIC overestimates for a while after a suspension.
pub(crate) const CLOSE_TIMEOUT: Duration = Duration::from_secs(3);

/// Reliable and ordered, so that the only losses in a run are the modelled ones.
#[derive(Debug)]
pub struct Link {
    connection: Connection,
    outgoing: SendStream,
    incoming: RecvStream,
    buffer: ReceiveBuffer,
    /// The client's own socket. None at the relay's end.
    endpoint: Option<Endpoint>,
    monitor: Option<SilenceMonitor>,
    /// What the peer calls its machine or container, if it has said.
    pub(crate) host: String,
}

impl Link {
    pub(crate) fn new(
        connection: Connection,
        streams: (SendStream, RecvStream),
        endpoint: Option<Endpoint>,
    ) -> Self {
        Self {
            connection,
            outgoing: streams.0,
            incoming: streams.1,
            buffer: ReceiveBuffer::default(),
            endpoint,
            monitor: None,
            host: String::new(),
        }
    }

    pub fn peer(&self) -> SocketAddr {
        self.connection.remote_address()
    }

    /// The peer's host name and address, to help a person find it.
    pub fn location(&self) -> String {
        format!("host {} at {}", self.host.escape_debug(), self.peer())
    }

    /// Queues the message, which is sent when this task next yields.
    pub async fn send(&mut self, message: &impl Serialize) -> Result<(), LinkError> {
        let written = self.outgoing.write_chunk(framing::frame(message)?).await;
        written.map_err(|error| self.cause_of(error))
    }

    /// Cancel-safe: no bytes are lost if the future is dropped.
    pub async fn receive<T: DeserializeOwned>(&mut self) -> Result<T, LinkError> {
        self.receive_at_most(codec::MAX_BYTES).await
    }

    pub(crate) async fn receive_at_most<T: DeserializeOwned>(
        &mut self,
        limit: usize,
    ) -> Result<T, LinkError> {
        loop {
            if let Some(message) = self.buffer.pop(limit)? {
                return Ok(message);
            }
            let chunk = self.incoming.read_chunk(usize::MAX, true).await;
            let chunk = chunk.map_err(|error| self.cause_of(error))?;
            self.buffer.push(&chunk.ok_or(LinkError::Stopped)?.bytes);
        }
    }

    /// Resolves once the peer no longer even acknowledges keep-alives. A busy peer still does.
    pub fn silence(&self) -> impl Future<Output = Hung> + use<> {
        let connection = self.connection.clone();
        async move {
            let heard = || datagrams_heard(&connection);
            Watchdog::new().stalled(heard).await
        }
    }

    /// Waits for the peer to be heard again, which keep-alives bring about if it is running.
    pub async fn confirm_alive(&self) -> Result<(), LinkError> {
        let mut watchdog = Watchdog::new();
        tokio::select! {
            biased;
            error = self.closed() => Err(error),
            heard = watchdog.await_progress(|| datagrams_heard(&self.connection)) => Ok(heard?),
        }
    }

    /// From now on, the link fails if the peer is silent for a minute in which this process runs.
    pub fn close_on_silence(&mut self) {
        self.monitor = Some(SilenceMonitor::start(self.connection.clone()));
    }

    fn cause_of(&self, error: impl Into<LinkError>) -> LinkError {
        match &self.monitor {
            Some(monitor) if monitor.has_closed() => LinkError::Silent,
            _ => error.into(),
        }
    }

    /// Ends the stream. Unlike a close, this lets the peer read all that was sent, and then gives
    /// it [`LinkError::Stopped`].
    pub fn finish(&mut self) {
        // This fails only if the stream has ended already.
        _ = self.outgoing.finish();
    }

    pub fn close(&self, close_reason: CloseReason) {
        self.connection.close(close_reason.code(), b"");
    }

    /// Closes a client's link, and waits for the close to reach the relay.
    pub async fn leave(&self, close_reason: CloseReason) {
        self.close(close_reason);
        if let Some(endpoint) = &self.endpoint {
            _ = time::timeout(CLOSE_TIMEOUT, endpoint.wait_idle()).await;
        }
    }

    pub async fn closed(&self) -> LinkError {
        self.cause_of(self.connection.closed().await)
    }
}
