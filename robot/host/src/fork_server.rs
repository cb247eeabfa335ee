//! One Python that loads a swarm's libraries, and forks an interpreter for each robot.
//!
//! Nothing depends on it: a robot that finds no fork starts an interpreter of its own, and runs
//! just the same. The Python side is `fork_server.py`.

use std::ffi::OsString;
use std::fs::DirBuilder;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use sculpt_model::layer::AnySetup;
use sculpt_model::paper::custom::CustomMethod;
use sculpt_model::program::{self, Code};
use sculpt_model::robot::RobotId;

use crate::child::{Child, Sink};
use crate::folder::unpack_method;
use crate::group::ProcessGroup;
use crate::process::Launch;
use crate::scratch::Scratch;
use crate::shim::Shim;
use crate::stall;

/// After this the robots start by themselves, which shows where they are stuck.
const START_LIMIT: Duration = Duration::from_secs(60);

/// Drop it only after the hosts of its forks.
#[derive(Debug)]
pub struct ForkServer {
    folder: PathBuf,
    /// None if another process owns it.
    _running: Option<Box<Running>>,
}

/// In the order in which they must be dropped.
#[derive(Debug)]
struct Running {
    _server: Child<HasPrinted>,
    _group: ProcessGroup,
    _sockets: Scratch,
    _shim: Option<Shim>,
}

#[derive(Debug)]
struct HasPrinted(bool);

impl Sink for HasPrinted {
    fn append(&mut self, _: &[u8]) {
        self.0 = true;
    }
}

impl ForkServer {
    /// None if the swarm runs no Python, or if forking it would be unsafe or would gain nothing.
    pub fn for_swarm(setup: &AnySetup) -> Option<Self> {
        match setup {
            AnySetup::Paper(_) => Self::for_method(setup.custom_method()?, setup.robots().into()),
            AnySetup::Program(setup) => Self::for_programs(setup),
        }
    }

    pub fn for_programs(setup: &program::Setup) -> Option<Self> {
        match &*setup.code {
            Code::Local {
                command,
                is_python: true,
                ..
            } => Self::start(command.clone(), setup.placements.len(), None),
            _ => None,
        }
    }

    pub fn for_method(method: &CustomMethod, robots: usize) -> Option<Self> {
        let python = method.python.as_ref().filter(|_| method.is_python)?;
        let shim = Shim::install().ok()?;
        let file = unpack_method(method, &shim.folder().join("method")).ok()?;
        let mut command = shim.command(python, "method");
        command.push(file.into());
        Self::start(command, robots, Some(shim))
    }

    /// The server that another process has started, by its [`Self::folder`].
    pub fn at(folder: PathBuf) -> Self {
        Self {
            folder,
            _running: None,
        }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn fork_of(&self, robot: RobotId) -> PathBuf {
        self.folder.join(format!("{robot}.socket"))
    }

    fn start(mut command: Vec<OsString>, robots: usize, shim: Option<Shim>) -> Option<Self> {
        // Elsewhere, the system's own libraries may not survive a fork.
        if robots < 2 || !cfg!(target_os = "linux") {
            return None;
        }
        let (sockets, group) = (Scratch::new().ok()?, ProcessGroup::new().ok()?);
        // Whoever can reach a socket can run code as this user.
        let folder = sockets.path().join("forks");
        DirBuilder::new().mode(0o700).create(&folder).ok()?;
        command.extend(["--forks".into(), robots.to_string().into()]);
        let launch = Launch {
            command: &command,
            folder: &folder,
            group: &group,
            fork: None,
        };
        let mut server = Child::spawn(&launch, HasPrinted(false)).ok()?;
        becomes_ready(&mut server).then(|| Self {
            folder,
            _running: Some(Box::new(Running {
                _server: server,
                _group: group,
                _sockets: sockets,
                _shim: shim,
            })),
        })
    }
}

/// Whatever it prints, such as a library's warning, belongs in each robot's own output.
fn becomes_ready(server: &mut Child<HasPrinted>) -> bool {
    let began = Instant::now();
    while began.elapsed() < START_LIMIT && server.wait(false, stall::TICK).is_ok() {
        if server.output.0 || server.has_hung_up() {
            return false;
        }
        if let Some(line) = server.next_line() {
            return line == b"ready";
        }
    }
    false
}
