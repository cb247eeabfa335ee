//! How a client joins a run: it sends its version, then its secret and the seat that it wants.

use std::net::SocketAddr;

use serde::{Deserialize, Serialize};

use super::credentials::Secret;
use super::{Caller, Farewell, Identity, Link, LinkError, Ticket, Watchdog, quic};
use crate::control::Report;
use crate::robot::RobotId;

/// Sent first and alone, so that it can be read whatever else has changed.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
const MAX_GREETING_BYTES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Seat {
    Orchestrator,
    /// None for any id that is free.
    Robot(Option<RobotId>),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Hello {
    seat: Seat,
    secret: Secret,
    host: String,
}

/// From the relay to the orchestrator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Bulletin {
    Joined {
        robot: RobotId,
        whereabouts: String,
    },
    Report(Box<Report>),
    /// This many robots in all have been turned away, because the swarm was full.
    Surplus(u32),
    /// The run cannot go on.
    Lost {
        robot: RobotId,
        cause: String,
    },
}

/// The client's half. A refusal shows as [`LinkError::Dismissed`] when the link is next used.
pub async fn join(relay: SocketAddr, ticket: &Ticket, seat: Seat) -> Result<Link, LinkError> {
    greet(quic::connect(relay, ticket, seat).await?, ticket, seat).await
}

pub(super) async fn greet(mut link: Link, ticket: &Ticket, seat: Seat) -> Result<Link, LinkError> {
    let secret = ticket.secret;
    let mut host = rustix::system::uname()
        .nodename()
        .to_string_lossy()
        .into_owned();
    host.truncate(host.floor_char_boundary(MAX_GREETING_BYTES / 2));
    link.send(&VERSION).await?;
    link.send(&Hello { seat, secret, host }).await?;
    Ok(link)
}

/// The relay's half. Gives the seat that the caller has a right to ask for.
pub async fn check_in(caller: Caller, identity: &Identity) -> Result<(Seat, Link), LinkError> {
    let mut watchdog = Watchdog::new();
    let mut link = watchdog.guard(caller.accept()).await??;
    let farewell = match watchdog.guard(hear_greeting(&mut link, identity)).await? {
        Ok(seat) => return Ok((seat, link)),
        Err(LinkError::TurnedAway(farewell)) => farewell,
        Err(LinkError::Malformed(_)) => Farewell::Malformed,
        Err(LinkError::Oversized { .. }) => Farewell::Oversized,
        Err(error) => return Err(error),
    };
    link.close(farewell);
    Err(LinkError::TurnedAway(farewell))
}

async fn hear_greeting(link: &mut Link, identity: &Identity) -> Result<Seat, LinkError> {
    let version: String = link.receive_at_most(MAX_GREETING_BYTES).await?;
    if version != VERSION {
        return Err(LinkError::TurnedAway(Farewell::WrongVersion));
    }
    let Hello { seat, secret, host } = link.receive_at_most(MAX_GREETING_BYTES).await?;
    if !identity.admits(seat, &secret) {
        return Err(LinkError::TurnedAway(Farewell::WrongSecret));
    }
    link.host = host;
    Ok(seat)
}
