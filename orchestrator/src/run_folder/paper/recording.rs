//! A run of the paper's swarm as its folder records it, whether or not it is over.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use sculpt_scenario::Source;
use sculpt_scenario::paper::Scenario;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::SNAPSHOTS;
use super::log::Log;
use super::snapshots::Snapshot;
use crate::run_folder::growing_file::{GrowingFile, damaged, read_summary};
use crate::run_folder::{SCENARIO, SUMMARY};
use crate::status::Refusal;

/// A snapshot lists each link that lost a frame, and a crowd has millions of links.
const MOST_SNAPSHOT_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Sample {
    step: u32,
    /// When the step ends.
    time_s: f64,
    skew_ms: Option<f64>,
    delivery: Option<f64>,
    lowest_battery: Option<f64>,
}

/// The fields of a [`Snapshot`] that are indexed. Skipping the rest is much faster than reading it.
#[derive(Deserialize)]
struct IndexedFields {
    step: u32,
    to_s: f64,
    skew_ms: Option<f64>,
    delivery: Option<f64>,
    lowest_battery: Option<f64>,
    events: Vec<Value>,
}

#[derive(Debug)]
pub(crate) struct Recording {
    pub(crate) folder: PathBuf,
    /// The scenario as it was when it was last read.
    pub scenario: Scenario,
    file: GrowingFile,
    /// Where each snapshot is in the file, which may be too large to hold in memory.
    places: Vec<Range<u64>>,
    pub samples: Vec<Sample>,
    pub(crate) log: Log,
    /// None until the run is over.
    pub summary: Option<Value>,
}

impl Recording {
    pub(crate) fn live(folder: &Path, scenario: Scenario) -> Self {
        Self {
            folder: folder.to_owned(),
            scenario,
            file: GrowingFile::new(folder.join(SNAPSHOTS), None)
                .with_lines_of_up_to(MOST_SNAPSHOT_BYTES),
            places: Vec::new(),
            samples: Vec::new(),
            log: Log::default(),
            summary: None,
        }
    }

    pub(crate) fn open(folder: &Path) -> Result<Self, Refusal> {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let mut recording = Self::live(folder, read_scenario(folder, &name)?);
        if !folder.join(SNAPSHOTS).exists() {
            return Err(no_replay(folder));
        }
        recording.refresh()?;

        if let Some(summary) = &recording.summary {
            if summary["steps"] != recording.steps() {
                let cause = format!("it has {} steps of {}", recording.steps(), summary["steps"]);
                return Err(recording.file.damaged(cause));
            }
            if let Some(name) = summary["scenario"].as_str() {
                name.clone_into(&mut recording.scenario.name);
            }
            if let Some(name) = summary["method"].as_str() {
                recording.scenario.rename_method(name);
            }
        }
        Ok(recording)
    }

    /// Takes in what was done by hand during the run.
    pub(crate) fn read_scenario_again(&mut self) -> Result<(), Refusal> {
        let mut scenario = read_scenario(&self.folder, &self.scenario.name)?;
        scenario.rename_method(self.scenario.setup.swarm.method.name());
        self.scenario = scenario;
        Ok(())
    }

    pub(crate) fn steps(&self) -> u32 {
        self.samples.len() as u32
    }

    /// Indexes the whole lines that have been written since the last call.
    pub(crate) fn refresh(&mut self) -> Result<(), Refusal> {
        if self.summary.is_some() {
            return Ok(());
        }
        let summary = read_summary::<Value>(&self.folder)?;
        if summary.as_ref().is_some_and(|it| !it["steps"].is_u64()) {
            return Err(damaged(&self.folder.join(SUMMARY), "it has no `steps`"));
        }
        self.file.read_new(|line| {
            let fields = serde_json::from_str::<IndexedFields>(line.text).ok();
            let fields = fields.filter(|it| u64::from(it.step) == line.number);
            let fields = fields.ok_or_else(|| format!("line {} is damaged", line.number))?;
            self.log.add(fields.step, fields.events);
            self.samples.push(Sample {
                step: fields.step,
                time_s: fields.to_s,
                skew_ms: fields.skew_ms,
                delivery: fields.delivery,
                lowest_battery: fields.lowest_battery,
            });
            self.places.push(line.place.clone());
            Ok(())
        })?;
        self.summary = summary;
        Ok(())
    }

    /// The JSON of one step's snapshot, if it has been indexed.
    pub(crate) fn line(&self, step: u32) -> Option<Result<String, Refusal>> {
        let place = self.places.get((step as usize).checked_sub(1)?)?;
        Some(self.file.read_again(place))
    }

    pub(crate) fn snapshot(&self, step: u32) -> Option<Result<Snapshot, Refusal>> {
        let damaged = |error| {
            self.file
                .damaged(format!("line {step} is damaged: {error}"))
        };
        Some(
            self.line(step)?
                .and_then(|line| serde_json::from_str(&line).map_err(damaged)),
        )
    }
}

fn read_scenario(folder: &Path, name: &str) -> Result<Scenario, Refusal> {
    let path = folder.join(SCENARIO);
    let text = fs::read_to_string(&path).map_err(|error| damaged(&path, error))?;
    let scenario = Source::from_text(name, &text).resolve_stored();
    scenario.map_err(|error| damaged(&path, error))
}

fn no_replay(folder: &Path) -> Refusal {
    let scenario = folder.join(SCENARIO).display().to_string();
    let scenario = shlex::try_quote(&scenario).unwrap_or_default();
    Refusal::new(
        format!(
            "{} has no replay: {SNAPSHOTS} was left out by --no-replay, or deleted",
            folder.display()
        ),
        format!("make one with `sculpt run {scenario} --engine sim`"),
    )
}
