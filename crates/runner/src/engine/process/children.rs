//! Starts, watches and reaps the processes of a run.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};

use sculpt_host::{ForkServer, Scratch};
use sculpt_net::Credentials;
use tokio::signal::unix::{Signal, SignalKind, signal};

use super::member::{Loss, Member};
use super::{cannot, spawn};
use crate::engine::EngineError;

const TAIL_LINES: usize = 8;
const TAIL_BYTES: u64 = 4 << 10;

/// Dropping this kills and reaps every child.
pub(super) struct Children {
    living: BTreeMap<Member, Child>,
    exits: Signal,
    logs: PathBuf,
    /// A child that is killed cannot remove its temporary files, so it keeps them in here.
    scratch: Option<Scratch>,
    pub(super) forks: Option<ForkServer>,
}

impl Children {
    pub(super) fn new(
        logs: &Path,
        scratch: Option<Scratch>,
        forks: Option<ForkServer>,
    ) -> Result<Self, EngineError> {
        Ok(Self {
            living: BTreeMap::new(),
            exits: signal(SignalKind::child()).map_err(cannot("watch child processes"))?,
            logs: logs.to_owned(),
            scratch,
            forks,
        })
    }

    pub(super) fn spawn(
        &mut self,
        member: Member,
        arguments: &[impl AsRef<OsStr>],
        credentials: &impl Credentials,
        stdout: Stdio,
    ) -> Result<(), EngineError> {
        let log = self.log(member);
        let log = File::create(&log).map_err(cannot(format!("create {}", log.display())))?;
        let spawn = || {
            // The child's standard input stays open for as long as this process lives. The child
            // ends when that pipe closes.
            let mut command = spawn::started_as(member.program())?;
            command
                .args(arguments)
                .envs(self.scratch.iter().map(|it| ("TMPDIR", it.path())))
                .stdin(Stdio::piped())
                .stdout(stdout)
                .stderr(log)
                .process_group(0); // Ctrl-C is for the orchestrator alone.
            let mut child = match member {
                Member::Robot(_) => sculpt_host::spawn_at_fixed_addresses(&mut command)?,
                Member::Relay => command.spawn()?,
            };
            // This fails only if the child has died, which `next_death` explains better.
            let stdin = child.stdin.as_mut().expect("it was piped");
            let _ = stdin.write_all(credentials.to_line().as_bytes());
            io::Result::Ok(child)
        };
        let child = spawn().map_err(cannot(format!("start {member}")))?;
        self.living.insert(member, child);
        Ok(())
    }

    /// Kills a child on purpose, so `next_death` does not report it.
    pub(super) fn kill(&mut self, member: Member) {
        reap(self.living.remove(&member).as_mut_slice());
    }

    /// Waits for a child to end unexpectedly.
    pub(super) async fn next_death(&mut self) -> Loss {
        loop {
            self.exits.recv().await;
            let mut members = self.living.iter_mut();
            let death =
                members.find_map(|(&member, child)| Some((member, child.try_wait().ok()??)));
            if let Some((member, status)) = death {
                return Loss::new(member, format!("it ended unexpectedly ({status})"));
            }
        }
    }

    /// The error for a loss, with the end of the lost child's log.
    pub(super) fn explain(&self, Loss { member, cause }: Loss) -> EngineError {
        let log = self.log(member);
        let ending = match last_lines(&log) {
            Ok(lines) if lines.is_empty() => "is empty".to_owned(),
            Ok(lines) => format!("ends:\n  {}", lines.join("\n  ")),
            Err(error) => format!("cannot be read: {error}"),
        };
        let log = log.display();
        EngineError(format!("lost {member}: {cause}\nIts log, {log}, {ending}"))
    }

    fn log(&self, member: Member) -> PathBuf {
        self.logs.join(member.log_name())
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        let living = std::mem::take(&mut self.living);
        reap(&mut Vec::from_iter(living.into_values()));
    }
}

/// Kills outright: children hold no state and their logs are unbuffered, so nothing is lost.
fn reap(children: &mut [Child]) {
    for child in &mut *children {
        let _ = child.kill();
    }
    for child in children {
        let _ = child.wait();
    }
}

fn last_lines(path: &Path) -> io::Result<Vec<String>> {
    let mut file = File::open(path)?;
    let start = file.metadata()?.len().saturating_sub(TAIL_BYTES);
    file.seek(SeekFrom::Start(start))?;
    let mut tail = Vec::new();
    file.read_to_end(&mut tail)?;

    let tail = String::from_utf8_lossy(&tail);
    let surplus = tail.lines().count().saturating_sub(TAIL_LINES);
    Ok(tail.lines().skip(surplus).map(str::to_owned).collect())
}
