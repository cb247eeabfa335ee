//! How the program ends.

use std::io::{self, Write};
use std::process::ExitCode;

use sculpt_runner::{Outcome, ProgramError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Passed = 0,
    SwarmFailed = 1,
    BadInput = 2,
    EmulatorFailed = 3,
}

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Pass => Self::Passed,
            Outcome::Fail => Self::SwarmFailed,
            Outcome::Error => Self::EmulatorFailed,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Bad input that has no line to point at.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{message}")]
pub(crate) struct Refusal {
    message: String,
    #[help]
    help: String,
}

impl Refusal {
    pub(crate) fn new(message: impl ToString, help: impl ToString) -> Self {
        Self {
            message: message.to_string(),
            help: help.to_string(),
        }
    }

    pub(crate) fn with_help(&self) -> String {
        format!("{}\n{}", self.message, self.help)
    }
}

impl From<ProgramError> for Failure {
    fn from(ProgramError { message, help }: ProgramError) -> Self {
        Self::bad_input(Refusal { message, help })
    }
}

/// Why a command could not do its job.
#[derive(Debug)]
pub(crate) struct Failure {
    status: Status,
    report: miette::Report,
}

impl Failure {
    pub(crate) fn bad_input(error: impl miette::Diagnostic + Send + Sync + 'static) -> Self {
        Self {
            status: Status::BadInput,
            report: error.into(),
        }
    }

    pub(crate) fn emulator(error: impl ToString) -> Self {
        Self {
            status: Status::EmulatorFailed,
            report: miette::Report::msg(error.to_string()),
        }
    }

    pub(crate) fn explain(self) -> Status {
        // If standard error is closed, the exit status still reports the failure.
        _ = writeln!(io::stderr(), "{:?}", self.report);
        self.status
    }
}

/// Prints to standard output. A closed pipe, as `head` leaves, is not a failure.
pub(crate) fn print(
    write: impl FnOnce(&mut io::StdoutLock) -> io::Result<()>,
) -> Result<Status, Failure> {
    let mut out = io::stdout().lock();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::emulator(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(Status::Passed),
    }
}
