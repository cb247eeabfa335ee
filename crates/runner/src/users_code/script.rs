//! Runs a user's script to its end, unless the user interrupts it or it runs out of time.

use std::ffi::OsString;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use sculpt_host::ProcessGroup;

use crate::interrupt::Interrupt;

/// How long a poses script, or a look at the program, may take.
pub(crate) const SHORT_LIMIT: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(5);
/// Only the end of what a script prints is read.
const TAIL_BYTES: u64 = 64 << 10;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ScriptError {
    #[error("{0}")]
    CannotRun(#[from] io::Error),
    /// With what it printed, and then what it said on standard error.
    #[error("{errors}")]
    Failed { printed: String, errors: String },
    #[error("it was still running after {0:?}")]
    TimedOut(Duration),
    #[error("it was interrupted")]
    Interrupted,
}

/// Returns what the script printed.
pub(crate) fn run(
    command: &[OsString],
    folder: &Path,
    limit: Duration,
    interrupt: &Interrupt,
) -> Result<String, ScriptError> {
    let (group, began) = (ProcessGroup::new()?, Instant::now());
    // Files, unlike pipes, never fill up.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut process = Command::new(&command[0]);
    process
        .args(&command[1..])
        .current_dir(folder)
        .stdin(Stdio::null());
    let mut child = group.spawn(
        process
            .stdout(stdout.try_clone()?)
            .stderr(stderr.try_clone()?),
    )?;
    let status = loop {
        match child.try_wait()? {
            Some(status) => break Ok(status),
            None if interrupt.is_raised() => break Err(ScriptError::Interrupted),
            None if began.elapsed() > limit => break Err(ScriptError::TimedOut(limit)),
            None => thread::sleep(POLL),
        }
    };
    drop(group);
    child.wait()?;
    let (status, printed, errors) = (status?, tail(stdout)?, tail(stderr)?);
    match (status.success(), errors.is_empty()) {
        (true, _) => Ok(printed),
        (false, true) => Err(ScriptError::Failed {
            printed,
            errors: format!("it ended with {status}"),
        }),
        (false, false) => Err(ScriptError::Failed { printed, errors }),
    }
}

fn tail(mut file: fs::File) -> io::Result<String> {
    file.seek(SeekFrom::Start(
        file.metadata()?.len().saturating_sub(TAIL_BYTES),
    ))?;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).trim_end().to_owned())
}
