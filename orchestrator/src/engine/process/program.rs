//! `sculpt` starts its own executable under other names, so a child is never missing or stale.

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, io};

use sculpt_radio::relay;
use sculpt_robot::process as robot;

/// Runs this process as a robot or the relay, if it was started under one of their names.
pub(crate) fn run_if_child() -> Option<ExitCode> {
    let started_as = PathBuf::from(env::args_os().next()?);
    match started_as.file_name()?.to_str()? {
        robot::NAME => Some(robot::main()),
        relay::NAME => Some(relay::main()),
        _ => None,
    }
}

pub(super) fn started_as(name: &str) -> io::Result<Command> {
    // Linux's link leads to the running image, even after a rebuild has replaced the file.
    let running_image = Path::new("/proc/self/exe");
    let mut command = if running_image.exists() {
        Command::new(running_image)
    } else {
        Command::new(env::current_exe()?)
    };
    command.arg0(name);
    Ok(command)
}
