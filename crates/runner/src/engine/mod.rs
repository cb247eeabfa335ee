//! The ways to run a swarm. On the virtual clock, all give the same reports.
//!
//! The `process` engine serves both kinds of run. Each kind has a `sim` engine of its own.

pub(crate) mod limits;
pub mod process;

use sculpt_model::control::{Advance, Report};
use sculpt_model::layer::Layer;

use crate::interrupt::Interrupt;
use crate::users_code::ProgramError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    Process,
    Sim,
}

pub fn or_error<L: Layer>(
    started: Result<impl Engine<L> + 'static, EngineError>,
) -> Box<dyn Engine<L>> {
    match started {
        Ok(engine) => Box::new(engine),
        Err(error) => Box::new(error),
    }
}

/// Dropping an engine ends every process that it started.
pub trait Engine<L: Layer> {
    fn advance(&mut self, advance: Advance<L::Order>) -> Result<Report<L::Report>, EngineError>;

    /// Lets the engine report early once `interrupt` is raised, if its advances can take long.
    fn report_early_on(&mut self, _interrupt: &Interrupt) {}

    /// Something amiss that does not affect the run.
    fn warning(&self) -> Option<String> {
        None
    }
}

/// The emulator failed, so the run says nothing about the swarm.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct EngineError(pub String);

impl From<ProgramError> for EngineError {
    fn from(error: ProgramError) -> Self {
        Self(error.message)
    }
}

/// An engine that failed to start still ends its run in the usual way, with a summary.
impl<L: Layer> Engine<L> for EngineError {
    fn advance(&mut self, _: Advance<L::Order>) -> Result<Report<L::Report>, EngineError> {
        Err(self.clone())
    }
}

pub(crate) fn cannot<E: std::fmt::Display>(
    task: impl std::fmt::Display,
) -> impl FnOnce(E) -> EngineError {
    move |error| EngineError(format!("cannot {task}: {error}"))
}
