//! The run folder: written as the run goes, and read while it grows.

mod growing_file;
pub(crate) mod paper;
pub(crate) mod program;
pub(crate) mod radio;
mod writer;

use std::path::Path;

pub(crate) use self::writer::RunFolder;
use crate::status::Refusal;

pub(crate) const SCENARIO: &str = "scenario.toml";
pub(crate) const EVENTS: &str = "events.jsonl";
pub(crate) const SUMMARY: &str = "summary.json";

pub(crate) enum AnyRecording {
    Paper(Box<paper::recording::Recording>),
    Program(Box<program::recording::Recording>),
}

impl AnyRecording {
    pub(crate) fn open(folder: &Path) -> Result<Self, Refusal> {
        Ok(match folder.join(program::SETUP).exists() {
            true => Self::Program(program::recording::Recording::open(folder)?.into()),
            false => Self::Paper(paper::recording::Recording::open(folder)?.into()),
        })
    }
}
