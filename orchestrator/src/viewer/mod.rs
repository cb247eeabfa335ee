//! The page in the browser. It reads a run's `reel` of frames, whether or not the run is over, and
//! steers a live one through the `helm`. The run never waits for a browser.

mod animation;
mod api;
mod guard;
mod helm;
mod page;
mod reel;
mod server;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

pub(crate) use animation::Clip;
pub(crate) use helm::Helm;
pub(crate) use server::Server;

use crate::cli::{ExportArgs, ViewArgs};
use crate::interrupt::Interrupt;
use crate::output::files;
use crate::status::{self, Failure, Refusal, Status};
use reel::Reel;

/// `sculpt view`.
pub(crate) fn view(args: &ViewArgs) -> Result<Status, Failure> {
    let reel = Reel::open(&args.folder).map_err(Failure::bad_input)?;
    let interrupt = Interrupt::listen().map_err(Failure::emulator)?;
    let server = Server::bind(args.page.listen).map_err(Failure::bad_input)?;
    server.serve(reel, None)?;
    interrupt.wait();
    Ok(Status::Passed)
}

/// Serves a run that is about to begin in `folder`.
pub(crate) fn watch(server: &Server, folder: &Path, helm: &Arc<Helm>) -> Result<(), Failure> {
    server.serve(Reel::live(folder, helm.scenario()), Some(Arc::clone(helm)))
}

/// `sculpt export`.
pub(crate) fn export(args: &ExportArgs) -> Result<Status, Failure> {
    let reel = Reel::open(&args.folder).map_err(Failure::bad_input)?;
    let svg = animation::draw(&reel, args.clip).map_err(Failure::bad_input)?;
    let path = args
        .out
        .clone()
        .unwrap_or_else(|| args.folder.join("animation.svg"));
    if path.exists() && path.extension().is_none_or(|it| it != "svg") {
        let message = format!("{} exists, and is not an SVG", path.display());
        return Err(Failure::bad_input(Refusal::new(
            message,
            "give --out another file",
        )));
    }
    files::replace(&path, svg).map_err(Failure::emulator)?;
    status::print(|out| writeln!(out, "Wrote {}", path.display()))
}
