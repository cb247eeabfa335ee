//! The page for a run of a user's program.

mod api;
mod control;
mod output;

use std::path::Path;
use std::sync::Arc;

use self::control::Control;
use super::live_run::LiveRun;
use super::page;
use super::server::Server;
use crate::run_folder::program::recording::Recording;
use crate::status::Failure;

/// Serves a run that is about to begin in `folder`, whose files must be there already.
pub(crate) fn watch(
    server: &Server,
    folder: &Path,
    live: &Arc<LiveRun>,
) -> Result<Control, Failure> {
    let recording = Recording::open(folder).map_err(Failure::emulator)?;
    let api = api::routes(recording, Some(Arc::clone(live)));
    server.serve(page::program_routes(), api)?;
    Ok(Control::new(Arc::clone(live)))
}

pub(crate) fn replay(server: &Server, recording: Recording) -> Result<(), Failure> {
    server.serve(page::program_routes(), api::routes(recording, None))
}
