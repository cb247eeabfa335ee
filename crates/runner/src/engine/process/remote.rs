//! A relay and robots that somebody else started: in containers, or on other machines.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sculpt_model::layer::AnySetup;
use sculpt_model::spec::Timebase;
use sculpt_net::{
    ClientRole, CloseReason, CredentialsSource, Failure, Link, RelayAddress, RelayMessage,
    timeout_while_running,
};

use super::member::{Loss, Member};
use super::{cannot, compose, relay, runtime};
use crate::engine::EngineError;
use crate::interrupt::Interrupt;

/// With more containers than this on one host, Linux's neighbour table overflows at its usual size.
const NEIGHBOUR_TABLE_ROBOTS: u16 = 480;

#[derive(Clone, Debug)]
pub struct Remote {
    pub relay: RelayAddress,
    pub credentials: PathBuf,
    /// How long to wait for the relay, and then for each robot.
    pub wait: Duration,
}

impl Remote {
    /// Tells the relay that there will be no run, so that it and its robots end. A relay that cannot
    /// be reached ends after its own `--wait`, and one that has an orchestrator takes no notice.
    pub fn dismiss(&self) {
        let Ok(runtime) = runtime() else {
            return;
        };
        runtime.block_on(async {
            if let Ok(mut link) = self.join().await {
                link.finish();
                timeout_while_running(self.wait, link.closed()).await;
                compose::outlast_other_containers().await;
            }
        });
        runtime.shutdown_background();
    }

    async fn join(&self) -> Result<Link, Failure> {
        let source = CredentialsSource::File(&self.credentials);
        sculpt_net::join_when_ready(&self.relay, source, ClientRole::Orchestrator, self.wait).await
    }
}

/// The network location of each process, for error messages and `members.log`.
pub(super) struct RemoteProcesses(BTreeMap<Member, String>);

impl RemoteProcesses {
    pub(super) async fn connect(
        remote: &Remote,
        setup: &AnySetup,
        timebase: Timebase,
        logs: &Path,
        interrupt: &Interrupt,
    ) -> Result<(Self, Link), EngineError> {
        let interrupted = || EngineError("the run was interrupted".to_owned());
        let mut link = tokio::select! {
            joined = remote.join() => joined.map_err(|failure| EngineError(failure.to_string()))?,
            () = interrupt.raised() => return Err(interrupted()),
        };
        let mut processes = Self([(Member::Relay, remote.relay.to_string())].into());
        let gather = async {
            let sent = link.send(&(setup, timebase)).await;
            sent.map_err(|error| processes.explain(Loss::new(Member::Relay, error)))?;
            processes
                .await_robots(&mut link, setup.robots(), remote.wait)
                .await?;
            processes.write_list(logs)
        };
        let gathered = tokio::select! {
            gathered = gather => gathered,
            () = interrupt.raised() => Err(interrupted()),
        };
        if gathered.is_err() {
            link.leave(CloseReason::RunOver).await;
        }
        gathered.map(|()| (processes, link))
    }

    fn write_list(&self, logs: &Path) -> Result<(), EngineError> {
        let list = self
            .0
            .iter()
            .map(|(member, place)| format!("{member}: {place}\n"));
        fs::write(logs.join("members.log"), String::from_iter(list))
            .map_err(cannot("list the members"))
    }

    async fn await_robots(
        &mut self,
        link: &mut Link,
        robots: u16,
        wait: Duration,
    ) -> Result<(), EngineError> {
        for joined in 0..robots {
            let Some(received) = timeout_while_running(wait, relay::receive::<()>(link)).await
            else {
                let EngineError(mut cause) = match relay::confirm_alive(link).await {
                    Ok(()) => too_few_robots(joined, robots, wait),
                    Err(loss) => self.explain(loss),
                };
                if joined > NEIGHBOUR_TABLE_ROBOTS {
                    cause += " If the robots are containers on one host, run scripts/check-network there.";
                }
                return Err(EngineError(cause));
            };
            match received.map_err(|loss| self.explain(loss))? {
                RelayMessage::Joined { robot, location } => {
                    self.0.insert(Member::Robot(robot), location);
                }
                _ => return Err(self.explain(relay::out_of_turn())),
            }
        }
        Ok(())
    }

    /// The error for a loss, with where the lost process ran.
    pub(super) fn explain(&self, Loss { member, cause }: Loss) -> EngineError {
        let place = self.0.get(&member).map_or("still joining", String::as_str);
        EngineError(format!(
            "lost {member} ({place}): {cause}\nIts log is on its own standard error. A container's \
             host name is its id, for `docker logs`."
        ))
    }
}

fn too_few_robots(joined: u16, robots: u16, wait: Duration) -> EngineError {
    let waited = humantime::format_duration(wait);
    EngineError(format!(
        "too few robots: the scenario has {robots}, but only {joined} joined, and no more came in \
         {waited}. Start {robots} (in Compose, ROBOTS={robots}), or raise --wait."
    ))
}
