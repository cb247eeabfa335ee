//! The `sculpt` command: the orchestrator.

mod audience;
mod chaos;
mod check;
mod cli;
mod director;
mod drawing;
mod engine;
mod interrupt;
mod metrics;
mod output;
mod parallel;
mod referee;
mod report;
mod run;
mod scenario;
mod starters;
mod status;
mod sweep;
#[cfg(test)]
mod tests;
mod viewer;
mod wall_clock;

use std::process::ExitCode;

use clap::Parser;

use cli::Command;
use status::{Failure, Status};
use sweep::Design;

fn main() -> ExitCode {
    if let Some(status) = engine::process::run_if_child() {
        return status;
    }
    execute(&Command::parse())
        .unwrap_or_else(Failure::explain)
        .into()
}

fn execute(command: &Command) -> Result<Status, Failure> {
    match command {
        Command::Run(args) => run::run(args),
        Command::Compare(args) => sweep::run(args, Design::BothMethods),
        Command::Sweep(args) => sweep::run(args, Design::AsVaried),
        Command::Merge(args) => sweep::merge(args),
        Command::Check { scenario, robots } => check::run(scenario, *robots),
        Command::Chaos(args) => chaos::run(args),
        Command::View(args) => viewer::view(args),
        Command::Export(args) => viewer::export(args),
        Command::Init { file, from } => starters::init(file, from),
        Command::List => starters::list(),
        Command::Schema => starters::schema(),
        Command::Completions { shell } => starters::completions(*shell),
    }
}
