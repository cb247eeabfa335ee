//! `sculpt check`: shows what a valid scenario asks for, without running it.

use std::io::{self, Write};

use clap::Args;
use sculpt_grid::Shape;
use sculpt_referee::paper::Request;
use sculpt_runner::program::Prepared;
use sculpt_runner::{Interrupt, paper};
use sculpt_scenario::AnyScenario;
use sculpt_scenario::paper::{Scenario, energy};

use super::args::ScenarioArgs;
use crate::numbers::count;
use crate::status::{self, Failure, Status};
use crate::sweep::requirements;
use crate::terminal;
use crate::terminal::paper::drawing;

#[derive(Debug, Args)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Print only how many robots it has.
    #[arg(long)]
    robots: bool,
}

pub(crate) fn run(args: &CheckArgs) -> Result<Status, Failure> {
    let scenario = args.scenario.load().map_err(Failure::bad_input)?;
    requirements::check_names(&scenario).map_err(Failure::bad_input)?;
    if !args.robots {
        let required = scenario.requirements().iter();
        let required = Vec::from_iter(required.map(|it| format!("a pass requires {it}")));
        let notes = [scenario.warnings().notes(), &required].concat();
        status::print(|out| terminal::notes(&notes, out))?;
    }
    match scenario {
        AnyScenario::Paper(scenario) => {
            paper::check_method(&scenario.setup)?;
            status::print(|out| match args.robots {
                true => writeln!(out, "{}", scenario.setup.swarm.robots),
                false => describe(&scenario, out),
            })
        }
        AnyScenario::Program(scenario) => {
            let prepared = Prepared::new(*scenario, &Interrupt::default())?;
            status::print(|out| match args.robots {
                true => writeln!(out, "{}", prepared.scenario.robots),
                false => describe_program(&prepared, out),
            })
        }
    }
}

fn describe_program(prepared: &Prepared, out: &mut impl Write) -> io::Result<()> {
    let scenario = &prepared.scenario;
    terminal::radio::range_and_airtime(&scenario.swarm.radio, out)?;
    terminal::warnings(prepared.all_warnings(), out)?;
    writeln!(
        out,
        "{} is valid: {}, for up to {} s, with {} and {}.",
        scenario.name,
        terminal::program::swarm(prepared),
        scenario.duration.as_secs_f64(),
        count(scenario.faults.len(), "fault", "faults"),
        count(
            scenario.radio_changes.len(),
            "radio change",
            "radio changes"
        ),
    )
}

/// Draws the shape and its path at first, and again after each gesture. Then gives what follows from its keys.
fn describe(scenario: &Scenario, out: &mut impl Write) -> io::Result<()> {
    let swarm = &scenario.setup.swarm;
    draw(out, "At first", &swarm.shape)?;
    for ((number, gesture), shape) in (1..).zip(&scenario.gestures).zip(scenario.shapes().skip(1)) {
        let request = Request::new(&gesture.difference, shape.gate());
        draw(out, &format!("Gesture {number}, {request}"), &shape)?;
    }
    terminal::radio::range_and_airtime(scenario.setup.radio(), out)?;
    terminal::radio::beacon_period(swarm, out)?;
    terminal::paper::margin(swarm.chassis, out)?;
    for line in energy::describe(scenario) {
        writeln!(out, "{line}")?;
    }
    terminal::warnings(scenario.warnings.as_slice(), out)?;
    writeln!(
        out,
        "{} is valid: {} robots, the {} method, {}, {} and {}.",
        scenario.name,
        swarm.robots,
        swarm.method.name(),
        count(scenario.gestures.len(), "gesture", "gestures"),
        count(scenario.faults.len(), "fault", "faults"),
        count(
            scenario.radio_changes.len(),
            "radio change",
            "radio changes"
        ),
    )
}

fn draw(out: &mut impl Write, title: &str, shape: &Shape) -> io::Result<()> {
    let boxes = count(shape.box_count() as usize, "box", "boxes");
    writeln!(out, "{title}: {boxes}\n{}", drawing::path(shape))
}
