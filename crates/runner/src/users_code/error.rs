//! Bad input that only running something could reveal.

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct ProgramError {
    pub message: String,
    pub help: String,
}

impl ProgramError {
    pub(crate) fn new(message: String, help: &str) -> Self {
        let help = help.to_owned();
        Self { message, help }
    }
}
