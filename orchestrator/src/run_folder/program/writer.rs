//! Writes the folder of a program's run, as the run goes.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sculpt_model::program::{FloorSpec, Setup};
use sculpt_model::time::TrueTime;
use sculpt_model::trace::Watch;
use sculpt_referee::program::TrafficRow;
use sculpt_runner::program::{News, Prepared, Summary};
use sculpt_runner::{Interrupt, Observer};
use sculpt_scenario::program::{Bundle, Program, Scenario, is_python, write_poses};

use super::recording::{FloorSetup, RunSetup};
use super::{POSES, ROBOTS, SETUP, TRAFFIC, TRAFFIC_HEADER};
use crate::files::{self, FolderError, NamedFile, cannot_write};
use crate::run_folder::EVENTS;
use crate::run_folder::writer::{RunFolder, write_json_line};

/// Holds copies of the program and its score script, so that the run can be repeated after they
/// have been edited.
const PROGRAM: &str = "program";
const START_POSES: &str = "start_poses.csv";

/// Its files are unbuffered, since a viewer reads them as they grow.
#[derive(Debug)]
pub(crate) struct Writer {
    pub folder: RunFolder,
    poses: NamedFile,
    events: NamedFile,
    traffic: NamedFile,
    /// Why the folder cannot repeat its run by itself, if that is so.
    warning: Option<String>,
}

impl Writer {
    pub(crate) fn create(chosen: Option<&Path>, prepared: &Prepared) -> Result<Self, FolderError> {
        let Scenario { name, swarm, .. } = &prepared.scenario;
        let path = files::create_output_folder(chosen, &format!("{name}-{}", swarm.seed))?;
        let own = [PROGRAM, ROBOTS];
        if let Some(name) = own.into_iter().find(|name| path.join(name).exists()) {
            return Err(FolderError::Taken(path, name.to_owned()));
        }
        Self::open(&path, prepared).map_err(|error| files::abandon(path, &own, error))
    }

    fn open(path: &Path, prepared: &Prepared) -> io::Result<Self> {
        // First, so that a second run that was given the same empty folder stops here.
        let setup = serde_json::to_string_pretty(&run_setup(prepared))? + "\n";
        NamedFile::create_new(path.join(SETUP))?.write_all(setup.as_bytes())?;
        let (scenario, warning) = match with_copies(prepared, path) {
            Ok(scenario) => (scenario, None),
            Err(error) => {
                let warning = format!("the run folder has no copy of the program: {error}");
                (prepared.scenario.clone(), Some(warning))
            }
        };
        let folder = RunFolder::begin(path, &scenario.to_toml(START_POSES))?;
        let start_poses = write_poses(&prepared.placements);
        folder
            .create(START_POSES)?
            .write_all(start_poses.as_bytes())?;
        fs::create_dir(path.join(ROBOTS))?;
        let mut traffic = folder.create(TRAFFIC)?;
        writeln!(traffic, "{TRAFFIC_HEADER}")?;
        Ok(Self {
            poses: folder.create(POSES)?,
            events: folder.create(EVENTS)?,
            traffic,
            folder,
            warning,
        })
    }

    pub(crate) fn robots(&self) -> PathBuf {
        self.folder.path.join(ROBOTS)
    }

    /// Adds the score to the summary. The score script may read all the rest.
    pub(crate) fn score(
        &self,
        prepared: &Prepared,
        summary: &mut Summary,
        interrupt: &Interrupt,
    ) -> io::Result<()> {
        summary.warn(self.warning.clone());
        if summary.error.is_some() || prepared.scenario.score.is_none() {
            return Ok(());
        }
        summary.figures.is_being_scored = true;
        self.folder.write_summary(summary)?;
        summary.figures.is_being_scored = false;
        match prepared.score(&self.folder.path, interrupt) {
            Ok((score, warning)) => {
                summary.figures.score = score;
                summary.warn(warning);
            }
            Err(error) => summary.figures.score_error = Some(error),
        }
        Ok(())
    }

    pub(crate) fn finish(&self, summary: &Summary) -> io::Result<()> {
        self.folder.write_summary(summary)
    }
}

impl Observer<Setup> for Writer {
    fn watch(&self) -> Watch {
        self.folder.radio.watch()
    }

    fn motion(&mut self, csv: &str) -> io::Result<()> {
        self.poses.write_all(csv.as_bytes())
    }

    fn observe(&mut self, news: &News) -> io::Result<()> {
        match news {
            News::Watched(watched) => self.folder.radio.record(watched, |_| TrueTime::NEVER),
            News::Event(event) => write_json_line(&mut self.events, event),
            News::Traffic(row) => self.traffic.write_all(traffic_line(row).as_bytes()),
            News::Files(robot, files) => {
                let folder = self.robots().join(robot.to_string());
                sculpt_host::unpack(files, &folder).map_err(|error| cannot_write(&folder, error))
            }
        }
    }
}

fn traffic_line(row: &TrafficRow) -> String {
    let TrafficRow {
        time_s,
        sent,
        delivered,
        lost,
        contacts,
    } = row;
    format!("{time_s},{sent},{delivered},{lost},{contacts}\n")
}

/// Copies the scenario's Python files into the run folder, and returns a scenario that uses them.
fn with_copies(prepared: &Prepared, run_folder: &Path) -> io::Result<Scenario> {
    let mut scenario = prepared.scenario.clone();
    let copy = |bundle: &Bundle, folder: &Path| {
        sculpt_host::unpack(&bundle.read()?, &run_folder.join(folder))?;
        io::Result::Ok(folder.join(&bundle.paths[0]))
    };
    let folder = Path::new(PROGRAM);
    if let Some(bundle) = &prepared.bundle {
        scenario.program = Program::Python(copy(bundle, folder)?);
    }
    if let Some(score) = scenario.score.as_mut().filter(|path| is_python(path)) {
        // A script from elsewhere may have neighbours with the same names as the program's.
        let bundle = Bundle::of(score)?;
        let is_beside = prepared
            .bundle
            .as_ref()
            .is_none_or(|it| it.root == bundle.root);
        *score = copy(&bundle, &folder.join(if is_beside { "" } else { "score" }))?;
    }
    Ok(scenario)
}

fn run_setup(prepared: &Prepared) -> RunSetup {
    let Scenario {
        name,
        swarm,
        duration,
        ..
    } = &prepared.scenario;
    let FloorSpec {
        min_x_m,
        max_x_m,
        min_y_m,
        max_y_m,
        walls,
    } = swarm.floor;
    RunSetup {
        name: name.clone(),
        seed: swarm.seed,
        profile: swarm.api.profile.name().to_owned(),
        robots: prepared.placements.len(),
        ids: prepared
            .placements
            .iter()
            .map(|placement| placement.id)
            .collect(),
        duration_s: duration.as_secs_f64(),
        diameter_m: swarm.body.diameter_m,
        range_m: swarm.radio.range_m,
        floor: FloorSetup {
            min_x_m,
            max_x_m,
            min_y_m,
            max_y_m,
            walls,
        },
    }
}
