//! The page for a run of the paper's swarm.

mod api;
mod control;

use std::path::Path;
use std::sync::Arc;

use sculpt_scenario::paper::Scenario;

pub(crate) use self::control::Control;
use super::live_run::LiveRun;
use super::page;
use super::server::Server;
use crate::run_folder::paper::recording::Recording;
use crate::status::Failure;

/// Serves a run that is about to begin in `folder`.
pub(crate) fn watch(
    server: &Server,
    folder: &Path,
    scenario: &Scenario,
    live: &Arc<LiveRun>,
) -> Result<Arc<Control>, Failure> {
    let control = Arc::new(Control::new(scenario.clone(), Arc::clone(live)));
    let recording = Recording::live(folder, scenario.clone());
    server.serve(
        page::routes(),
        api::routes(recording, Some(Arc::clone(&control))),
    )?;
    Ok(control)
}

pub(crate) fn replay(server: &Server, recording: Recording) -> Result<(), Failure> {
    server.serve(page::routes(), api::routes(recording, None))
}
