//! Credentials in files, for processes that are not started by the orchestrator.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::process::ExitCode;

use sculpt_link::net::{Credentials, Identity};
use sculpt_link::service::{BAD_INPUT, Failure};

const OWNER_ONLY: u32 = 0o600;

pub(super) fn main(folder: &Path) -> ExitCode {
    match write_all(folder) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!(
                "cannot write credentials to {}: {failure}",
                folder.display()
            );
            BAD_INPUT.into()
        }
    }
}

fn write_all(folder: &Path) -> Result<(), Failure> {
    let identity = Identity::generate()?;
    fs::create_dir_all(folder)?;
    for (name, line) in [
        ("radio.key", identity.to_line()),
        ("robot.key", identity.robot_ticket().to_line()),
        ("orchestrator.key", identity.orchestrator_ticket().to_line()),
    ] {
        File::options()
            .write(true)
            .create_new(true)
            .mode(OWNER_ONLY)
            .open(folder.join(name))?
            .write_all(line.as_bytes())?;
    }
    Ok(())
}
