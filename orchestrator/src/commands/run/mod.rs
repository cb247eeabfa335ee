//! `sculpt run`.

mod args;
mod launcher;
mod paper;
mod program;

use std::io;
use std::time::Instant;

use sculpt_scenario::AnyScenario;

pub(crate) use self::args::RunArgs;
use self::launcher::Launcher;
use crate::status::{Failure, Status};
use crate::sweep::requirements;
use crate::terminal;

pub(crate) fn run(args: &RunArgs) -> Result<Status, Failure> {
    let began = Instant::now();
    let scenario = args.scenario.load().map_err(Failure::bad_input)?;
    requirements::check_names(&scenario).map_err(Failure::bad_input)?;
    _ = terminal::notes(scenario.warnings().notes(), &mut io::stderr());
    let launcher = Launcher::new(args, &scenario, began)?;
    let status = match scenario {
        AnyScenario::Paper(scenario) => paper::run(&launcher, *scenario),
        AnyScenario::Program(scenario) => program::run(&launcher, *scenario),
    }?;
    launcher.keep_page_up()?;
    Ok(status)
}
