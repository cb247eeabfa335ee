//! One run, from admission to the closing of its links.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::mem;
use std::time::Duration;

use sculpt_model::layer::{AnyConfig, AnySetup};
use sculpt_model::program;
use sculpt_model::robot::{RobotId, RobotMessage, Timer};
use sculpt_model::spec::Timebase;
use sculpt_net::{CloseReason, Link, LinkError, Listener, RelayCredentials, Watchdog};

use super::admission::{Admission, RobotIds};
use super::lost::{LostClient, next_message, with_robot};
use super::orchestrator::Orchestrator;
use super::{virtual_clock, wall_clock};
use crate::grid_floor::GridFloor;
use crate::open_floor::OpenFloor;
use crate::world::wall_clock::WallClockWorld;
use crate::world::{Floor, World};

/// The messages that are sent from here are the same for every floor.
type RelayMessage = sculpt_net::RelayMessage<()>;

/// `wait` is how long the orchestrator may take to come. With None it may take for ever, and be
/// silent for ever too.
pub(super) async fn serve(
    listener: Listener,
    credentials: RelayCredentials,
    wait: Option<Duration>,
) -> Result<(), LostClient> {
    let mut admission = Admission::open(listener.clone(), credentials);
    let (mut orchestrator, setup, timebase) = match await_setup(&mut admission, wait).await {
        Ok(arrived) => arrived,
        Err(lost) => {
            admission.dismiss_all(CloseReason::NoOrchestrator).await;
            listener.close(CloseReason::NoOrchestrator).await;
            return Err(lost);
        }
    };
    // These links outlive the run, so that no robot exits before the orchestrator knows the cause.
    let mut robots = Vec::new();
    let clients = (admission, &mut orchestrator, &mut robots);
    let Err(lost) = match &setup {
        AnySetup::Paper(paper) => run(GridFloor::world(paper), &setup, timebase, clients).await,
        AnySetup::Program(program) => {
            run(OpenFloor::world(program), &setup, timebase, clients).await
        }
    };

    if let LostClient::Robot(robot, error) = &lost {
        tracing::warn!("{lost}");
        let (robot, cause) = (*robot, error.to_string());
        if orchestrator
            .send(&RelayMessage::Lost { robot, cause })
            .await
            .is_ok()
        {
            orchestrator.closed().await;
        }
    }
    listener.close(CloseReason::RunOver).await;
    match lost {
        LostClient::Orchestrator(LinkError::Dismissed(CloseReason::RunOver)) => Ok(()),
        lost => Err(lost),
    }
}

async fn await_setup(
    admission: &mut Admission,
    wait: Option<Duration>,
) -> Result<(Link, AnySetup, Timebase), LostClient> {
    let limit = wait.unwrap_or(Duration::MAX);
    let admitted = admission.admit_orchestrator(limit).await;
    let mut link = admitted.ok_or(LostClient::NeverCame(limit))?;
    if wait.is_some() {
        link.close_on_silence();
    }
    match link.receive().await {
        Ok((setup, timebase)) => Ok((link, setup, timebase)),
        Err(LinkError::Stopped) => Err(LostClient::GaveUp),
        Err(error) => Err(error.into()),
    }
}

async fn run<F: Floor>(
    world: World<F>,
    setup: &AnySetup,
    timebase: Timebase,
    (admission, orchestrator, robots): (Admission, &mut Link, &mut Vec<Link>),
) -> Result<Infallible, LostClient> {
    let surplus = admission.surplus.subscribe();
    *robots = admit(
        &world,
        &setup.robot_configs(),
        timebase,
        admission,
        orchestrator,
    )
    .await?;
    if setup.runs_users_code() {
        start_programs(robots).await?;
    }
    let slack = match setup {
        AnySetup::Paper(setup) => setup.swarm.tolerated_lateness(),
        AnySetup::Program(_) => program::Setup::TOLERATED_LATENESS,
    };
    tracing::info!(?timebase, "running");
    let orchestrator = Orchestrator {
        link: orchestrator,
        surplus,
    };
    match timebase {
        Timebase::Virtual => virtual_clock::run(world, orchestrator, robots).await,
        Timebase::Wall { speed } => {
            let (world, robots) = (WallClockWorld::new(world), mem::take(robots));
            wall_clock::run(world, speed, slack, orchestrator, robots).await
        }
    }
}

/// Configures robots as they come, and returns their links in order of id.
async fn admit<F: Floor>(
    world: &World<F>,
    configs: &[AnyConfig],
    timebase: Timebase,
    mut admission: Admission,
    orchestrator: &mut Link,
) -> Result<Vec<Link>, LostClient> {
    let (mut ids, mut links) = (RobotIds::new(configs.len()), BTreeMap::new());
    let mut watchdog = Watchdog::new();
    for _ in configs {
        let (robot, mut link) = tokio::select! {
            admitted = admission.admit_robot(&mut ids) => admitted,
            error = orchestrator.closed() => {
                links.values().for_each(|link: &Link| link.close(CloseReason::RunOver));
                admission.dismiss_all(CloseReason::RunOver).await;
                return Err(error.into());
            }
        };
        let timer = match timebase {
            Timebase::Virtual => Timer::Relay,
            Timebase::Wall { speed } => Timer::Own {
                rate: speed * world.clock_rate(robot),
            },
        };
        with_robot(
            &mut watchdog,
            robot,
            link.send(&(&configs[robot.index()], timer)),
        )
        .await?;
        let location = link.location();
        tracing::debug!(%robot, location, "joined");
        links.insert(robot, link);
        orchestrator
            .send(&RelayMessage::Joined { robot, location })
            .await?;
    }
    // No id is free, so this turns away every robot that comes later.
    tokio::spawn(async move { admission.admit_robot(&mut ids).await });
    Ok(links.into_values().collect())
}

/// Programs start only once every id is taken, so a robot's key is of no use to one that finds it.
async fn start_programs(robots: &mut [Link]) -> Result<(), LostClient> {
    let mut watchdog = Watchdog::new();
    for (robot, link) in RobotId::all().zip(&mut *robots) {
        with_robot(&mut watchdog, robot, link.send(&())).await?;
    }
    for (robot, link) in RobotId::all().zip(robots) {
        if next_message::<()>(&mut watchdog, robot, link).await? != RobotMessage::Ready {
            return Err(LostClient::out_of_turn(robot));
        }
    }
    Ok(())
}
