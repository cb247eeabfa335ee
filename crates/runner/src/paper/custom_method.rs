//! Checks and starts a custom method, on this machine.

use std::sync::Arc;

use sculpt_host::{MethodHost, MethodLauncher, Shim, StartingMethod};
use sculpt_model::paper::custom::{CustomMethod, MethodProcess};
use sculpt_model::paper::{Method, RobotConfig, Setup};

use crate::users_code::python::Python;
use crate::users_code::{ProgramError, cannot_use_temporary_folder};

/// Starts the method for one robot, so that a mistake in it is found before any run. A built-in
/// method passes.
pub fn check_method(setup: &Setup) -> Result<(), ProgramError> {
    let hosts = start(&with_python_found(setup)?.robot_configs()[..1])?;
    if setup.swarm.station().bays().is_some() && hosts.iter().any(MethodHost::holds) {
        return Err(ProgramError::new(
            format!(
                "the method {} holds the swarm, and so cannot use bays",
                setup.swarm.method.name()
            ),
            "parked robots cannot hear a call to resume, so with bays a hold's length must be known \
             in advance. Use the rail, or a method that keeps the swarm moving",
        ));
    }
    Ok(())
}

/// The name on the PATH may be that of a slow wrapper, or of one that chooses by the folder.
pub(super) fn with_python_found(setup: &Setup) -> Result<Setup, ProgramError> {
    let mut setup = setup.clone();
    if let Some(method) = setup.swarm.method.custom().filter(|it| it.is_python) {
        let shim = Shim::install().map_err(cannot_use_temporary_folder)?;
        let python = Python::for_method(method.python.as_deref(), &shim)?;
        let method = CustomMethod {
            python: Some(python.executable.to_string_lossy().into_owned()),
            ..method.clone()
        };
        Arc::make_mut(&mut setup.swarm).method = Method::Custom(method.into());
    }
    Ok(setup)
}

/// One for each robot, or none for a built-in method. It returns once all are ready.
pub(super) fn start(configs: &[RobotConfig]) -> Result<Vec<MethodHost>, ProgramError> {
    let Some(method) = configs.first().and_then(|it| it.swarm.method.custom()) else {
        return Ok(Vec::new());
    };
    let cannot_start = |cause: String| {
        let help = match method.is_python {
            true => {
                "a method is a Python file with a subclass of sculpt.Method. `sculpt init --from pass-back` writes one"
            }
            false => {
                "an executable method must read its greeting from descriptor 3, and write `ready` to descriptor 4"
            }
        };
        ProgramError::new(
            format!("cannot start the method {}:\n{cause}", method.name),
            help,
        )
    };
    let launcher = Arc::new(MethodLauncher::new().map_err(cannot_use_temporary_folder)?);
    let spawn =
        |config| StartingMethod::spawn(config, method, &launcher).map_err(|it| it.to_string());
    let starting: Vec<_> = configs
        .iter()
        .map(spawn)
        .collect::<Result<_, _>>()
        .map_err(cannot_start)?;
    let hosts = starting.into_iter().map(StartingMethod::wait);
    hosts.collect::<Result<_, _>>().map_err(cannot_start)
}
