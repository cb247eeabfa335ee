//! `sculpt export`: turns a run into an animation.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use crate::files;
use crate::picture::{Format, paper, program};
use crate::run_folder::AnyRecording;
use crate::status::{self, Failure, Refusal, Status};

#[derive(Debug, Args)]
pub(crate) struct ExportArgs {
    #[arg(value_name = "RUN_DIR")]
    pub folder: PathBuf,
    /// The first step [default: 1]. In a program's run it is in seconds, which start at 0.
    #[arg(long, value_name = "STEP")]
    from: Option<f64>,
    /// The last step [default: the run's last]. In a program's run it is in seconds.
    #[arg(long, value_name = "STEP")]
    to: Option<f64>,
    /// The file to write, whose name ends in .svg or .gif [default: RUN_DIR/animation.svg].
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

pub(crate) fn run(args: &ExportArgs) -> Result<Status, Failure> {
    let path = args
        .out
        .clone()
        .unwrap_or_else(|| args.folder.join("animation.svg"));
    let format = Format::of(&path).map_err(Failure::bad_input)?;
    let bytes = draw(args, format).map_err(Failure::bad_input)?;
    files::replace(&path, bytes).map_err(Failure::emulator)?;
    status::print(|out| writeln!(out, "Wrote {}", path.display()))
}

fn draw(args: &ExportArgs, format: Format) -> Result<Vec<u8>, Refusal> {
    let ExportArgs { from, to, .. } = *args;
    match AnyRecording::open(&args.folder)? {
        AnyRecording::Paper(recording) => {
            let (from, to) = (from.map(step).transpose()?, to.map(step).transpose()?);
            paper::draw(&recording, paper::Clip { from, to }, format)
        }
        AnyRecording::Program(recording) => {
            program::draw(&recording, program::Clip { from, to }, format)
        }
    }
}

fn step(number: f64) -> Result<u32, Refusal> {
    let help = "in a run of the paper's swarm, --from and --to are whole numbers of steps";
    let step = Some(number as u32).filter(|&step| f64::from(step) == number);
    step.ok_or_else(|| Refusal::new(format!("{number} is not a step"), help))
}
