//! The `sculpt` command.

mod check;
mod drawing;
mod scenario;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use scenario::{Override, Source};

#[derive(Parser)]
enum Command {
    /// Validate a scenario, and draw the shape and its path after each gesture.
    Check {
        scenario: PathBuf,
        #[arg(long, value_name = "KEY=VALUE")]
        set: Vec<Override>,
    },
}

fn main() -> ExitCode {
    let Command::Check { scenario, set } = Command::parse();
    match Source::open(&scenario).and_then(|source| source.resolve(&set)) {
        Ok(scenario) => match check::run(&scenario, &mut io::stdout().lock()) {
            Ok(()) => ExitCode::SUCCESS,
            Err(_) => ExitCode::from(3),
        },
        Err(error) => {
            eprintln!("{:?}", miette::Report::new(error));
            ExitCode::from(2)
        }
    }
}
