//! The orchestrator's side of the conversation with the relay.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::net::SocketAddr;
use std::path::Path;
use std::process::Stdio;
use std::{future, io};

use sculpt_host::{ForkServer, Scratch};
use sculpt_model::control::{Advance, Order, Report};
use sculpt_model::layer::{AnySetup, Layer};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::Timebase;
use sculpt_net::{
    ClientCredentials, ClientRole, CloseReason, Failure, Link, RelayCredentials, RelayMessage,
    Watchdog,
};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::net::unix::pipe;

use super::cannot;
use super::children::Children;
use super::member::{Loss, Member};
use super::relay;
use super::remote::{Remote, RemoteProcesses};
use crate::engine::EngineError;
use crate::interrupt::Interrupt;

/// A thousand handshakes at once stall the relay.
const JOINING_AT_ONCE: usize = 32;

enum Processes {
    Children(Children),
    Remote(RemoteProcesses),
}

impl Processes {
    fn explain(&self, loss: Loss) -> EngineError {
        match self {
            Self::Children(children) => children.explain(loss),
            Self::Remote(remote) => remote.explain(loss),
        }
    }

    /// Never resolves for remote processes, whose deaths only the relay can detect.
    async fn next_death(&mut self) -> Loss {
        match self {
            Self::Children(children) => children.next_death().await,
            Self::Remote(_) => future::pending().await,
        }
    }
}

pub(super) struct Swarm {
    processes: Processes,
    relay: Link,
    /// How many robots the relay turned away because the swarm was full.
    surplus: u32,
}

impl Swarm {
    pub(super) async fn join(
        remote: &Remote,
        setup: &AnySetup,
        timebase: Timebase,
        logs: &Path,
        interrupt: &Interrupt,
    ) -> Result<Self, EngineError> {
        let (processes, relay) =
            RemoteProcesses::connect(remote, setup, timebase, logs, interrupt).await?;
        Ok(Self {
            processes: Processes::Remote(processes),
            relay,
            surplus: 0,
        })
    }

    pub(super) async fn start(
        setup: &AnySetup,
        timebase: Timebase,
        logs: &Path,
    ) -> Result<Self, EngineError> {
        let relay_credentials =
            RelayCredentials::generate().map_err(cannot("make the run's credentials"))?;
        let scratch = setup.custom_method().map(|_| Scratch::new()).transpose();
        let scratch = scratch.map_err(cannot("make a temporary folder"))?;
        let mut children = Children::new(logs, scratch, ForkServer::for_swarm(setup))?;
        let (announcement, stdout) = io::pipe().map_err(cannot("open a pipe"))?;
        children.spawn(
            Member::Relay,
            &["--child"],
            &relay_credentials,
            stdout.into(),
        )?;

        let credentials = relay_credentials.for_orchestrator();
        let mut relay = reach_relay(announcement, &credentials, (setup, timebase))
            .await
            .map_err(|failure| children.explain(Loss::new(Member::Relay, failure)))?;
        let credentials = relay_credentials.for_robot();
        let started = start_robots(&mut children, &mut relay, setup, &credentials).await;
        // Built even on failure, so that the children are killed before the link closes.
        let swarm = Self {
            processes: Processes::Children(children),
            relay,
            surplus: 0,
        };
        started.map(|()| swarm)
    }

    pub(super) async fn advance<L: Layer>(
        &mut self,
        advance: Advance<L::Order>,
    ) -> Result<Report<L::Report>, EngineError> {
        for order in &advance.orders {
            if let Order::Crash(robot) = *order
                && let Processes::Children(children) = &mut self.processes
            {
                children.kill(Member::Robot(robot));
            }
        }
        let sent = self.relay.send(&advance).await;
        sent.map_err(|error| self.processes.explain(Loss::new(Member::Relay, error)))?;
        loop {
            let death = self.processes.next_death();
            let received = relay::receive_while_alive(&mut self.relay, death).await;
            match received.map_err(|loss| self.processes.explain(loss))? {
                RelayMessage::Report(report) => return Ok(*report),
                RelayMessage::Surplus(count) => self.surplus = count,
                _ => return Err(self.processes.explain(relay::out_of_turn())),
            }
        }
    }

    pub(super) fn warning(&self) -> Option<String> {
        (self.surplus > 0).then(|| {
            let surplus = self.surplus;
            format!(
                "too many robots: {surplus} more than the scenario has were turned away. To use \
                 them, raise `swarm.robots`."
            )
        })
    }

    pub(super) async fn leave_relay(&self) {
        self.relay.leave(CloseReason::RunOver).await;
    }
}

/// Returns once all the robots have joined the relay.
async fn start_robots(
    children: &mut Children,
    link: &mut Link,
    setup: &AnySetup,
    credentials: &ClientCredentials,
) -> Result<(), EngineError> {
    let mut common: Vec<OsString> = vec!["--relay".into(), link.peer().to_string().into()];
    common.extend(setup.runs_users_code().then(|| "--run-programs".into()));
    if let Some(forks) = &children.forks {
        common.extend(["--forks".into(), forks.folder().into()]);
    }
    let mut unstarted = (0..setup.robots()).map(RobotId);
    let mut joining = BTreeSet::new();
    let mut watchdog = Watchdog::new();
    loop {
        for robot in unstarted.by_ref().take(JOINING_AT_ONCE - joining.len()) {
            let arguments = [&common[..], &["--id".into(), robot.to_string().into()]].concat();
            children.spawn(Member::Robot(robot), &arguments, credentials, Stdio::null())?;
            joining.insert(robot);
        }
        let Some(&slowest) = joining.first() else {
            return Ok(());
        };
        let next = relay::receive_while_alive::<()>(link, children.next_death());
        let received = watchdog.guard(next).await.unwrap_or_else(|hung| {
            let cause = format!("it never joined the relay ({hung})");
            Err(Loss::new(Member::Robot(slowest), cause))
        });
        let loss = match received {
            Ok(RelayMessage::Joined { robot, .. }) => {
                joining.remove(&robot);
                continue;
            }
            Ok(_) => relay::out_of_turn(),
            Err(loss) if loss.member == Member::Relay => loss,
            Err(loss) => relay::confirm_alive(link).await.err().unwrap_or(loss),
        };
        return Err(children.explain(loss));
    }
}

/// Joins the relay at the address that it announces, and hands it the world to build.
async fn reach_relay(
    announcement: io::PipeReader,
    credentials: &ClientCredentials,
    run: (&AnySetup, Timebase),
) -> Result<Link, Failure> {
    let reach = async {
        let pipe = pipe::Receiver::from_owned_fd(announcement.into())?;
        let line = BufReader::new(pipe).lines().next_line().await?;
        let address: SocketAddr = line.ok_or("it ended before it listened")?.parse()?;
        let mut relay = sculpt_net::join(address, credentials, ClientRole::Orchestrator).await?;
        relay.send(&run).await?;
        Ok(relay)
    };
    Watchdog::new().guard(reach).await?
}
