//! `sculpt-robot`: one controller, and its link to the relay.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::process::ExitCode;

use clap::Parser;
use sculpt_link::net::{self, Farewell, Link, LinkError, Seat, Ticket};
use sculpt_link::robot::{Briefing, Call, RobotId, Timer, Wake};
use sculpt_link::service::{Failure, Service};
use tokio::time::{self, Instant};

use crate::Controller;

pub const NAME: &str = "sculpt-robot";

/// One robot of a sculpt swarm.
///
/// It joins a relay (sculpt-radio), which gives it its configuration, and runs until the run is
/// over. `sculpt run` starts its own robots.
#[derive(Parser)]
#[command(name = NAME, version)]
struct Options {
    /// The relay's address
    #[arg(long, value_name = "HOST:PORT")]
    relay: String,

    /// Which robot to be, from 0 [default: the lowest id that is free]
    #[arg(long)]
    id: Option<u16>,

    #[command(flatten)]
    service: Service,
}

pub fn main() -> ExitCode {
    let Options { relay, id, service } = Options::parse();
    service.run(NAME, |ticket| run(relay, id.map(RobotId), ticket))
}

async fn run(relay: String, id: Option<RobotId>, ticket: Ticket) -> Result<(), Failure> {
    let address = resolve(&relay).await?;
    let Err(end) = answer_wakes(address, id, &ticket).await;
    match end {
        LinkError::Dismissed(farewell @ (Farewell::RunOver | Farewell::Crashed)) => {
            tracing::info!("{farewell}");
            Ok(())
        }
        error => Err(format!("relay {relay}: {error}").into()),
    }
}

async fn resolve(relay: &str) -> Result<SocketAddr, String> {
    let addresses = tokio::net::lookup_host(relay)
        .await
        .map_err(|error| format!("cannot find the relay {relay}: {error}"))?;
    // `localhost` may list ::1 first, but the relay listens on IPv4 unless told otherwise.
    addresses
        .min_by_key(SocketAddr::is_ipv6)
        .ok_or_else(|| format!("the relay {relay} has no address"))
}

async fn answer_wakes(
    relay: SocketAddr,
    id: Option<RobotId>,
    ticket: &Ticket,
) -> Result<Infallible, LinkError> {
    let mut link = net::join(relay, ticket, Seat::Robot(id)).await?;
    let (briefing, timer): (Briefing, Timer) = link.receive().await?;
    tracing::info!(robot = %briefing.id, %relay, pid = std::process::id(), "joined");
    let mut controller = Controller::new(briefing);
    match timer {
        Timer::Relay => loop {
            let wake: Wake = link.receive().await?;
            link.send(&controller.handle(&wake)).await?;
        },
        Timer::Own { rate } => keep_own_time(controller, link, rate).await,
    }
}

async fn keep_own_time(
    mut controller: Controller,
    mut link: Link,
    rate: f64,
) -> Result<Infallible, LinkError> {
    let mut wake: Wake = link.receive().await?;
    loop {
        let woke = Instant::now();
        let answer = controller.handle(&wake);
        let alarm = woke + (answer.wake_at - wake.now).scaled(1.0 / rate).to_duration();
        link.send(&Call::Answer(answer)).await?;
        wake = match time::timeout_at(alarm, link.receive()).await {
            Ok(interrupt) => interrupt?,
            Err(_) => {
                link.send(&Call::Alarm).await?;
                link.receive().await?
            }
        };
    }
}
