//! The orchestrator's side of the conversation with the relay.

use std::collections::BTreeSet;
use std::io;
use std::net::SocketAddr;
use std::path::Path;
use std::process::Stdio;

use sculpt_link::control::{Advance, Order, Report};
use sculpt_link::net::{self, Bulletin, Identity, Link, Seat, Ticket, Watchdog};
use sculpt_link::robot::RobotId;
use sculpt_link::service::Failure;
use sculpt_link::spec::{Setup, Timebase};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::net::unix::pipe;

use super::children::{Children, Member};
use super::{EngineError, cannot};

/// A thousand handshakes at once stall the relay.
const JOINING_AT_ONCE: usize = 32;
const OUT_OF_TURN: &str = "it sent a message out of turn";

pub(super) struct Swarm {
    children: Children,
    relay: Link,
}

impl Swarm {
    pub(super) async fn start(
        setup: &Setup,
        timebase: Timebase,
        logs: &Path,
    ) -> Result<Self, EngineError> {
        let identity = Identity::generate().map_err(cannot("make the run's credentials"))?;
        let mut children = Children::new(logs)?;
        let (announcement, stdout) = io::pipe().map_err(cannot("open a pipe"))?;
        children.spawn(Member::Relay, &[], &identity, stdout.into())?;

        let ticket = identity.orchestrator_ticket();
        let relay = reach_relay(announcement, &ticket, (setup, timebase))
            .await
            .map_err(|failure| children.blame(Member::Relay, failure))?;
        let mut swarm = Self { children, relay };
        let ticket = identity.robot_ticket();
        swarm.start_robots(setup.swarm.robots, &ticket).await?;
        Ok(swarm)
    }

    async fn start_robots(&mut self, count: u16, ticket: &Ticket) -> Result<(), EngineError> {
        let relay = self.relay.peer().to_string();
        let mut unstarted = (0..count).map(RobotId);
        let mut joining = BTreeSet::new();
        let mut watchdog = Watchdog::new();
        loop {
            for robot in unstarted.by_ref().take(JOINING_AT_ONCE - joining.len()) {
                let arguments = ["--relay", &relay, "--id", &robot.to_string()];
                let member = Member::Robot(robot);
                self.children
                    .spawn(member, &arguments, ticket, Stdio::null())?;
                joining.insert(robot);
            }
            let Some(&slowest) = joining.first() else {
                return Ok(());
            };
            match watchdog.guard(self.next_bulletin()).await {
                Ok(bulletin) => match bulletin? {
                    Bulletin::Joined(robot) => joining.remove(&robot),
                    _ => return Err(self.children.blame(Member::Relay, OUT_OF_TURN)),
                },
                Err(hung) => {
                    let cause = format!("it never joined the relay ({hung})");
                    return Err(self.children.blame(Member::Robot(slowest), cause));
                }
            };
        }
    }

    pub(super) async fn advance(&mut self, advance: Advance) -> Result<Report, EngineError> {
        for order in &advance.orders {
            if let Order::Crash(robot) = *order {
                self.children.kill(Member::Robot(robot));
            }
        }
        let sent = self.relay.send(&advance).await;
        sent.map_err(|error| self.children.blame(Member::Relay, error))?;
        match self.next_bulletin().await? {
            Bulletin::Report(report) => Ok(*report),
            _ => Err(self.children.blame(Member::Relay, OUT_OF_TURN)),
        }
    }

    /// Good news, or the first bad news from any quarter.
    async fn next_bulletin(&mut self) -> Result<Bulletin, EngineError> {
        let silence = self.relay.silence();
        let (culprit, cause) = tokio::select! {
            biased;
            death = self.children.next_death() => return Err(death),
            received = self.relay.receive() => match received {
                Ok(Bulletin::Lost { robot, cause }) => (Member::Robot(robot), cause),
                Ok(bulletin) => return Ok(bulletin),
                Err(error) => (Member::Relay, error.to_string()),
            },
            hung = silence => (Member::Relay, hung.to_string()),
        };
        Err(self.children.blame(culprit, cause))
    }
}

/// Joins the relay at the address that it announces, and hands it the world to build.
async fn reach_relay(
    announcement: io::PipeReader,
    ticket: &Ticket,
    run: (&Setup, Timebase),
) -> Result<Link, Failure> {
    let reach = async {
        let pipe = pipe::Receiver::from_owned_fd(announcement.into())?;
        let line = BufReader::new(pipe).lines().next_line().await?;
        let address: SocketAddr = line.ok_or("it ended before it listened")?.parse()?;
        let mut relay = net::join(address, ticket, Seat::Orchestrator).await?;
        relay.send(&run).await?;
        Ok(relay)
    };
    Watchdog::new().guard(reach).await?
}
