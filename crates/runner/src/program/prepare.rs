//! Everything that can be found out about a program before any robot starts.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::Arc;
use std::{env, fs, io};

use sculpt_host::{PlacedInputs, Shim};
use sculpt_model::program::{Code, Input, Placement, Profile, Setup};
use sculpt_scenario::program::{self, Bundle, Poses, Program, Scenario};

use crate::interrupt::Interrupt;
use crate::users_code::python::Pythons;
use crate::users_code::{ProgramError, cannot_use_temporary_folder, script};

/// The most that all the robots' copies of one data file may take up.
const MOST_COPIED_BYTES: u64 = 1 << 30;

/// A scenario whose program can be started, and whose robots have their places.
#[derive(Debug)]
pub struct Prepared {
    pub scenario: Scenario,
    pub placements: Vec<Placement>,
    /// The files of a Python program.
    pub bundle: Option<Bundle>,
    /// What the real testbed would refuse, or fail on.
    testbed_problems: Vec<String>,
    /// None if nothing needs one.
    pythons: Option<Pythons>,
    shim: Shim,
}

impl Prepared {
    pub fn new(scenario: Scenario, interrupt: &Interrupt) -> Result<Self, ProgramError> {
        let shim = Shim::install().map_err(cannot_use_temporary_folder)?;
        let mut prepared = Self {
            placements: Vec::new(),
            testbed_problems: Vec::new(),
            bundle: None,
            pythons: None,
            scenario,
            shim,
        };
        let Scenario {
            program,
            poses,
            score,
            duration,
            ..
        } = prepared.scenario.clone();
        let file = match &program {
            Program::Python(file) => Some(file.as_path()),
            Program::Command(words) => check_executable(&words[0]).map(|()| None)?,
        };
        if file.is_some()
            || matches!(poses, Poses::Script(_))
            || score.as_deref().is_some_and(program::is_python)
        {
            let pythons = Pythons::find(
                prepared.scenario.python.as_deref(),
                file,
                &prepared.shim,
                interrupt,
            )?;
            let problems = pythons.for_program.facts("testbed").map(String::from);
            prepared.testbed_problems.extend(problems);
            prepared.pythons = Some(pythons);
        }
        prepared.bundle = file.map(Bundle::of).transpose().map_err(|error| {
            ProgramError::new(
                format!("cannot read the program's folder: {error}"),
                "check that you may read it",
            )
        })?;
        prepared.placements = match poses {
            Poses::Rows(rows) => rows,
            Poses::Script(path) => prepared.run_poses_script(&path, interrupt)?,
        };
        let problems = program::testbed_problems(&prepared.placements, duration);
        prepared.testbed_problems.extend(problems);
        Ok(prepared)
    }

    /// The scenario's own, and what would fail on the real testbed.
    pub fn all_warnings(&self) -> Vec<String> {
        let problems = self.testbed_problems.iter();
        let problems =
            problems.map(|problem| format!("this would fail on the real testbed: {problem}"));
        self.own_warnings().chain(problems).collect()
    }

    fn own_warnings(&self) -> impl Iterator<Item = String> {
        let translation = self
            .pythons
            .as_ref()
            .and_then(|it| it.for_program.warning());
        self.scenario
            .warnings
            .as_slice()
            .iter()
            .cloned()
            .chain(translation)
    }

    /// A run in the simulator's profile makes no claim about the testbed.
    pub fn warnings_for_a_run(&self) -> Vec<String> {
        match self.scenario.swarm.api.profile {
            Profile::Testbed => self.all_warnings(),
            Profile::Simulator => self.own_warnings().collect(),
        }
    }

    pub fn python_version(&self) -> Option<&str> {
        let python = self
            .pythons
            .as_ref()
            .map(|it| it.for_program.version.as_str());
        python.filter(|_| matches!(self.scenario.program, Program::Python(_)))
    }

    /// For robots on this machine, which work in numbered folders within `folder`. It is good only
    /// for as long as `self` lives.
    pub fn local_setup(&self, folder: &Path) -> io::Result<Setup> {
        let command = match &self.scenario.program {
            Program::Python(file) => {
                let mut command = self
                    .shim
                    .command(&self.pythons().for_program.executable, "run");
                command.push(file.into());
                command
            }
            Program::Command(words) => words.iter().map(Into::into).collect(),
        };
        let inputs = self.bundle.iter().flat_map(|it| inputs_of(it, &it.root));
        Ok(self.setup(Code::Local {
            command,
            is_python: matches!(self.scenario.program, Program::Python(_)),
            folder: std::path::absolute(folder)?.into(),
            inputs: inputs.filter(|it| !self.is_too_large(it)).collect(),
        }))
    }

    /// The shim's `open` still finds such a file where it lies.
    fn is_too_large(&self, input: &Input) -> bool {
        let robots = self.placements.len() as u64;
        fs::metadata(&input.source)
            .is_ok_and(|it| it.len().saturating_mul(robots) > MOST_COPIED_BYTES)
    }

    /// For robots that share no disk with this process.
    pub fn remote_setup(&self) -> io::Result<Setup> {
        Ok(self.setup(match &self.scenario.program {
            Program::Python(_) => {
                let bundle = self.bundle.as_ref().expect("a Python program has one");
                Code::RemotePython {
                    python: self.pythons().for_program.name.clone(),
                    files: bundle.read()?,
                    inputs: inputs_of(bundle, Path::new("")),
                }
            }
            Program::Command(words) => Code::RemoteCommand(words.clone()),
        }))
    }

    pub(super) fn pythons(&self) -> &Pythons {
        self.pythons
            .as_ref()
            .expect("they are found for any scenario that has a Python file")
    }

    fn setup(&self, code: Code) -> Setup {
        Setup {
            swarm: self.scenario.swarm.clone(),
            placements: self.placements.clone(),
            code: Arc::new(code),
        }
    }

    fn run_poses_script(
        &self,
        path: &Path,
        interrupt: &Interrupt,
    ) -> Result<Vec<Placement>, ProgramError> {
        let (swarm, out) = (&self.scenario.swarm, self.shim.folder().join("poses.csv"));
        let run = || -> Result<_, Box<dyn std::error::Error>> {
            let settings = [
                self.scenario.robots.to_string(),
                swarm.seed.to_string(),
                swarm.api.python2_division.to_string(),
            ];
            let mut command = self
                .shim
                .command(&self.pythons().for_scripts.executable, "poses");
            command.push(std::path::absolute(path)?.into());
            command.extend(
                settings
                    .map(Into::into)
                    .into_iter()
                    .chain([out.clone().into()]),
            );
            let (bundle, folder) = (Bundle::of(path)?, self.shim.folder().join("poses"));
            fs::create_dir(&folder)?;
            let _inputs = PlacedInputs::new(&inputs_of(&bundle, &bundle.root), &folder, &folder)?;
            script::run(&command, &folder, script::SHORT_LIMIT, interrupt)?;
            Ok(program::parse_poses(&fs::read_to_string(&out)?)?)
        };
        run().map_err(|cause| {
            let help =
                "it must define init(swarmsize, x, y, theta, a_ids), which fills those arrays";
            ProgramError::new(
                format!("cannot get the poses from {}:\n{cause}", path.display()),
                help,
            )
        })
    }
}

/// The bundle's data files, as they lie within `root`.
fn inputs_of(bundle: &Bundle, root: &Path) -> Vec<Input> {
    let input = |(path, name): (&Path, &Path)| Input {
        source: root.join(path).into(),
        name: name.into(),
    };
    bundle.data().into_iter().map(input).collect()
}

fn check_executable(name: &str) -> Result<(), ProgramError> {
    let can_run = |path: &Path| {
        path.metadata()
            .is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
    };
    let search_path = env::var_os("PATH").unwrap_or_default();
    let is_found = match name.contains('/') {
        true => can_run(Path::new(name)),
        false => env::split_paths(&search_path).any(|folder| can_run(&folder.join(name))),
    };
    let help =
        "name a program on the PATH, or give its path from the scenario's folder, as in ./my-robot";
    let missing = || {
        ProgramError::new(
            format!("`program.command`: there is no executable file {name}"),
            help,
        )
    };
    is_found.then_some(()).ok_or_else(missing)
}
