//! A user's program, as this process's child.

use std::time::Duration;

use sculpt_host::{ForkServer, Host, ProcessGroup};
use sculpt_model::program::{Answer, Command, RobotConfig, Senses, Wake};
use sculpt_model::robot::RobotMessage;
use sculpt_net::{Failure, Link};

use crate::wakes::Decider;

/// Long enough for the runtime to send what is queued, and to read the socket.
const NETWORK_TURN: Duration = Duration::from_millis(1);

pub(crate) struct HostedProgram {
    host: Host,
    /// None once the program is over, and so everything that it started has been killed.
    group: Option<ProcessGroup>,
}

impl HostedProgram {
    /// Waits for the relay's word to start, and tells it when the program is ready.
    pub(crate) async fn start(
        config: &RobotConfig,
        forks: Option<&ForkServer>,
        link: &mut Link,
    ) -> Result<Self, Failure> {
        link.receive::<()>().await?;
        let cannot_start = |error| format!("cannot start the program: {error}");
        let group = ProcessGroup::new().map_err(cannot_start)?;
        let mut program = Self {
            host: Host::start(config, &group, forks).map_err(cannot_start)?,
            group: Some(group),
        };
        program.wait(link).await?;
        link.send(&RobotMessage::<()>::Ready).await?;
        Ok(program)
    }

    async fn wait(&mut self, link: &mut Link) -> Result<(), Failure> {
        while !self.host.poll()? {
            link.send(&RobotMessage::<()>::Busy).await?;
            tokio::time::sleep(NETWORK_TURN).await;
        }
        if self.host.is_over() {
            self.group = None;
        }
        Ok(())
    }
}

impl Decider for HostedProgram {
    type Senses = Senses;
    type Action = Option<Command>;

    async fn answer(&mut self, wake: Wake, link: &mut Link) -> Result<Answer, Failure> {
        self.host.wake(wake);
        self.wait(link).await?;
        Ok(self.host.take_answer())
    }
}
