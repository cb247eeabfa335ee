//! What a run leaves behind: the run folder's files, and the words on the terminal.

pub(crate) mod events;
pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod frames;
pub(crate) mod moves;
pub(crate) mod numbers;
pub(crate) mod progress;
pub(crate) mod summary;
pub(crate) mod terminal;
