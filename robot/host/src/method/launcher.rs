//! Starts a custom method for each robot of one process.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use sculpt_model::paper::custom::CustomMethod;
use sculpt_model::robot::RobotId;

use super::printed::Printed;
use crate::child::Child;
use crate::folder;
use crate::group::ProcessGroup;
use crate::shim::Shim;

/// What the methods of one process share. Dropping it ends them, and removes their files.
#[derive(Debug)]
pub struct MethodLauncher {
    group: ProcessGroup,
    shim: Shim,
    /// The run has then failed. If the other robots were still called, each might stall in turn.
    pub(super) has_stalled: AtomicBool,
}

impl MethodLauncher {
    pub fn new(shim: Shim) -> io::Result<Self> {
        Ok(Self {
            group: ProcessGroup::new()?,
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
        let home = file.parent().unwrap_or(&folder);
        Child::spawn(&command, home, &self.group, Printed::default())
    }
}

/// Writes the method's files within `folder`, and returns the path of the one to run.
pub fn unpack_method(method: &CustomMethod, folder: &Path) -> io::Result<PathBuf> {
    folder::unpack(&method.files, folder)?;
    let first = method.files.first();
    let file = folder.join(
        &first
            .ok_or_else(|| io::Error::other("its file is missing"))?
            .path,
    );
    if !method.is_python {
        fs::set_permissions(&file, Permissions::from_mode(0o755))?;
    }
    Ok(file)
}
