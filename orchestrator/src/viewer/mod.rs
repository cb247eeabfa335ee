//! The page in the browser. It reads snapshots through a [`SnapshotIndex`], whether or not the run
//! is over, and controls a live run through [`RunControl`]. The run never waits for a browser.

mod access;
pub(crate) mod animation;
mod page;
pub(crate) mod paper;
pub(crate) mod program;
mod report;
mod server;

use std::path::Path;
use std::sync::Arc;

use self::paper::RunControl;
pub(crate) use self::server::Server;
use crate::run_folder::paper::recording::SnapshotIndex;
use crate::status::Failure;

/// Serves a run that is about to begin in `folder`.
pub(crate) fn watch(
    server: &Server,
    folder: &Path,
    control: &Arc<RunControl>,
) -> Result<(), Failure> {
    server.serve(
        SnapshotIndex::live(folder, control.scenario()),
        Some(Arc::clone(control)),
    )
}
