//! The process that runs a user's code: a fork if one is waiting, and otherwise a fresh child.

use std::ffi::OsString;
use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};

use rustix::process::Pid;

use crate::forked::{Claim, Forked};
use crate::group::ProcessGroup;

/// Moves the protocol to descriptors 3 and 4, which leaves the usual three free for `print`.
const REDIRECT: &str = r#"exec "$@" 3<&0 4>&1 1>&2 </dev/null"#;

/// How to start a process.
pub(crate) struct Launch<'a> {
    /// For Python, the last word is the user's file.
    pub command: &'a [OsString],
    pub folder: &'a Path,
    pub group: &'a ProcessGroup,
    /// Where a fork that can stand for the command waits.
    pub fork: Option<PathBuf>,
}

/// The process's own ends of its pipes.
pub(crate) struct Pipes {
    pub from_host: PipeReader,
    pub to_host: PipeWriter,
    pub printing: PipeWriter,
}

#[derive(Debug)]
pub(crate) enum Process {
    Fresh(Child),
    Forked(Forked),
}

impl Process {
    pub(crate) fn start(launch: &Launch, pipes: Pipes) -> io::Result<Self> {
        if let Some(forked) = claim_fork(launch, &pipes) {
            return Ok(Self::Forked(forked));
        }
        let mut shell = Command::new("/bin/sh");
        shell
            .args(["-c", REDIRECT, "sh"])
            .args(launch.command)
            .current_dir(launch.folder)
            .stdin(pipes.from_host)
            .stdout(pipes.to_host)
            .stderr(pipes.printing);
        launch.group.spawn(&mut shell).map(Self::Fresh)
    }

    pub(crate) fn pid(&self) -> Pid {
        match self {
            Self::Fresh(child) => Pid::from_child(child),
            Self::Forked(forked) => forked.pid,
        }
    }

    pub(crate) fn exit_status(&mut self) -> Option<ExitStatus> {
        match self {
            Self::Fresh(child) => child.try_wait().ok()?,
            Self::Forked(forked) => forked.exit_status(),
        }
    }

    /// Returns once it has gone.
    pub(crate) fn kill(&mut self) {
        match self {
            // These fail only if the process has gone already.
            Self::Fresh(child) => _ = child.kill().and_then(|()| child.wait()),
            Self::Forked(forked) => forked.kill(),
        }
    }
}

fn claim_fork(launch: &Launch, pipes: &Pipes) -> Option<Forked> {
    let claim = Claim {
        pipes: [
            pipes.from_host.as_fd(),
            pipes.to_host.as_fd(),
            pipes.printing.as_fd(),
        ],
        group: launch.group.id(),
        folder: launch.folder,
        file: launch.command.last()?.as_ref(),
    };
    Forked::claim(launch.fork.as_ref()?, &claim).ok()
}
