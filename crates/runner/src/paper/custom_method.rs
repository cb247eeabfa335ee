//! Checks and starts a custom method, on this machine.

use std::io;
use std::sync::Arc;

use sculpt_host::{ForkServer, MethodHost, MethodLauncher, Shim, StartingMethod};
use sculpt_model::paper::custom::{CustomMethod, MethodProcess};
use sculpt_model::paper::{Method, RobotConfig, Setup};

use crate::users_code::python::Python;
use crate::users_code::{ProgramError, cannot_use_temporary_folder};

/// Starts the method for one robot, so that a mistake in it is found before any run. A built-in
/// method passes.
pub fn check_method(setup: &Setup) -> Result<(), ProgramError> {
    let Some(method) = setup.swarm.method.custom() else {
        return Ok(());
    };
    let hosts = start(method, &setup.robot_configs()[..1])?;
    if setup.swarm.station().bays().is_some() && hosts.iter().any(MethodHost::holds) {
        return Err(ProgramError::new(
            format!(
                "the method {} holds the swarm, and so cannot use bays",
                method.name
            ),
            "parked robots cannot hear a call to resume, so with bays a hold's length must be known \
             in advance. Use the rail, or a method that keeps the swarm moving",
        ));
    }
    Ok(())
}

/// The setup for robots that are this process's children.
pub(super) fn for_this_machine(setup: &Setup) -> Result<Setup, ProgramError> {
    let mut setup = setup.clone();
    if let Some(method) = setup.swarm.method.custom() {
        let (method, _) = with_python_found(method)?;
        Arc::make_mut(&mut setup.swarm).method = Method::Custom(method.into());
    }
    Ok(setup)
}

/// One for each robot. It returns once all are ready.
pub(super) fn start(
    method: &CustomMethod,
    configs: &[RobotConfig],
) -> Result<Vec<MethodHost>, ProgramError> {
    let (method, shim) = with_python_found(method)?;
    let cannot_start = |cause: String| {
        let help = match method.is_python {
            true => {
                "a method is a Python file with a subclass of sculpt.Method. \
                 `sculpt init --from pass-back` writes one"
            }
            false => "an executable must read its greeting on descriptor 3, and write `ready` to 4",
        };
        ProgramError::new(
            format!("cannot start the method {}:\n{cause}", method.name),
            help,
        )
    };
    let launcher = MethodLauncher::new(shim, ForkServer::for_method(&method, configs.len()));
    let launcher = Arc::new(launcher.map_err(|it| cannot_start(it.to_string()))?);
    let spawn = |config| StartingMethod::spawn(config, &method, &launcher);
    let starting: io::Result<Vec<_>> = configs.iter().map(spawn).collect();
    let starting = starting.map_err(|error| cannot_start(error.to_string()))?;
    let hosts = starting.into_iter().map(StartingMethod::wait);
    hosts.collect::<Result<_, _>>().map_err(cannot_start)
}

/// Names the interpreter itself, since the name on the PATH may be that of a slow wrapper. The
/// search also compiles the shim that it returns.
fn with_python_found(method: &CustomMethod) -> Result<(CustomMethod, Shim), ProgramError> {
    let (mut method, shim) = (
        method.clone(),
        Shim::install().map_err(cannot_use_temporary_folder)?,
    );
    if method.is_python {
        let python = Python::for_method(method.python.as_deref(), &shim)?;
        method.python = Some(python.executable.to_string_lossy().into_owned());
    }
    Ok((method, shim))
}
