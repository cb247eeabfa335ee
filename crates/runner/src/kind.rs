//! What a session needs to know of each kind of run.

use std::path::Path;

use sculpt_model::layer::{AnySetup, Layer};
use sculpt_model::spec::Timebase;
use sculpt_model::time::Span;
use serde::Serialize;

use crate::engine::process::ProcessEngine;
use crate::engine::{self, Engine, EngineError, EngineKind};

/// The setup of the paper's swarm, or that of a user's program.
pub trait RunKind: Layer + Sized {
    /// `kind` in `summary.json`, if it has one.
    const NAME: Option<&str>;

    /// What the director tells its observers.
    type News<'a>;
    type Violation: Serialize;
    /// The part of the summary that says what was run.
    type Swarm: Serialize;
    /// The part of the summary that was measured.
    type Figures: Serialize;

    /// How late the host may wake a robot, on the wall clock.
    fn tolerated_lateness(&self) -> Span;

    fn sim_engine(&self) -> Box<dyn Engine<Self>>;

    /// The setup to give to robots that are this process's children.
    fn for_this_machine(&self) -> Result<AnySetup, EngineError> {
        Ok(self.to_any())
    }

    /// The relay and the robots, if there are any, write their logs in the folder `logs`.
    fn start(&self, kind: EngineKind, timebase: Timebase, logs: &Path) -> Box<dyn Engine<Self>> {
        match kind {
            EngineKind::Sim => self.sim_engine(),
            EngineKind::Process => {
                let setup = self.for_this_machine();
                engine::or_error(setup.and_then(|it| ProcessEngine::start(&it, timebase, logs)))
            }
        }
    }
}
