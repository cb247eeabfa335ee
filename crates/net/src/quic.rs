//! Listening and connecting, with TLS's and QUIC's settings.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use quinn_proto::congestion::CubicConfig;
use quinn_proto::{AckFrequencyConfig, ClientConfig, ServerConfig, TransportConfig, VarInt};
use rustls::RootCertStore;
use rustls::pki_types::PrivatePkcs8KeyDer;
use tokio::time;

use crate::close_reason::CloseReason;
use crate::credentials::{ClientCredentials, RELAY_NAME, RelayCredentials};
use crate::endpoint::{Connection, Endpoint};
use crate::error::LinkError;
use crate::link::{CLOSE_TIMEOUT, Link};
use crate::role::ClientRole;

const PACKETS_PER_ACK: u32 = 32;
/// Well above [`PACKETS_PER_ACK`] full packets, or a long message would wait for a delayed ACK.
const INITIAL_WINDOW_BYTES: u64 = 128 << 10;
const ORCHESTRATOR_KEEP_ALIVE: Duration = Duration::from_secs(1);
const ROBOT_KEEP_ALIVE: Duration = Duration::from_secs(10);

/// The relay's socket.
#[derive(Clone, Debug)]
pub struct Listener(Endpoint);

impl Listener {
    pub fn bind(address: SocketAddr, credentials: &RelayCredentials) -> Result<Self, LinkError> {
        let chain = vec![credentials.certificate.clone().into()];
        let key = PrivatePkcs8KeyDer::from(credentials.private_key.clone());
        let mut config = ServerConfig::with_single_cert(chain, key.into())?;
        let mut transport = transport();
        transport.max_concurrent_bidi_streams(VarInt::from_u32(1));
        config.transport_config(Arc::new(transport));
        Ok(Self(Endpoint::bind(address, Some(config))?))
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.0.address()
    }

    /// None once the listener is closed.
    pub async fn next_client(&self) -> Option<IncomingClient> {
        self.0.accept().await.map(IncomingClient)
    }

    /// Closes every client's link, and waits for the close to reach them.
    pub async fn close(&self, close_reason: CloseReason) {
        self.0.close(close_reason.code());
        _ = time::timeout(CLOSE_TIMEOUT, self.0.wait_idle()).await;
    }
}

/// A client that is not yet authenticated.
#[derive(Debug)]
pub struct IncomingClient(Connection);

impl IncomingClient {
    pub fn address(&self) -> SocketAddr {
        self.0.peer()
    }

    pub(crate) async fn accept(self) -> Result<Link, LinkError> {
        let stream = self.0.accept_stream().await?;
        Ok(Link::new(self.0, stream))
    }
}

/// Connects only to the relay whose certificate is in `credentials`. It sends no handshake.
pub async fn connect(
    relay: SocketAddr,
    credentials: &ClientCredentials,
    role: ClientRole,
) -> Result<Link, LinkError> {
    let mut roots = RootCertStore::empty();
    roots.add(credentials.certificate.as_slice().into())?;
    let mut config = ClientConfig::with_root_certificates(Arc::new(roots))
        .map_err(|error| rustls::Error::General(error.to_string()))?;
    config.transport_config(Arc::new(client_transport(role)));

    let endpoint = Endpoint::bind(local_address_towards(relay), None)?;
    let connection = endpoint.connect(config, relay, RELAY_NAME)?;
    let stream = connection.open_stream().await?;
    Ok(Link::new(connection, stream))
}

fn local_address_towards(relay: SocketAddr) -> SocketAddr {
    let ip = match relay.ip() {
        IpAddr::V4(ip) if ip.is_loopback() => Ipv4Addr::LOCALHOST.into(),
        IpAddr::V6(ip) if ip.is_loopback() => Ipv6Addr::LOCALHOST.into(),
        IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
        IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
    };
    SocketAddr::new(ip, 0)
}

fn transport() -> TransportConfig {
    // By default every second packet draws an ACK of its own, which wakes a process for nothing.
    let mut acks = AckFrequencyConfig::default();
    acks.ack_eliciting_threshold(PACKETS_PER_ACK.into());
    let mut congestion = CubicConfig::default();
    congestion.initial_window(INITIAL_WINDOW_BYTES);

    let mut transport = TransportConfig::default();
    transport
        .ack_frequency_config(Some(acks))
        .congestion_controller_factory(Arc::new(congestion))
        .max_concurrent_bidi_streams(VarInt::from_u32(0))
        .max_concurrent_uni_streams(VarInt::from_u32(0))
        .datagram_receive_buffer_size(None)
        .mtu_discovery_config(None)
        // The `silence` module does this job, and lets a suspended run go on.
        .max_idle_timeout(None);
    transport
}

fn client_transport(role: ClientRole) -> TransportConfig {
    let keep_alive = match role {
        ClientRole::Orchestrator => ORCHESTRATOR_KEEP_ALIVE,
        ClientRole::Robot(_) => ROBOT_KEEP_ALIVE,
    };
    let mut transport = transport();
    transport.keep_alive_interval(Some(keep_alive));
    transport
}
