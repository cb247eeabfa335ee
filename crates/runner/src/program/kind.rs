//! What a program's run tells its observers, and what its summary holds.

use sculpt_model::program::{File, Profile, Setup};
use sculpt_model::robot::RobotId;
use sculpt_model::time::Span;
use sculpt_model::trace::Watched;
use sculpt_referee::program::{self as referee, TimedEvent, TrafficRow, Violation};
use serde::Serialize;

use super::score::Score;
use super::sim::SimEngine;
use crate::engine::{self, Engine};
use crate::kind::RunKind;

pub type Summary = crate::summary::Summary<Setup>;

pub enum News<'a> {
    Watched(&'a Watched),
    Event(&'a TimedEvent),
    Traffic(TrafficRow),
    /// The files of a robot that ran elsewhere.
    Files(RobotId, &'a [File]),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Swarm {
    pub profile: Profile,
    pub seed: u64,
    pub robots: u16,
    /// The interpreter's version. Python 2 and 3 draw different random numbers from one seed.
    pub python: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Figures {
    #[serde(flatten)]
    pub measured: referee::Figures,
    pub score: Score,
    /// Why there is no score, if its script failed.
    pub score_error: Option<String>,
    /// True only in the summary that the score script reads, whose outcome may yet change.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_being_scored: bool,
}

impl RunKind for Setup {
    const NAME: Option<&str> = Some("program");

    type News<'a> = News<'a>;
    type Violation = Violation;
    type Swarm = Swarm;
    type Figures = Figures;

    fn tolerated_lateness(&self) -> Span {
        Self::TOLERATED_LATENESS
    }

    fn sim_engine(&self) -> Box<dyn Engine<Self>> {
        engine::or_error(SimEngine::start(self))
    }
}
