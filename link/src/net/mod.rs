//! Carries messages between the relay and its clients, on one QUIC stream for each client.

mod credentials;
mod farewell;
mod framing;
mod handshake;
mod link;
mod quic;
mod rendezvous;
mod watchdog;

pub use credentials::{Credentials, CredentialsError, Identity, Ticket};
pub use farewell::Farewell;
pub use handshake::{Bulletin, Seat, VERSION, check_in, join};
pub use link::{Link, LinkError};
pub use quic::{Caller, Listener, connect};
pub use rendezvous::{Patience, join_when_ready, resolve};
pub use watchdog::{Hung, Watchdog};
