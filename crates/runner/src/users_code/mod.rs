//! What users' programs and custom methods need alike: a Python, and a way to run a script.

mod error;
pub(crate) mod python;
pub(crate) mod script;

use std::{env, io};

pub use self::error::ProgramError;

pub(crate) fn cannot_use_temporary_folder(error: io::Error) -> ProgramError {
    let message = format!("cannot write to {}: {error}", env::temp_dir().display());
    ProgramError::new(message, "set TMPDIR to a folder that you can write to")
}
