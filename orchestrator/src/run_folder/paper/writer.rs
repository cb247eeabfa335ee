//! Writes the folder of a run of the paper's swarm, as the run goes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use sculpt_model::paper::Report;
use sculpt_model::robot::RobotId;
use sculpt_referee::TimedEvent;
use sculpt_runner::{ClosedStep, Observer, Summary};
use sculpt_scenario::Scenario;

use super::snapshots::SnapshotRecorder;
use super::{MOVES, SNAPSHOTS, STEPS};
use crate::files::{self, FolderError, cannot_write};
use crate::run_folder::{EVENTS, LOGS, SCENARIO, SUMMARY};

#[derive(Debug)]
pub(crate) struct RunFolder {
    path: PathBuf,
    moves: BufWriter<File>,
    events: BufWriter<File>,
    steps: csv::Writer<File>,
    replay: Option<Replay>,
}

#[derive(Debug)]
struct Replay {
    /// Unbuffered, since a viewer reads it as it grows.
    snapshots: File,
    recorder: SnapshotRecorder,
}

impl RunFolder {
    pub(crate) fn create(
        chosen: Option<&Path>,
        scenario: &Scenario,
        with_replay: bool,
    ) -> Result<Self, FolderError> {
        let (method, seed) = (scenario.setup.swarm.method.name(), scenario.setup.seed);
        let path =
            files::create_output_folder(chosen, &format!("{}-{method}-{seed}", scenario.name))?;
        Self::open(&path, scenario, with_replay).map_err(|error| files::abandon(path, &[], error))
    }

    fn open(path: &Path, scenario: &Scenario, with_replay: bool) -> io::Result<Self> {
        // `create_new`, in case two runs were given the same empty folder.
        let create = |name| File::create_new(path.join(name));
        create(SCENARIO)?.write_all(scenario.to_toml().as_bytes())?;
        fs::create_dir(path.join(LOGS))?;
        Ok(Self {
            path: path.to_owned(),
            moves: BufWriter::new(create(MOVES)?),
            events: BufWriter::new(create(EVENTS)?),
            steps: csv::Writer::from_writer(create(STEPS)?),
            replay: with_replay
                .then(|| create(SNAPSHOTS))
                .transpose()?
                .map(|snapshots| Replay {
                    snapshots,
                    recorder: SnapshotRecorder::new(&scenario.setup.swarm),
                }),
        })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn steps(&self) -> PathBuf {
        self.path.join(STEPS)
    }

    pub(crate) fn logs(&self) -> PathBuf {
        self.path.join(LOGS)
    }

    pub(crate) fn rewrite_scenario(&self, scenario: &Scenario) -> io::Result<()> {
        files::replace(&self.path.join(SCENARIO), scenario.to_toml())
    }

    pub(crate) fn record_losses(&mut self, losses: &[[RobotId; 2]]) {
        if let Some(replay) = &mut self.replay {
            replay.recorder.record_losses(losses);
        }
    }

    /// The summary is written last, so a folder that has one is complete.
    pub(crate) fn finish(&mut self, summary: &Summary) -> io::Result<()> {
        self.moves
            .flush()
            .map_err(|error| self.write_error(MOVES, error))?;
        self.events
            .flush()
            .map_err(|error| self.write_error(EVENTS, error))?;
        self.steps
            .flush()
            .map_err(|error| self.write_error(STEPS, error))?;
        let json = serde_json::to_string_pretty(summary)? + "\n";
        files::replace(&self.path.join(SUMMARY), json)
    }

    fn write_error(&self, name: &str, error: impl std::error::Error) -> io::Error {
        cannot_write(&self.path.join(name), error)
    }
}

impl Observer for RunFolder {
    fn moves(&mut self, csv: &str) -> io::Result<()> {
        self.moves
            .write_all(csv.as_bytes())
            .map_err(|error| self.write_error(MOVES, error))
    }

    fn report(&mut self, report: &Report) {
        if let Some(replay) = &mut self.replay {
            replay.recorder.record_report(report);
        }
    }

    fn event(&mut self, event: &TimedEvent) -> io::Result<()> {
        if let Some(replay) = &mut self.replay {
            replay.recorder.record_event(event);
        }
        let line = serde_json::to_string(event)?;
        writeln!(self.events, "{line}").map_err(|error| self.write_error(EVENTS, error))
    }

    fn step(&mut self, closed: &ClosedStep) -> io::Result<()> {
        if let Some(replay) = &mut self.replay {
            let line = serde_json::to_string(&replay.recorder.take_snapshot(closed))? + "\n";
            let written = replay.snapshots.write_all(line.as_bytes());
            written.map_err(|error| self.write_error(SNAPSHOTS, error))?;
        }
        self.steps
            .serialize(closed.row)
            .map_err(|error| self.write_error(STEPS, error))
    }
}
