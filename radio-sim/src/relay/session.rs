//! One run on the virtual clock: the relay owns time, and waits for every answer.

use std::convert::Infallible;

use sculpt_link::control::{Advance, Order, Report};
use sculpt_link::net::{Bulletin, Farewell, Identity, Link, LinkError, Listener, Watchdog};
use sculpt_link::robot::RobotId;
use sculpt_link::spec::Setup;

use super::lobby::{Lobby, Seats};
use crate::World;

#[derive(Debug, thiserror::Error)]
pub(super) enum Loss {
    #[error("lost the orchestrator: {0}")]
    Orchestrator(#[from] LinkError),
    #[error("lost robot {0}: {1}")]
    Robot(RobotId, LinkError),
}

pub(super) async fn serve(listener: Listener, identity: Identity) -> Result<(), Loss> {
    let mut lobby = Lobby::open(listener.clone(), identity);
    let mut orchestrator = lobby.seat_orchestrator().await;
    // Outlives the run, so that no robot leaves, and is blamed, before the orchestrator knows why.
    let mut robots = Vec::new();
    let Err(loss) = run(lobby, &mut orchestrator, &mut robots).await;

    if let Loss::Robot(robot, error) = &loss {
        tracing::warn!("{loss}");
        let (robot, cause) = (*robot, error.to_string());
        if orchestrator
            .send(&Bulletin::Lost { robot, cause })
            .await
            .is_ok()
        {
            orchestrator.closed().await;
        }
    }
    listener.close().await;
    match loss {
        Loss::Orchestrator(LinkError::Dismissed(Farewell::RunOver)) => Ok(()),
        loss => Err(loss),
    }
}

async fn run(
    lobby: Lobby,
    orchestrator: &mut Link,
    robots: &mut Vec<(RobotId, Link)>,
) -> Result<Infallible, Loss> {
    let setup: Setup = orchestrator.receive().await?;
    let mut session = Session {
        world: World::new(&setup),
        robots,
        watchdog: Watchdog::new(),
    };
    session
        .admit(setup.swarm.robots, lobby, orchestrator)
        .await?;
    let mut advance = orchestrator.receive().await?;
    tracing::info!("running");
    loop {
        let report = session.advance(advance).await?;
        orchestrator.send(&Bulletin::Report(report.into())).await?;
        advance = orchestrator.receive().await?;
    }
}

struct Session<'a> {
    world: World,
    /// In order of id, once all have joined.
    robots: &'a mut Vec<(RobotId, Link)>,
    watchdog: Watchdog,
}

impl Session<'_> {
    async fn admit(
        &mut self,
        count: u16,
        mut lobby: Lobby,
        orchestrator: &mut Link,
    ) -> Result<(), Loss> {
        let mut seats = Seats::new(count);
        for _ in 0..count {
            let (robot, mut link) = tokio::select! {
                seated = lobby.seat_robot(&mut seats) => seated,
                error = orchestrator.closed() => return Err(error.into()),
            };
            let briefing = self.world.briefing(robot);
            attend(&mut self.watchdog, robot, link.send(&briefing)).await?;
            tracing::debug!(%robot, client = %link.peer(), "joined");
            self.robots.push((robot, link));
            orchestrator.send(&Bulletin::Joined(robot)).await?;
        }
        self.robots.sort_by_key(|&(robot, _)| robot);
        tracing::info!("all {count} robots have joined");
        // No seat is free, so this turns away every latecomer.
        tokio::spawn(async move { lobby.seat_robot(&mut seats).await });
        Ok(())
    }

    async fn advance(&mut self, Advance { orders, until }: Advance) -> Result<Report, Loss> {
        for order in orders {
            self.obey(order);
        }
        loop {
            while let Some((robot, wake)) = self.world.wake_next(until) {
                let (_, link) = &mut self.robots[robot.index()];
                attend(&mut self.watchdog, robot, link.send(&wake)).await?;
            }
            // Other answers wait in their streams, so the order of arrival cannot matter.
            let Some(robot) = self.world.awaited() else {
                return Ok(self.world.report(until));
            };
            let (_, link) = &mut self.robots[robot.index()];
            let answer = attend(&mut self.watchdog, robot, link.receive()).await?;
            self.world.answer(robot, answer);
        }
    }

    fn obey(&mut self, order: Order) {
        tracing::info!(?order);
        if let Order::Crash(robot) = order
            && let Some((_, link)) = self.robots.get(robot.index())
        {
            link.close(Farewell::Crashed);
        }
        self.world.obey(order);
    }
}

/// Waits for an exchange with `robot`, whose loss it is if that fails or hangs.
async fn attend<T>(
    watchdog: &mut Watchdog,
    robot: RobotId,
    exchange: impl Future<Output = Result<T, LinkError>>,
) -> Result<T, Loss> {
    let outcome = watchdog.guard(exchange).await;
    outcome
        .unwrap_or_else(|hung| Err(hung.into()))
        .map_err(|error| Loss::Robot(robot, error))
}
