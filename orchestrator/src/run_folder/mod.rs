//! The run folder: written as the run goes, and read while it grows.

mod growing_file;
pub(crate) mod paper;
pub(crate) mod program;
pub(crate) mod radio;
mod writer;

pub(crate) use self::writer::RunFolder;

pub(crate) const SCENARIO: &str = "scenario.toml";
pub(crate) const EVENTS: &str = "events.jsonl";
pub(crate) const SUMMARY: &str = "summary.json";
