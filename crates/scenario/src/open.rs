//! Finds the scenario that a user names, and tells which kind it is.

use std::io;
use std::path::Path;

use crate::document::Value;
use crate::error::ScenarioError;
use crate::overrides::Override;
use crate::requirement::Requirement;
use crate::source::Source;
use crate::warnings::Warnings;
use crate::{built_in, encoding, files, limits, paper, program, shape_file, wording};

const SCENARIO_IN_A_FOLDER: &str = "scenario.toml";

#[derive(Clone, Debug, PartialEq)]
pub enum AnyScenario {
    Paper(Box<paper::Scenario>),
    Program(Box<program::Scenario>),
}

impl AnyScenario {
    pub fn requirements(&self) -> &[Requirement] {
        match self {
            Self::Paper(scenario) => &scenario.requirements,
            Self::Program(scenario) => &scenario.requirements,
        }
    }

    pub fn warnings(&self) -> &Warnings {
        match self {
            Self::Paper(scenario) => &scenario.warnings,
            Self::Program(scenario) => &scenario.warnings,
        }
    }
}

impl Source {
    /// Opens a scenario file, a shape file, a Python program or a folder with one. If there is no
    /// file of that name, it opens a built-in scenario.
    pub fn open(file_or_built_in: &Path) -> Result<Self, ScenarioError> {
        let label = file_or_built_in.display().to_string();
        if let Some(text) = built_in::text(&label).filter(|_| !file_or_built_in.is_file()) {
            return Ok(Self::from_text(&label, text));
        }
        let path = file_or_built_in;
        if path.is_dir() {
            return Self::of_folder(path);
        }
        if program::is_python(path) && path.is_file() {
            return Ok(Self::of_program(path));
        }
        let is_toml = path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("toml"));
        let bytes = match is_toml {
            true => files::read_bytes(path, |_| limits::SCENARIO_MEGABYTES),
            false => shape_file::read_bytes(path),
        };
        let bytes = bytes.map_err(|error| unreadable(path, &error))?;
        if !is_toml && shape_file::is_shape(&bytes) {
            return Ok(Self::of_shape_file(path));
        }
        let text = encoding::decode(&bytes).ok_or_else(|| {
            let help = "a scenario is a TOML file: save it as plain text, in UTF-8";
            ScenarioError::new(format!("{label} is not text"), help)
        })?;
        Ok(Self::of_file(path, &text))
    }

    /// Like [`Self::open`], for a run that sets `program.file` to one of `programs`. A folder then
    /// need not say which of its programs is meant.
    pub fn open_for(programs: &[String], path: &Path) -> Result<Self, ScenarioError> {
        Self::open(path).or_else(|error| {
            let has_scenario = path.join(SCENARIO_IN_A_FOLDER).is_file();
            let mut files = programs.iter().map(|name| path.join(name));
            // The scenario's folder is to be this one, whatever the program's is.
            let file = files.find(|it| it.parent() == Some(path) && it.is_file());
            let file = file.filter(|it| program::is_python(it) && !has_scenario);
            let mut source = Self::of_program(&file.ok_or(error)?);
            source.name = folder_name(path).unwrap_or(source.name);
            Ok(source)
        })
    }

    /// The scenario that has the shape in a file, and the defaults for all else.
    pub fn of_shape_file(path: &Path) -> Self {
        Self::naming("shape.file", path)
    }

    fn of_folder(folder: &Path) -> Result<Self, ScenarioError> {
        let inside = folder.join(SCENARIO_IN_A_FOLDER);
        let scenario = inside.is_file().then(|| Self::open(&inside)).transpose()?;
        let mut source = match scenario.filter(|it| it.has_program(&[])) {
            Some(scenario) => scenario,
            None => Self::of_program(&program::find_in(folder)?),
        };
        source.name = folder_name(folder).unwrap_or(source.name);
        Ok(source)
    }

    fn of_program(path: &Path) -> Self {
        let mut source = Self::naming("program.file", path);
        if source.name == "usr_code" {
            source.name = path.parent().and_then(folder_name).unwrap_or(source.name);
        }
        source
    }

    /// Like [`Self::resolve`], for a scenario that may have a program.
    pub fn resolve_any(&self, overrides: &[Override]) -> Result<AnyScenario, ScenarioError> {
        if !self.has_program(overrides) {
            return Ok(AnyScenario::Paper(self.resolve(overrides)?.into()));
        }
        let resolve = |document: &Value| program::resolve(&self.name, &self.files(false), document);
        Ok(AnyScenario::Program(self.read(overrides, resolve)?.into()))
    }

    pub fn has_program(&self, overrides: &[Override]) -> bool {
        let is_about_program = |it: &Override| it.key().split('.').next() == Some("program");
        overrides.iter().any(is_about_program)
            || Value::parse_file(&self.text).is_ok_and(|it| it.get("program").is_some())
    }
}

fn folder_name(folder: &Path) -> Option<String> {
    let folder = Path::new(".").join(folder).canonicalize().ok()?;
    Some(folder.file_name()?.to_string_lossy().into_owned())
}

fn unreadable(path: &Path, error: &io::Error) -> ScenarioError {
    let name = path.display().to_string();
    if error.kind() != io::ErrorKind::NotFound {
        let help = "check that this is the right file, and that you may read it";
        return ScenarioError::new(format!("cannot read {name}: {error}"), help);
    }
    if built_in::program(&name).is_some() {
        let help = format!("write its folder first, with `sculpt init --from {name}`");
        return ScenarioError::new(format!("`{name}` is an example program"), help);
    }
    let guess = wording::nearest(&name, built_in::names());
    let guess = guess.map_or_else(String::new, |name| format!("did you mean `{name}`?\n"));
    let help = format!(
        "{guess}name a file, or {}",
        wording::one_of(built_in::names())
    );
    ScenarioError::new(
        format!("there is no file or built-in scenario `{name}`"),
        help,
    )
}
