//! What a run of the paper's swarm tells its observers, and what its summary holds.

use sculpt_grid::Shape;
use sculpt_model::layer::AnySetup;
use sculpt_model::paper::{Protocol, Report, Setup};
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::{Span, TrueTime};
use sculpt_model::trace::Watched;
use sculpt_referee::paper::{Figures, Step, StepRow, StepTracker, TimedEvent, Violation};
use serde::Serialize;

use super::custom_method;
use super::sim::SimEngine;
use crate::engine::{self, Engine, EngineError};
use crate::kind::RunKind;

pub type Summary = crate::summary::Summary<Setup>;

pub enum News<'a> {
    Report(&'a Report),
    /// The frames and links that were watched, and the steps in which to place them.
    Watched(&'a Watched, &'a StepTracker),
    Event(&'a TimedEvent),
    Step(ClosedStep<'a>),
}

/// The state of the run as a step closes.
pub struct ClosedStep<'a> {
    pub step: &'a Step,
    pub row: &'a StepRow,
    pub now: TrueTime,
    pub shape: &'a Shape,
    pub radio: &'a RadioSpec,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Swarm {
    pub method: String,
    pub protocol: Protocol,
    pub seed: u64,
    pub robots: u16,
    pub gestures: usize,
}

impl RunKind for Setup {
    const NAME: Option<&str> = None;

    type News<'a> = News<'a>;
    type Violation = Violation;
    type Swarm = Swarm;
    type Figures = Figures;

    fn tolerated_lateness(&self) -> Span {
        self.swarm.tolerated_lateness()
    }

    fn sim_engine(&self) -> Box<dyn Engine<Self>> {
        engine::or_error(SimEngine::start(self))
    }

    fn for_this_machine(&self) -> Result<AnySetup, EngineError> {
        Ok(AnySetup::Paper(
            custom_method::for_this_machine(self)?.into(),
        ))
    }
}
