//! Carries messages between the relay and its clients, on one QUIC stream for each client.

mod address;
mod close_reason;
mod credentials;
mod driver;
mod endpoint;
mod error;
mod framing;
mod handshake;
mod link;
mod quic;
mod relay_message;
mod rendezvous;
mod role;
mod silence;
mod socket;
mod watchdog;

pub use address::{AddressError, RelayAddress};
pub use close_reason::CloseReason;
pub use credentials::{ClientCredentials, Credentials, CredentialsError, RelayCredentials};
pub use error::{Failure, LinkError};
pub use handshake::{VERSION, admit, join};
pub use link::Link;
pub use quic::{IncomingClient, Listener, connect};
pub use relay_message::RelayMessage;
pub use rendezvous::{CredentialsSource, join_when_ready};
pub use role::ClientRole;
pub use watchdog::{Hung, Watchdog, timeout_while_running};
