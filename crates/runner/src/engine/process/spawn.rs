//! `sculpt` starts its own executable under other names, so a child is never missing or stale.

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::{env, io};

pub(super) fn started_as(name: &str) -> io::Result<Command> {
    // On Linux this link leads to the running image, even after a rebuild has replaced the file.
    let running_image = Path::new("/proc/self/exe");
    let mut command = if running_image.exists() {
        Command::new(running_image)
    } else {
        Command::new(env::current_exe()?)
    };
    command.arg0(name);
    Ok(command)
}
