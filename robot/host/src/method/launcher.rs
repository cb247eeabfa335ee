//! Starts a custom method for each robot of one process.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use sculpt_model::paper::custom::CustomMethod;
use sculpt_model::robot::RobotId;

use super::printed::Printed;
use crate::child::Child;
use crate::folder::unpack_method;
use crate::fork_server::ForkServer;
use crate::group::ProcessGroup;
use crate::process::Launch;
use crate::shim::Shim;

/// What the methods of one process share. Dropping it ends them, and removes their files.
#[derive(Debug)]
pub struct MethodLauncher {
    group: ProcessGroup,
    forks: Option<ForkServer>,
    shim: Shim,
    /// The run has then failed. If the other robots were still called, each might stall in turn.
    pub(super) has_stalled: AtomicBool,
}

impl MethodLauncher {
    pub fn new(shim: Shim, forks: Option<ForkServer>) -> io::Result<Self> {
        Ok(Self {
            group: ProcessGroup::new()?,
            forks,
            shim,
            has_stalled: AtomicBool::new(false),
        })
    }

    /// Each robot has its own copy of the files, so none can pass anything to another by them.
    pub(super) fn folder_of(&self, robot: RobotId) -> PathBuf {
        self.shim.folder().join("robots").join(robot.to_string())
    }

    pub(super) fn spawn(
        &self,
        robot: RobotId,
        method: &CustomMethod,
    ) -> io::Result<Child<Printed>> {
        let folder = self.folder_of(robot);
        let file = unpack_method(method, &folder)?;
        let python = method.python.as_deref().unwrap_or("python3");
        let mut command = match method.is_python {
            true => self.shim.command(python, "method"),
            false => Vec::new(),
        };
        command.push(file.clone().into());
        let launch = Launch {
            command: &command,
            folder: file.parent().unwrap_or(&folder),
            group: &self.group,
            fork: self.forks.as_ref().map(|it| it.fork_of(robot)),
        };
        Child::spawn(&launch, Printed::default())
    }
}
