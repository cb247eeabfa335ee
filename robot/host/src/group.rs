//! A process group that cannot outlive this process.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process_group};

use crate::addresses::spawn_at_fixed_addresses;

/// The leader is a shell that kills the whole group when its input closes. The kernel closes that
/// however this process ends, so even a program that is stuck, and its own children, go with it.
#[derive(Debug)]
pub struct ProcessGroup {
    leader: Child,
}

impl ProcessGroup {
    pub fn new() -> io::Result<Self> {
        let leader = Command::new("/bin/sh")
            .args(["-c", "trap '' HUP INT TERM USR1; read _; kill -s KILL 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        Ok(Self { leader })
    }

    pub(crate) fn id(&self) -> u32 {
        self.leader.id()
    }

    /// Starts `command` in the group, in surroundings that are the same for every run.
    pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        let own = std::env::vars_os().map(|(name, _)| name);
        for name in own.filter(|name| name.as_encoded_bytes().starts_with(b"SCULPT_")) {
            command.env_remove(name);
        }
        command
            .envs([
                ("PYTHONHASHSEED", "0"),
                ("PYTHONIOENCODING", "utf-8:replace"),
            ])
            // A pool of threads for each robot would cost memory, and can change the last digit of a sum.
            .envs(["OMP", "OPENBLAS", "MKL"].map(|library| (format!("{library}_NUM_THREADS"), "1")))
            .process_group(self.id() as i32);
        spawn_at_fixed_addresses(command)
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        // These fail only if the group has gone already.
        _ = kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
        _ = self.leader.wait();
    }
}
