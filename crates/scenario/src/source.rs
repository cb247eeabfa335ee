//! A scenario's text: finding it, and tracing problems back to it.

use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::cache::{Cache, Files};
use crate::document::Value;
use crate::error::{Location, Origin, Problem, ScenarioError};
use crate::overrides::Override;
use crate::scenario::Scenario;
use crate::warnings::Warnings;
use crate::{built_in, encoding, files, fit, limits, map, program, resolve, shape_file, wording};

#[derive(Clone, Debug, PartialEq)]
pub enum AnyScenario {
    Paper(Box<Scenario>),
    Program(Box<program::Scenario>),
}

impl AnyScenario {
    pub fn warnings(&self) -> &Warnings {
        match self {
            Self::Paper(scenario) => &scenario.warnings,
            Self::Program(scenario) => &scenario.warnings,
        }
    }
}

/// A scenario's text, read once and resolved any number of times.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Source {
    name: String,
    /// The scenario's name in messages: its path, if it has one.
    label: String,
    text: String,
    /// Whether the user named only a shape file or a program, for which `text` was made up.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_made_up: bool,
    #[serde(skip)]
    cache: Cache,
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

    /// The scenario that has the shape in a file, and the defaults for all else.
    pub fn of_shape_file(path: &Path) -> Self {
        Self::naming("shape.file", path)
    }

    fn of_folder(folder: &Path) -> Result<Self, ScenarioError> {
        let inside = folder.join("scenario.toml");
        let scenario = inside.is_file().then(|| Self::open(&inside)).transpose()?;
        let source = match scenario.filter(|it| it.has_program(&[])) {
            Some(scenario) => scenario,
            None => Self::of_program(&program::find_in(folder)?),
        };
        let name = folder_name(folder).unwrap_or(source.name);
        Ok(Self { name, ..source })
    }

    fn of_program(path: &Path) -> Self {
        let source = Self::naming("program.file", path);
        let name = match source.name.as_str() {
            "usr_code" => path.parent().and_then(folder_name).unwrap_or(source.name),
            _ => source.name,
        };
        Self { name, ..source }
    }

    /// The scenario that sets only `key`, to the name of a file.
    fn naming(key: &str, path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // The name must stay exactly as it is, so the text is not normalised.
        let text = format!("{key} = {}\n", toml::Value::from(name.as_ref()));
        Self {
            text,
            is_made_up: true,
            ..Self::of_file(path, "")
        }
    }

    fn of_file(path: &Path, text: &str) -> Self {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let label = path.display().to_string();
        Self {
            label,
            ..Self::from_text(&name, text)
        }
    }

    pub fn from_text(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            label: name.to_owned(),
            text: encoding::normalise(text),
            is_made_up: false,
            cache: Cache::default(),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The command-line argument that opens this scenario again.
    pub fn for_shell(&self) -> String {
        wording::shell_word(&self.label)
    }

    /// The scenario to run, with `overrides` applied in order.
    pub fn resolve(&self, overrides: &[Override]) -> Result<Scenario, ScenarioError> {
        self.read(overrides, |document| {
            let scenario = resolve::scenario(&self.name, &self.files(false), document)?;
            fit::check_gestures(&scenario).map(|()| scenario)
        })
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

    /// The scenario of a run that is over. It need not be one that would be accepted for a new run.
    pub fn resolve_stored(&self) -> Result<Scenario, ScenarioError> {
        self.read(&[], |document| {
            resolve::scenario(&self.name, &self.files(true), document)
        })
    }

    fn files(&self, is_stored: bool) -> Files<'_> {
        Files {
            folder: Path::new(&self.label).parent().unwrap_or(Path::new("")),
            cache: &self.cache,
            shrink_to_fit: self.is_made_up,
            is_stored,
        }
    }

    fn read<T>(
        &self,
        overrides: &[Override],
        resolve: impl FnOnce(&Value) -> Result<T, Problem>,
    ) -> Result<T, ScenarioError> {
        let mut document = Value::parse_file(&self.text).map_err(|p| self.trace(p, None))?;
        overrides
            .iter()
            .try_for_each(|change| change.apply(&mut document))
            .and_then(|()| resolve(&document))
            .map_err(|problem| self.trace(problem, Some(&document)))
    }

    fn trace(&self, problem: Problem, document: Option<&Value>) -> ScenarioError {
        let Problem {
            message,
            help,
            location,
        } = problem;
        match self.origin(location, document) {
            Some(Origin::File(_)) if self.is_made_up => {
                let how = if help.contains("`shape.") {
                    "\ngive a key as in `--set shape.width=20`"
                } else {
                    ""
                };
                ScenarioError::new(format!("{}: {message}", self.label), help + how)
            }
            Some(Origin::File(span)) => {
                ScenarioError::new(message, help).pointing_at(&self.label, &self.text, span)
            }
            Some(Origin::Override(argument)) => ScenarioError::new(message, help).pointing_at(
                "argument",
                &argument,
                0..argument.len(),
            ),
            None => ScenarioError::new(format!("{}: {message}", self.label), help),
        }
    }

    fn origin(&self, location: Location, document: Option<&Value>) -> Option<Origin> {
        let origin_of = |key: &str| Some(document?.get(key)?.origin.clone());
        match location {
            Location::Origin(origin) => Some(origin),
            // Prefer an override, since the file probably worked until it was overridden.
            Location::Keys(keys) => keys
                .iter()
                .filter_map(|key| origin_of(key))
                .min_by_key(|origin| matches!(origin, Origin::File(_))),
            Location::MapChar(index) => {
                let mut origin = origin_of(map::KEY)?;
                if let Origin::File(span) = &mut origin
                    && let Some(within) = map::locate(self.text.get(span.clone())?, index)
                {
                    *span = span.start + within.start..span.start + within.end;
                }
                Some(origin)
            }
        }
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
