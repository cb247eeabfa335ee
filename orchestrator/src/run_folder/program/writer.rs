//! Writes the folder of a program's run, as the run goes.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sculpt_model::program::{self, FloorSpec};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;
use sculpt_model::trace::{Watch, Watched};
use sculpt_referee::program::{TimedEvent, TrafficRow};
use sculpt_runner::Interrupt;
use sculpt_runner::program::{Prepared, Recorder, Summary};
use sculpt_scenario::program::{Bundle, Program, Scenario, is_python, write_poses};

use super::recording::{FloorSetup, RunSetup};
use super::{POSES, ROBOTS, SETUP, TRAFFIC, TRAFFIC_HEADER};
use crate::files::{self, FolderError, cannot_write};
use crate::run_folder::radio::RadioFiles;
use crate::run_folder::{EVENTS, LOGS, SCENARIO, SUMMARY};

/// Holds copies of the program and its score script, so that the run can be repeated after they
/// have been edited.
const PROGRAM: &str = "program";
const START_POSES: &str = "start_poses.csv";

/// Its files are unbuffered, since a viewer reads them as they grow.
#[derive(Debug)]
pub(crate) struct ProgramFolder {
    path: PathBuf,
    poses: File,
    events: File,
    traffic: File,
    /// Nothing, unless it is replaced.
    pub radio: RadioFiles,
    /// Why the folder cannot repeat its run by itself, if that is so.
    warning: Option<String>,
}

impl ProgramFolder {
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
        // `create_new`, in case two runs were given the same empty folder.
        let create = |name, text: &str| {
            let mut file = File::create_new(path.join(name))?;
            file.write_all(text.as_bytes()).map(|()| file)
        };
        create(
            SETUP,
            &(serde_json::to_string_pretty(&run_setup(prepared))? + "\n"),
        )?;
        create(START_POSES, &write_poses(&prepared.placements))?;
        let (scenario, warning) = match with_copies(prepared, path) {
            Ok(scenario) => (scenario, None),
            Err(error) => {
                let warning = format!("the run folder has no copy of the program: {error}");
                (prepared.scenario.clone(), Some(warning))
            }
        };
        create(SCENARIO, &scenario.to_toml(START_POSES))?;
        fs::create_dir(path.join(LOGS))?;
        fs::create_dir(path.join(ROBOTS))?;
        Ok(Self {
            path: path.to_owned(),
            poses: create(POSES, "")?,
            events: create(EVENTS, "")?,
            traffic: create(TRAFFIC, &format!("{TRAFFIC_HEADER}\n"))?,
            radio: RadioFiles::default(),
            warning,
        })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn logs(&self) -> PathBuf {
        self.path.join(LOGS)
    }

    pub(crate) fn robots(&self) -> PathBuf {
        self.path.join(ROBOTS)
    }

    /// Writes the summary, and adds the score to it. The score script may read all the rest.
    pub(crate) fn finish(
        &self,
        prepared: &Prepared,
        summary: &mut Summary,
        interrupt: &Interrupt,
    ) -> io::Result<()> {
        let warn = |summary: &mut Summary, warning: Option<String>| {
            let warnings = Vec::from_iter(summary.warning.take().into_iter().chain(warning));
            summary.warning = (!warnings.is_empty()).then(|| warnings.join("\n"));
        };
        warn(summary, self.warning.clone());
        let write = |summary: &Summary| {
            files::replace(
                &self.path.join(SUMMARY),
                serde_json::to_string_pretty(summary)? + "\n",
            )
        };
        write(summary)?;
        if summary.error.is_some() || prepared.scenario.score.is_none() {
            return Ok(());
        }
        match prepared.score(&self.path, interrupt) {
            Ok((score, warning)) => {
                summary.score = score;
                warn(summary, warning);
            }
            Err(error) => summary.score_error = Some(error),
        }
        write(summary)
    }

    fn append(&self, mut file: &File, name: &str, text: &str) -> io::Result<()> {
        let written = file.write_all(text.as_bytes());
        written.map_err(|error| cannot_write(&self.path.join(name), error))
    }
}

impl Recorder for ProgramFolder {
    fn poses(&mut self, csv: &str) -> io::Result<()> {
        self.append(&self.poses, POSES, csv)
    }

    fn event(&mut self, event: &TimedEvent) -> io::Result<()> {
        self.append(
            &self.events,
            EVENTS,
            &(serde_json::to_string(event)? + "\n"),
        )
    }

    fn traffic(&mut self, row: &TrafficRow) -> io::Result<()> {
        let TrafficRow {
            time_s,
            sent,
            delivered,
            lost,
            contacts,
        } = row;
        let line = format!("{time_s},{sent},{delivered},{lost},{contacts}\n");
        self.append(&self.traffic, TRAFFIC, &line)
    }

    fn watch(&self) -> Watch {
        self.radio.watch()
    }

    fn watched(&mut self, watched: &Watched) -> io::Result<()> {
        self.radio.record(watched, |_| TrueTime::NEVER)
    }

    fn files(&mut self, robot: RobotId, files: &[program::File]) -> io::Result<()> {
        let folder = self.robots().join(robot.to_string());
        sculpt_host::unpack(files, &folder).map_err(|error| cannot_write(&folder, error))
    }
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
