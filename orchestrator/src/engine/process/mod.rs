//! The `process` engine: a relay, and a process for each robot, over QUIC.

mod children;
mod limits;
mod program;
mod swarm;

use std::path::Path;

use sculpt_link::control::{Advance, Report};
use sculpt_link::spec::{Setup, Timebase};
use tokio::runtime::{self, Runtime};

pub(crate) use self::program::run_if_child;
use self::swarm::Swarm;
use super::{Engine, EngineError};

pub(crate) struct ProcessEngine {
    swarm: Swarm,
    runtime: Runtime,
}

impl ProcessEngine {
    /// Returns once every robot has joined. Each process writes its log in the folder `logs`.
    pub(crate) fn start(
        setup: &Setup,
        timebase: Timebase,
        logs: &Path,
    ) -> Result<Self, EngineError> {
        limits::make_room_for(setup.swarm.robots)?;
        // A worker keeps the connection going between advances, however long the caller takes.
        let runtime = runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build()
            .map_err(cannot("start the engine"))?;
        let swarm = runtime.block_on(Swarm::start(setup, timebase, logs))?;
        Ok(Self { swarm, runtime })
    }
}

impl Engine for ProcessEngine {
    fn advance(&mut self, advance: Advance) -> Result<Report, EngineError> {
        self.runtime.block_on(self.swarm.advance(advance))
    }
}

fn cannot<E: std::fmt::Display>(task: impl std::fmt::Display) -> impl FnOnce(E) -> EngineError {
    move |error| EngineError(format!("cannot {task}: {error}"))
}
