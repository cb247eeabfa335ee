//! `sculpt-radio`: the world, served to one orchestrator and its robots.

mod issue;
mod lobby;
mod session;
#[cfg(test)]
pub(crate) mod tests;
mod virtual_clock;
mod wall_clock;

use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use sculpt_link::net::{Identity, Listener};
use sculpt_link::service::{Failure, Service};

pub const NAME: &str = "sculpt-radio";

/// The radio relay of a sculpt swarm.
///
/// It prints the address that it listens on, serves one run to an orchestrator and its robots
/// (sculpt-robot), and ends. `sculpt run` starts its own relay.
#[derive(Parser)]
#[command(name = NAME, version)]
struct Options {
    /// The UDP address to listen on; port 0 is any free port
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:0")]
    listen: SocketAddr,

    /// Write new credentials to radio.key, robot.key and orchestrator.key in DIR, and end
    #[arg(long, value_name = "DIR", conflicts_with_all = ["listen", "credentials"])]
    issue: Option<PathBuf>,

    #[command(flatten)]
    service: Service,
}

pub fn main() -> ExitCode {
    let options = Options::parse();
    match options.issue {
        Some(folder) => issue::main(&folder),
        None => {
            let serve = |identity| listen(options.listen, identity);
            options.service.run(NAME, serve)
        }
    }
}

async fn listen(address: SocketAddr, identity: Identity) -> Result<(), Failure> {
    let listener = Listener::bind(address, &identity)?;
    let address = listener.address()?;
    tracing::info!(%address, pid = std::process::id(), "listening");
    writeln!(io::stdout(), "{address}")?;
    Ok(session::serve(listener, identity).await?)
}
