//! Writes the folder of a run of the paper's swarm, as the run goes.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use sculpt_model::paper::Setup;
use sculpt_model::trace::Watch;
use sculpt_runner::Observer;
use sculpt_runner::paper::{News, Summary};
use sculpt_scenario::paper::Scenario;

use super::method::{self, MethodLog};
use super::snapshots::SnapshotRecorder;
use super::{MOVES, SNAPSHOTS, STEPS};
use crate::files::{self, FolderError, NamedFile};
use crate::run_folder::writer::{RunFolder, write_json_line};
use crate::run_folder::{EVENTS, SCENARIO};

#[derive(Debug)]
pub(crate) struct Writer {
    pub folder: RunFolder,
    moves: BufWriter<NamedFile>,
    events: BufWriter<NamedFile>,
    steps: csv::Writer<NamedFile>,
    /// None for a built-in method.
    method_log: Option<MethodLog>,
    /// The file is unbuffered, since a viewer reads it as it grows.
    replay: Option<(SnapshotRecorder, NamedFile)>,
}

impl Writer {
    pub(crate) fn create(
        chosen: Option<&Path>,
        scenario: &Scenario,
        with_replay: bool,
    ) -> Result<Self, FolderError> {
        let (method, seed) = (
            method::short_name(&scenario.setup.swarm.method),
            scenario.setup.seed,
        );
        let path =
            files::create_output_folder(chosen, &format!("{}-{method}-{seed}", scenario.name))?;
        let own = scenario
            .setup
            .swarm
            .method
            .custom()
            .map_or(&[][..], |_| &method::NAMES);
        if let Some(&name) = own.iter().find(|name| path.join(name).exists()) {
            return Err(FolderError::Taken(path, name.to_owned()));
        }
        Self::open(&path, scenario, with_replay).map_err(|error| files::abandon(path, own, error))
    }

    fn open(path: &Path, scenario: &Scenario, with_replay: bool) -> io::Result<Self> {
        let folder = RunFolder::begin(path, &method::stored_toml(scenario))?;
        let custom = scenario.setup.swarm.method.custom();
        let snapshots = with_replay.then(|| folder.create(SNAPSHOTS)).transpose()?;
        Ok(Self {
            moves: BufWriter::new(folder.create(MOVES)?),
            events: BufWriter::new(folder.create(EVENTS)?),
            steps: csv::Writer::from_writer(folder.create(STEPS)?),
            method_log: custom.map(|it| method::begin(&folder, it)).transpose()?,
            replay: snapshots.map(|file| (SnapshotRecorder::new(&scenario.setup.swarm), file)),
            folder,
        })
    }

    pub(crate) fn finish(&mut self, summary: &Summary) -> io::Result<()> {
        self.moves.flush()?;
        self.events.flush()?;
        self.steps.flush()?;
        self.folder.write_summary(summary)
    }
}

impl Observer<Setup> for Writer {
    fn watch(&self) -> Watch {
        self.folder.radio.watch()
    }

    fn motion(&mut self, csv: &str) -> io::Result<()> {
        self.moves.write_all(csv.as_bytes())
    }

    fn observe(&mut self, news: &News) -> io::Result<()> {
        let counts_links = self.watch().links;
        if let Some((recorder, snapshots)) = &mut self.replay {
            match news {
                News::Report(report) => recorder.record_report(report),
                News::Watched(watched, _) if counts_links => {
                    recorder.record_losses(&watched.losses);
                }
                News::Watched(..) => {}
                News::Event(event) => recorder.record_event(event),
                News::Step(closed) => write_json_line(snapshots, &recorder.take_snapshot(closed))?,
            }
        }
        match news {
            News::Report(report) => self
                .method_log
                .as_mut()
                .map_or(Ok(()), |log| log.append(&report.floor.method_calls)),
            News::Watched(watched, steps) => self
                .folder
                .radio
                .record(watched, |step| steps.start_of(step)),
            News::Event(event) => write_json_line(&mut self.events, event),
            News::Step(closed) => Ok(self.steps.serialize(closed.row)?),
        }
    }
}

/// Keeps what was done by hand, so that the folder repeats the run.
pub(crate) fn rewrite_scenario(folder: &Path, scenario: &Scenario) -> io::Result<()> {
    files::replace(&folder.join(SCENARIO), method::stored_toml(scenario))
}
