//! An index of a run folder's snapshots, for random access. The file may still be growing.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use sculpt_scenario::{Scenario, Source};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::SNAPSHOTS;
use super::log::{Log, Mark};
use super::snapshots::Snapshot;
use crate::run_folder::{SCENARIO, SUMMARY};
use crate::status::Refusal;

/// Events that the timeline marks.
const MARKED_EVENTS: [&str; 3] = ["gesture", "fault", "radio_change"];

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
pub(crate) struct SnapshotIndex {
    pub(crate) folder: PathBuf,
    /// The scenario as it was when it was last read.
    pub scenario: Scenario,
    /// Where each snapshot starts in the file, and then where the last one ends.
    offsets: Vec<u64>,
    pub samples: Vec<Sample>,
    pub(crate) marks: Vec<Mark>,
    pub(crate) log: Log,
    /// None until the run is over.
    pub summary: Option<Value>,
}

impl SnapshotIndex {
    pub(crate) fn live(folder: &Path, scenario: Scenario) -> Self {
        Self {
            folder: folder.to_owned(),
            scenario,
            offsets: vec![0],
            samples: Vec::new(),
            marks: Vec::new(),
            log: Log::default(),
            summary: None,
        }
    }

    pub(crate) fn open(folder: &Path) -> Result<Self, Refusal> {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let mut index = Self::live(folder, read_scenario(folder, &name)?);
        if !folder.join(SNAPSHOTS).exists() {
            return Err(no_replay(folder));
        }
        index.refresh()?;

        if let Some(summary) = &index.summary {
            if summary["steps"] != index.steps() {
                let cause = format!("it has {} steps of {}", index.steps(), summary["steps"]);
                return Err(damaged(&folder.join(SNAPSHOTS), cause));
            }
            if let Some(name) = summary["scenario"].as_str() {
                name.clone_into(&mut index.scenario.name);
            }
        }
        Ok(index)
    }

    /// Takes in what was done by hand during the run.
    pub(crate) fn read_scenario_again(&mut self) -> Result<(), Refusal> {
        self.scenario = read_scenario(&self.folder, &self.scenario.name)?;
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
        // Read the summary first: it is written last, so if it exists, so does every snapshot.
        let summary = self.read_summary()?;
        let path = self.folder.join(SNAPSHOTS);
        let unreadable = |error| damaged(&path, error);
        let mut file = BufReader::new(File::open(&path).map_err(unreadable)?);
        let mut offset = self.offsets[self.samples.len()];
        file.seek(SeekFrom::Start(offset)).map_err(unreadable)?;

        let mut line = Vec::new();
        while file.read_until(b'\n', &mut line).map_err(unreadable)? > 0 && line.ends_with(b"\n") {
            let number = self.steps() + 1;
            let header = serde_json::from_slice::<IndexedFields>(&line)
                .ok()
                .filter(|it| it.step == number);
            self.add(header.ok_or_else(|| damaged(&path, format!("line {number} is damaged")))?);
            offset += line.len() as u64;
            self.offsets.push(offset);
            line.clear();
        }
        self.summary = summary;
        Ok(())
    }

    /// The JSON of one step's snapshot, if it has been indexed.
    pub(crate) fn line(&self, step: u32) -> Option<Result<Vec<u8>, Refusal>> {
        let &[start, end] = self
            .offsets
            .get((step as usize).checked_sub(1)?..)?
            .first_chunk()?;
        let path = self.folder.join(SNAPSHOTS);
        let mut line = vec![0; (end - start) as usize];
        let read = File::open(&path).and_then(|file| file.read_exact_at(&mut line, start));
        Some(read.map(|()| line).map_err(|error| damaged(&path, error)))
    }

    pub(crate) fn snapshot(&self, step: u32) -> Option<Result<Snapshot, Refusal>> {
        let parse = |line: Vec<u8>| {
            let cause = |error| format!("line {step} is damaged: {error}");
            serde_json::from_slice(&line)
                .map_err(|it| damaged(&self.folder.join(SNAPSHOTS), cause(it)))
        };
        Some(self.line(step)?.and_then(parse))
    }

    fn add(
        &mut self,
        IndexedFields {
            step,
            to_s,
            skew_ms,
            delivery,
            lowest_battery,
            mut events,
        }: IndexedFields,
    ) {
        self.samples.push(Sample {
            step,
            time_s: to_s,
            skew_ms,
            delivery,
            lowest_battery,
        });
        self.log.add(step, &events);
        events.retain(|event| MARKED_EVENTS.iter().any(|&name| event["event"] == name));
        self.marks
            .extend(events.into_iter().map(|event| Mark { step, event }));
    }

    fn read_summary(&self) -> Result<Option<Value>, Refusal> {
        let path = self.folder.join(SUMMARY);
        if !path.exists() {
            return Ok(None);
        }
        let json = fs::read(&path).map_err(|error| damaged(&path, error))?;
        let summary: Value =
            serde_json::from_slice(&json).map_err(|error| damaged(&path, error))?;
        match summary["steps"].is_u64() {
            true => Ok(Some(summary)),
            false => Err(damaged(&path, "it has no `steps`")),
        }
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

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Refusal {
    Refusal::new(
        format!("cannot read {}: {cause}", path.display()),
        "name a folder that `sculpt run` wrote; running its scenario.toml makes it again",
    )
}
