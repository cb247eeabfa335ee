//! The run folder, written as the run goes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use sculpt_link::control::Report;

use super::events::TimedEvent;
use super::files::{self, cannot_write};
use super::frames::Camera;
use super::summary::Summary;
use crate::director::{Observer, Scene};
use crate::scenario::Scenario;

pub(crate) const SCENARIO: &str = "scenario.toml";
const MOVES: &str = "moves.csv";
const EVENTS: &str = "events.jsonl";
const STEPS: &str = "steps.csv";
pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const FRAMES: &str = "frames.jsonl";
const LOGS: &str = "logs";

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
pub(crate) enum FolderError {
    #[error("the folder {} is not empty", .0.display())]
    #[diagnostic(help(
        "results are never overwritten: give --out another folder, or delete this one"
    ))]
    NotEmpty(PathBuf),
    #[error("cannot write to the folder {}", .0.display())]
    #[diagnostic(help("give --out a folder that you can write to"))]
    Unwritable(PathBuf, #[source] io::Error),
}

/// Makes `chosen`, which must be new or empty, or else a new folder `runs/{name}`, numbered if
/// that name is taken.
pub(crate) fn claim(chosen: Option<&Path>, name: &str) -> Result<PathBuf, FolderError> {
    let parent = chosen.unwrap_or(Path::new("runs"));
    let unwritable = |error| FolderError::Unwritable(parent.to_owned(), error);
    fs::create_dir_all(parent).map_err(unwritable)?;
    if chosen.is_some() {
        return match fs::read_dir(parent).map_err(unwritable)?.next() {
            None => Ok(parent.to_owned()),
            Some(_) => Err(FolderError::NotEmpty(parent.to_owned())),
        };
    }
    let mut path = parent.join(name);
    for copy in 2_u64.. {
        match fs::create_dir(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                path = parent.join(format!("{name}-{copy}"));
            }
            made => return made.map(|()| path).map_err(unwritable),
        }
    }
    unreachable!("no disk holds 2^64 folders")
}

#[derive(Debug)]
pub(crate) struct RunFolder {
    path: PathBuf,
    moves: BufWriter<File>,
    events: BufWriter<File>,
    steps: csv::Writer<File>,
    /// Unbuffered, since a viewer reads it as it grows.
    frames: File,
    camera: Camera,
}

impl RunFolder {
    pub(crate) fn create(chosen: Option<&Path>, scenario: &Scenario) -> Result<Self, FolderError> {
        let (method, seed) = (scenario.setup.swarm.method.name(), scenario.setup.seed);
        let path = claim(chosen, &format!("{}-{method}-{seed}", scenario.name))?;
        Self::open(&path, scenario).map_err(|error| FolderError::Unwritable(path, error))
    }

    fn open(path: &Path, scenario: &Scenario) -> io::Result<Self> {
        // `create_new`, in case two runs were given the same empty folder.
        let create = |name| File::create_new(path.join(name));
        create(SCENARIO)?.write_all(scenario.to_toml().as_bytes())?;
        fs::create_dir(path.join(LOGS))?;
        Ok(Self {
            path: path.to_owned(),
            moves: BufWriter::new(create(MOVES)?),
            events: BufWriter::new(create(EVENTS)?),
            steps: csv::Writer::from_writer(create(STEPS)?),
            frames: create(FRAMES)?,
            camera: Camera::new(&scenario.setup.swarm),
        })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn scenario(&self) -> PathBuf {
        self.path.join(SCENARIO)
    }

    pub(crate) fn steps(&self) -> PathBuf {
        self.path.join(STEPS)
    }

    pub(crate) fn logs(&self) -> PathBuf {
        self.path.join(LOGS)
    }

    pub(crate) fn restate(&self, scenario: &Scenario) -> io::Result<()> {
        files::replace(&self.scenario(), scenario.to_toml())
    }

    /// The summary goes last, so a folder that has one is whole.
    pub(crate) fn finish(&mut self, summary: &Summary) -> io::Result<()> {
        self.moves
            .flush()
            .map_err(|error| self.blame(MOVES, error))?;
        self.events
            .flush()
            .map_err(|error| self.blame(EVENTS, error))?;
        self.steps
            .flush()
            .map_err(|error| self.blame(STEPS, error))?;
        let json = serde_json::to_string_pretty(summary)? + "\n";
        files::replace(&self.path.join(SUMMARY), json)
    }

    fn blame(&self, name: &str, error: impl std::error::Error) -> io::Error {
        cannot_write(&self.path.join(name), error)
    }
}

impl Observer for RunFolder {
    fn moves(&mut self, csv: &str) -> io::Result<()> {
        self.moves
            .write_all(csv.as_bytes())
            .map_err(|error| self.blame(MOVES, error))
    }

    fn report(&mut self, report: &Report) {
        self.camera.observe(report);
    }

    fn event(&mut self, event: &TimedEvent) -> io::Result<()> {
        self.camera.note(event);
        let line = serde_json::to_string(event)?;
        writeln!(self.events, "{line}").map_err(|error| self.blame(EVENTS, error))
    }

    fn step(&mut self, scene: &Scene) -> io::Result<()> {
        let line = serde_json::to_string(&self.camera.shoot(scene))? + "\n";
        self.frames
            .write_all(line.as_bytes())
            .map_err(|error| self.blame(FRAMES, error))?;
        self.steps
            .serialize(scene.row)
            .map_err(|error| self.blame(STEPS, error))
    }
}
