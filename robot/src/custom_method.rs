//! A controller whose method is a user's, and runs as this process's child.

use std::sync::Arc;
use std::time::Duration;

use sculpt_controller::{Controller, SharedRoutes};
use sculpt_host::{ForkServer, MethodLauncher, Shim, StartingMethod};
use sculpt_model::paper::{Action, Answer, RobotConfig, Senses, Wake};
use sculpt_model::robot::RobotMessage;
use sculpt_net::{Failure, Link};
use tokio::{task, time};

use crate::wakes::Decider;

/// Well within the time for which the relay waits.
const BUSY_PERIOD: Duration = Duration::from_secs(1);

/// None only while another thread has the controller.
pub(crate) struct CustomController(Option<Box<Controller>>);

impl CustomController {
    /// Waits for the relay's word to start, and tells it when the method is ready.
    pub(crate) async fn start(
        config: RobotConfig,
        forks: Option<ForkServer>,
        link: &mut Link,
    ) -> Result<Self, Failure> {
        link.receive::<()>().await?;
        let start = move || -> Result<_, Failure> {
            let method = config.swarm.method.custom().ok_or("it is built in")?;
            let launcher = Arc::new(MethodLauncher::new(Shim::install()?, forks)?);
            let host = StartingMethod::spawn(&config, method, &launcher)?.wait()?;
            let routes = SharedRoutes::default();
            Ok(Controller::new(config, Some(Box::new(host)), routes).into())
        };
        let started = while_busy(link, start).await?;
        let controller = started.map_err(|error| format!("cannot start the method: {error}"))?;
        link.send(&RobotMessage::<()>::Ready).await?;
        Ok(Self(Some(controller)))
    }
}

impl Decider for CustomController {
    type Senses = Senses;
    type Action = Action;

    async fn answer(&mut self, wake: Wake, link: &mut Link) -> Result<Answer, Failure> {
        let mut controller = self.0.take().expect("the last answer gave it back");
        let answer;
        (answer, controller) = match controller.is_changing() {
            true => while_busy(link, move || (controller.handle(&wake), controller)).await?,
            false => (controller.handle(&wake), controller),
        };
        self.0 = Some(controller);
        Ok(answer)
    }
}

/// A method may take long, and meanwhile this thread must keep the link alive.
async fn while_busy<T: Send + 'static>(
    link: &mut Link,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Failure> {
    let mut work = task::spawn_blocking(work);
    loop {
        match time::timeout(BUSY_PERIOD, &mut work).await {
            Ok(done) => return Ok(done?),
            Err(_) => link.send(&RobotMessage::<()>::Busy).await?,
        }
    }
}
