//! `sculpt view`: replays a run in the browser.

use std::path::PathBuf;

use clap::Args;

use super::args::PageArgs;
use crate::run_folder::paper::recording::SnapshotIndex;
use crate::run_folder::program::is_program_run;
use crate::run_folder::program::recording::Recording;
use crate::signals;
use crate::status::{Failure, Status};
use crate::viewer::{Server, paper, program};

#[derive(Debug, Args)]
pub(crate) struct ViewArgs {
    #[arg(value_name = "RUN_DIR")]
    pub folder: PathBuf,
    #[command(flatten)]
    pub page: PageArgs,
}

pub(crate) fn run(args: &ViewArgs) -> Result<Status, Failure> {
    if is_program_run(&args.folder) {
        let recording = Recording::open(&args.folder).map_err(Failure::bad_input)?;
        return serve(args, |server| program::replay(server, recording));
    }
    let index = SnapshotIndex::open(&args.folder).map_err(Failure::bad_input)?;
    serve(args, |server| paper::replay(server, index))
}

fn serve(
    args: &ViewArgs,
    start: impl FnOnce(&Server) -> Result<(), Failure>,
) -> Result<Status, Failure> {
    let interrupt = signals::listen().map_err(Failure::emulator)?;
    let server = Server::bind(args.page.listen).map_err(Failure::bad_input)?;
    start(&server)?;
    interrupt.wait();
    Ok(Status::Passed)
}
