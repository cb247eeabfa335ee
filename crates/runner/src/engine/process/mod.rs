//! The `process` engine: a relay, and a process for each robot, over QUIC.

mod children;
mod compose;
mod member;
mod relay;
mod remote;
mod spawn;
mod swarm;

use std::path::Path;

use sculpt_model::control::{Advance, Report};
use sculpt_model::layer::{AnySetup, Layer};
use sculpt_model::spec::Timebase;
pub use sculpt_net::RelayAddress;
use tokio::runtime::{self, Runtime};

pub use self::compose::is_in_compose;
pub use self::remote::Remote;
use self::swarm::Swarm;
use super::limits::{Demand, Reservation};
use super::{Engine, EngineError, cannot};
use crate::interrupt::Interrupt;

pub struct ProcessEngine {
    swarm: Swarm,
    runtime: Runtime,
    /// Cuts short the wait for other containers. None if the swarm is this process's children.
    remote_interrupt: Option<Interrupt>,
    /// Last, so that it is given back only once the files are closed.
    _reservation: Option<Reservation>,
}

impl ProcessEngine {
    /// Returns once every robot has joined. Each process writes its log in the folder `logs`.
    pub fn start(setup: &AnySetup, timebase: Timebase, logs: &Path) -> Result<Self, EngineError> {
        let reservation = Reservation::new(Demand::of_processes(
            setup.robots(),
            setup.runs_users_code(),
        ))?;
        let runtime = runtime()?;
        Ok(Self {
            swarm: runtime.block_on(Swarm::start(setup, timebase, logs))?,
            runtime,
            remote_interrupt: None,
            _reservation: Some(reservation),
        })
    }

    /// Like [`Self::start`], but with a relay and robots that are started elsewhere.
    pub fn join(
        remote: &Remote,
        setup: &AnySetup,
        timebase: Timebase,
        logs: &Path,
        interrupt: &Interrupt,
    ) -> Result<Self, EngineError> {
        let runtime = runtime()?;
        match runtime.block_on(Swarm::join(remote, setup, timebase, logs, interrupt)) {
            Ok(swarm) => Ok(Self {
                swarm,
                runtime,
                remote_interrupt: Some(interrupt.clone()),
                _reservation: None,
            }),
            Err(error) => {
                runtime.block_on(outlast_unless(interrupt));
                // A look-up of a name may still be waiting for its server.
                runtime.shutdown_background();
                Err(error)
            }
        }
    }
}

/// The layer must be that of the setup with which the engine was started.
impl<L: Layer> Engine<L> for ProcessEngine {
    fn advance(&mut self, advance: Advance<L::Order>) -> Result<Report<L::Report>, EngineError> {
        self.runtime.block_on(self.swarm.advance::<L>(advance))
    }

    fn warning(&self) -> Option<String> {
        self.swarm.warning()
    }
}

impl Drop for ProcessEngine {
    fn drop(&mut self) {
        // Children need no message, since they are killed.
        if let Some(interrupt) = &self.remote_interrupt {
            self.runtime.block_on(self.swarm.leave_relay());
            self.runtime.block_on(outlast_unless(interrupt));
        }
    }
}

/// Docker soon kills a container that it has asked to stop, so the run folder comes first then.
async fn outlast_unless(interrupt: &Interrupt) {
    tokio::select! {
        biased;
        () = interrupt.raised() => {}
        () = compose::outlast_other_containers() => {}
    }
}

/// Its worker keeps the connection going between advances, however long the caller takes.
fn runtime() -> Result<Runtime, EngineError> {
    runtime::Builder::new_multi_thread()
        .worker_threads(1)
        .enable_all()
        .build()
        .map_err(cannot("start the engine"))
}
