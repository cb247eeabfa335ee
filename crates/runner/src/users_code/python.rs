//! Finds the interpreters for a scenario's Python files.

use std::path::{Path, PathBuf};

use sculpt_host::Shim;

use super::error::ProgramError;
use super::script::{self, ScriptError};
use crate::interrupt::Interrupt;

/// The interpreters to try, in order, if the scenario names none.
const USUAL_PYTHONS: [&str; 4] = ["python3", "python", "python2.7", "python2"];
const OLDEST_FOR_METHODS: [u32; 2] = [3, 8];

#[derive(Clone, Debug)]
pub(crate) struct Python {
    /// As it was found on the PATH, which is how a robot elsewhere must look for it.
    pub name: String,
    /// The interpreter itself. The name may be that of a slow wrapper.
    pub executable: PathBuf,
    pub version: String,
    /// What the shim found in the program.
    report: String,
}

#[derive(Debug)]
pub(crate) struct Pythons {
    pub for_program: Python,
    /// For the poses and the score, which need not be as old as the program.
    pub for_scripts: Python,
}

impl Pythons {
    /// Takes the first interpreter that can read the program. If that must translate it from
    /// Python 2, the program gets a real Python 2 that has its libraries, where there is one.
    pub(crate) fn find(
        chosen: Option<&str>,
        program: Option<&Path>,
        shim: &Shim,
        interrupt: &Interrupt,
    ) -> Result<Self, ProgramError> {
        let names = chosen.map_or(USUAL_PYTHONS.to_vec(), |name| vec![name]);
        let mut tries = names
            .into_iter()
            .map(|name| Python::try_out(name, program, shim, interrupt));
        let mut failures = Vec::new();
        let Some(first) = tries.find_map(|tried| tried.map_err(|it| failures.push(it)).ok()) else {
            let failure = failures
                .into_iter()
                .min_by_key(|it| matches!(it, Unfit::Missing(_)));
            return Err(failure.expect("a name was tried").into());
        };
        let is_native = |other: &Python| {
            other.version.starts_with("2.")
                && other
                    .facts("lacks")
                    .all(|name| first.facts("lacks").any(|it| it == name))
        };
        let native = first
            .facts("translates")
            .next()
            .and_then(|_| tries.flatten().find(is_native));
        Ok(Self {
            for_program: native.unwrap_or_else(|| first.clone()),
            for_scripts: first,
        })
    }
}

enum Unfit {
    Missing(String),
    Refuses(String),
}

impl From<Unfit> for ProgramError {
    fn from(unfit: Unfit) -> Self {
        match unfit {
            Unfit::Refuses(message) => Self::new(
                message,
                "a program is a Python file with `def usr(robot):` in it; `program.python` chooses the interpreter",
            ),
            Unfit::Missing(message) => Self::new(
                message,
                "install Python 3 or 2.7, or give its path, as in --set program.python=/usr/bin/python3",
            ),
        }
    }
}

impl Python {
    /// The first that is new enough for the module `sculpt`.
    pub(crate) fn for_method(chosen: Option<&str>, shim: &Shim) -> Result<Self, ProgramError> {
        let try_out = |name| match Self::try_out(name, None, shim, &Interrupt::default()) {
            Ok(python) if python.is_at_least(OLDEST_FOR_METHODS) => Ok(python),
            Ok(Self { version, .. }) => Err(format!("`{name}` is Python {version}")),
            Err(Unfit::Missing(cause) | Unfit::Refuses(cause)) => Err(cause),
        };
        let found = match chosen {
            Some(name) => try_out(name),
            None => try_out("python3").or_else(|cause| try_out("python").or(Err(cause))),
        };
        found.map_err(|cause| {
            let [major, minor] = OLDEST_FOR_METHODS;
            ProgramError::new(
                format!("a method needs Python {major}.{minor} or later, but {cause}"),
                "install one, or give its path, as in --set custom_method.python=/usr/bin/python3",
            )
        })
    }

    fn is_at_least(&self, version: [u32; 2]) -> bool {
        self.version
            .split('.')
            .flat_map(str::parse::<u32>)
            .ge(version)
    }

    fn try_out(
        name: &str,
        program: Option<&Path>,
        shim: &Shim,
        interrupt: &Interrupt,
    ) -> Result<Self, Unfit> {
        let mut command = shim.command(name, "check");
        command.extend(program.map(Into::into));
        // This runs in the user's own folder, by which pyenv and its kin choose a version.
        match script::run(&command, Path::new("."), script::SHORT_LIMIT, interrupt) {
            Ok(report) => Self::from_report(name, &report)
                .ok_or_else(|| Unfit::Missing(format!("`{name}` is not a Python"))),
            Err(ScriptError::Failed { printed, errors })
                if let Some(Self { version, .. }) = Self::from_report(name, &printed) =>
            {
                Err(Unfit::Refuses(format!(
                    "Python {version} cannot run the program: {errors}"
                )))
            }
            Err(error) => Err(Unfit::Missing(format!(
                "cannot run Python as `{name}`: {error}"
            ))),
        }
    }

    fn from_report(name: &str, report: &str) -> Option<Self> {
        let executable = facts(report, "executable").find(|path| !path.is_empty());
        Some(Self {
            name: name.to_owned(),
            executable: executable.unwrap_or(name).into(),
            version: facts(report, "version").next()?.to_owned(),
            report: report.to_owned(),
        })
    }

    pub(crate) fn facts<'a>(&'a self, word: &'a str) -> impl Iterator<Item = &'a str> {
        facts(&self.report, word)
    }

    pub(crate) fn warning(&self) -> Option<String> {
        let (file, version) = (self.facts("translates").next()?, &self.version);
        Some(format!(
            "{file} is written for Python 2, and is translated for Python {version}. Its syntax and its \
             division are kept, but not all else, such as `round` and `range`: for that, use a python2.7 \
             that has the program's libraries"
        ))
    }
}

/// What follows `word` on each line of the shim's report that starts with it.
fn facts<'a>(report: &'a str, word: &'a str) -> impl Iterator<Item = &'a str> {
    report
        .lines()
        .filter_map(move |line| line.strip_prefix(word)?.strip_prefix(' '))
}
