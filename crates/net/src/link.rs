//! One end of the stream between the relay and a client.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use quinn_proto::StreamId;
use sculpt_model::codec;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::task::coop;
use tokio::time;

use crate::close_reason::CloseReason;
use crate::endpoint::Connection;
use crate::error::LinkError;
use crate::framing::{self, ReceiveBuffer};
use crate::silence::SilenceMonitor;
use crate::watchdog::{Hung, Watchdog};

/// Closing takes a few round trips, which QUIC overestimates for a while after a suspension.
pub(crate) const CLOSE_TIMEOUT: Duration = Duration::from_secs(3);

/// Reliable and ordered, so that the only losses in a run are the modelled ones.
#[derive(Debug)]
pub struct Link {
    connection: Arc<Connection>,
    stream: StreamId,
    /// Its memory serves every message in turn.
    outgoing: Vec<u8>,
    buffer: ReceiveBuffer,
    monitor: Option<SilenceMonitor>,
    /// What the peer calls its machine or container, if it has said.
    pub(crate) host: String,
}

impl Link {
    pub(crate) fn new(connection: Connection, stream: StreamId) -> Self {
        Self {
            connection: connection.into(),
            stream,
            outgoing: Vec::new(),
            buffer: ReceiveBuffer::default(),
            monitor: None,
            host: String::new(),
        }
    }

    pub fn peer(&self) -> SocketAddr {
        self.connection.peer()
    }

    /// The peer's host name and address, to help a person find it.
    pub fn location(&self) -> String {
        format!("host {} at {}", self.host.escape_debug(), self.peer())
    }

    pub async fn send(&mut self, message: &impl Serialize) -> Result<(), LinkError> {
        // A relay that wakes a whole swarm must pause to read the answers, or its socket overflows.
        coop::consume_budget().await;
        framing::frame(message, &mut self.outgoing)?;
        let written = self.connection.write(self.stream, &self.outgoing).await;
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
            let take = |bytes: &[u8]| self.buffer.push(bytes);
            let read = self.connection.read(self.stream, take).await;
            read.map_err(|error| self.cause_of(error))?;
        }
    }

    /// Resolves once the peer no longer even acknowledges keep-alives. A busy peer still does.
    pub fn silence(&self) -> impl Future<Output = Hung> + use<> {
        let connection = self.connection.clone();
        async move {
            let heard = || connection.datagrams_heard();
            Watchdog::new().stalled(heard).await
        }
    }

    /// Waits for the peer to be heard again, which keep-alives bring about if it is running.
    pub async fn confirm_alive(&self) -> Result<(), LinkError> {
        let mut watchdog = Watchdog::new();
        tokio::select! {
            biased;
            error = self.closed() => Err(error),
            heard = watchdog.await_progress(|| self.connection.datagrams_heard()) => Ok(heard?),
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
        self.connection.finish(self.stream);
    }

    pub fn close(&self, close_reason: CloseReason) {
        self.connection.close(close_reason.code());
    }

    /// Closes a client's link, and waits for the close to reach the relay.
    pub async fn leave(&self, close_reason: CloseReason) {
        self.close(close_reason);
        _ = time::timeout(CLOSE_TIMEOUT, self.connection.endpoint.wait_idle()).await;
    }

    pub async fn closed(&self) -> LinkError {
        self.cause_of(self.connection.closed().await)
    }
}

#[cfg(test)]
mod tests {
    use tokio::net::UdpSocket;

    use super::*;
    use crate::{ClientRole, Listener, RelayCredentials};

    /// Stands between one client and the relay, and loses the first datagram and every 23rd after.
    async fn lossy_way_to(relay: SocketAddr) -> SocketAddr {
        let socket = UdpSocket::bind("127.0.0.1:0").await.unwrap();
        let address = socket.local_addr().unwrap();
        tokio::spawn(async move {
            let (mut client, mut buffer) = (relay, [0; 2_000]);
            for is_lost in (0..23).map(|index| index == 0).cycle() {
                let (length, from) = socket.recv_from(&mut buffer).await.unwrap();
                client = if from == relay { client } else { from };
                let to = if from == relay { client } else { relay };
                if !is_lost {
                    socket.send_to(&buffer[..length], to).await.unwrap();
                }
            }
        });
        address
    }

    #[tokio::test]
    async fn short_messages_and_one_beyond_the_flow_window_cross_a_lossy_network() {
        let credentials = RelayCredentials::generate().unwrap();
        let listener = Listener::bind(([127, 0, 0, 1], 0).into(), &credentials).unwrap();
        let (address, key) = (listener.address().unwrap(), credentials.for_robot());
        tokio::spawn(async move {
            let client = listener.next_client().await.unwrap();
            let (_, mut link) = crate::admit(client, &credentials).await.unwrap();
            while let Ok(text) = link.receive::<String>().await {
                link.send(&text).await.unwrap();
            }
        });
        let way = lossy_way_to(address).await;
        let mut link = crate::join(way, &key, ClientRole::Robot(None))
            .await
            .unwrap();
        for repeats in (0..50).chain([500_000]) {
            let text = "abc".repeat(repeats);
            link.send(&text).await.unwrap();
            assert!(link.receive::<String>().await.unwrap() == text, "{repeats}");
        }
    }
}
