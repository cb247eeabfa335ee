//! `sculpt-robot`: one controller or one user's program, and its link to the relay.

mod custom_method;
mod hosted;
mod wakes;

use std::convert::Infallible;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use sculpt_controller::{Controller, SharedRoutes};
use sculpt_host::ForkServer;
use sculpt_model::ROBOT_PROGRAM;
use sculpt_model::layer::AnyConfig;
use sculpt_model::robot::{RobotId, Timer};
use sculpt_net::{
    ClientRole, CloseReason, CredentialsSource, Failure, Link, LinkError, RelayAddress,
};
use sculpt_service::Service;

use self::custom_method::CustomController;
use self::hosted::HostedProgram;

/// One robot of a sculpt swarm.
///
/// It joins a relay (sculpt-radio), which gives it its configuration, and runs until the run is
/// over. `sculpt run` starts its own robots.
#[derive(Parser)]
#[command(name = ROBOT_PROGRAM, version)]
struct Options {
    /// The relay's address
    #[arg(long, value_name = "HOST:PORT")]
    relay: RelayAddress,

    /// Which robot to be, from 0 [default: the lowest id that is free]
    #[arg(long)]
    id: Option<u16>,

    /// How long to wait for the relay
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = humantime::parse_duration)]
    wait: Duration,

    /// Run a user's program or method if the relay sends one. It is not sandboxed, so whoever holds the
    /// orchestrator's key can then run any code as this user
    #[arg(long)]
    run_programs: bool,

    /// The folder of the orchestrator's fork server, in which an interpreter waits for this robot
    #[arg(long, hide = true, requires = "run_programs")]
    forks: Option<PathBuf>,

    #[command(flatten)]
    service: Service,
}

pub fn main() -> ExitCode {
    let Options {
        relay,
        id,
        wait,
        run_programs,
        forks,
        service,
    } = Options::parse();
    let role = ClientRole::Robot(id.map(RobotId));
    let forks = forks.map(ForkServer::at);
    service.run(ROBOT_PROGRAM, move |service| {
        run(relay, role, wait, run_programs, forks, service)
    })
}

async fn run(
    relay: RelayAddress,
    role: ClientRole,
    wait: Duration,
    run_programs: bool,
    forks: Option<ForkServer>,
    service: Service,
) -> Result<(), Failure> {
    let source = match service.credentials_file() {
        Some(path) => CredentialsSource::File(path),
        None => CredentialsSource::Given(&service.credentials()?),
    };
    let link = sculpt_net::join_when_ready(&relay, source, role, wait).await?;
    let Err(end) = serve(link, run_programs, forks).await;
    match end.downcast_ref() {
        Some(LinkError::Dismissed(
            close_reason @ (CloseReason::RunOver | CloseReason::Crashed),
        )) => {
            tracing::info!("{close_reason}");
            Ok(())
        }
        Some(error) => Err(format!("relay {relay}: {error}").into()),
        None => Err(end),
    }
}

async fn serve(
    mut link: Link,
    run_programs: bool,
    forks: Option<ForkServer>,
) -> Result<Infallible, Failure> {
    let (config, timer): (AnyConfig, Timer) = link.receive().await?;
    let robot = match &config {
        AnyConfig::Paper(config) => config.id,
        AnyConfig::Program(config) => config.robot,
    };
    tracing::info!(%robot, relay = %link.peer(), pid = std::process::id(), "joined");
    match config {
        AnyConfig::Paper(config) if config.swarm.method.custom().is_none() => {
            let controller = Controller::new(config, None, SharedRoutes::default());
            wakes::answer_all(controller, link, timer).await
        }
        _ if !run_programs => {
            link.leave(CloseReason::NoPrograms).await;
            Err(CloseReason::NoPrograms.into())
        }
        AnyConfig::Paper(config) => {
            let controller = CustomController::start(config, forks, &mut link).await?;
            wakes::answer_all(controller, link, timer).await
        }
        AnyConfig::Program(config) => {
            let program = HostedProgram::start(&config, forks.as_ref(), &mut link).await?;
            wakes::answer_all(program, link, timer).await
        }
    }
}
