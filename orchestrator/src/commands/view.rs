//! `sculpt view`: replays a run in the browser.

use std::path::PathBuf;

use clap::Args;

use super::args::PageArgs;
use crate::run_folder::AnyRecording;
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
    let recording = AnyRecording::open(&args.folder).map_err(Failure::bad_input)?;
    let interrupt = signals::listen().map_err(Failure::emulator)?;
    let server = Server::bind(args.page.listen).map_err(Failure::bad_input)?;
    match recording {
        AnyRecording::Paper(recording) => paper::replay(&server, *recording),
        AnyRecording::Program(recording) => program::replay(&server, *recording),
    }?;
    interrupt.wait();
    Ok(Status::Passed)
}
