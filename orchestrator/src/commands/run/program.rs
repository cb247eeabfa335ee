//! `sculpt run`, for a user's program.

use std::io::Write;
use std::sync::Arc;

use sculpt_model::spec::Timebase;
use sculpt_runner::program::{self, Prepared, Steering, Summary};
use sculpt_runner::{Interrupt, Outcome};
use sculpt_scenario::program::Scenario;

use super::Launcher;
use crate::report;
use crate::run_folder::program::writer::ProgramFolder;
use crate::run_folder::radio::RadioFiles;
use crate::status::{self, Failure, Refusal, Status};
use crate::terminal::program::{self as terminal, Progress};
use crate::viewer::program::LiveControl;
use crate::viewer::{self, Server};

pub(super) fn run(
    launcher: &Launcher,
    scenario: Scenario,
    server: Option<&Server>,
) -> Result<Status, Failure> {
    let prepared = Prepared::new(scenario, &launcher.interrupt)?;
    let remote_setup = launcher
        .remote
        .as_ref()
        .map(|_| prepared.remote_setup())
        .transpose();
    let remote_setup = remote_setup.map_err(|error| {
        let message = format!("cannot send the program to the robots: {error}");
        Failure::bad_input(Refusal::new(
            message,
            "put large files in the robots' image instead",
        ))
    })?;
    let mut folder = ProgramFolder::create(launcher.args.out.as_deref(), &prepared)
        .map_err(Failure::bad_input)?;
    let radio = RadioFiles::create(
        folder.path(),
        prepared.scenario.robots,
        true,
        launcher.trace.clone(),
    );
    folder.radio = radio.map_err(Failure::emulator)?;
    let setup = remote_setup.map_or_else(|| prepared.local_setup(&folder.robots()), Ok);
    let setup = setup.map_err(Failure::emulator)?;
    let watch = |server| {
        let is_wall_clock = launcher.timebase != Timebase::Virtual;
        let control = LiveControl::new(
            launcher.args.speed,
            is_wall_clock,
            launcher.interrupt.clone(),
        );
        let control = Arc::new(control);
        viewer::program::watch(server, folder.path(), &control).map(|()| control)
    };
    let control = server.map(watch).transpose()?;

    let progress = Progress::new(&prepared);
    let engine = launcher.start_engine(&setup, &folder.logs());
    let (startup_seconds, pace) = (launcher.startup_seconds(), launcher.pace());
    let mut pacer = |until| {
        progress.reach(until);
        match &control {
            Some(control) if !control.may_advance(until) => Steering::End,
            None if !pace.may_advance(until) => Steering::Interrupt,
            _ => Steering::GoOn,
        }
    };
    let mut summary = program::direct(
        &prepared,
        &setup,
        engine,
        launcher.timebase,
        &mut folder,
        &mut pacer,
    );
    drop(progress);

    summary.startup_seconds = startup_seconds;
    summary.repeat = Some(launcher.repeat_command(folder.path()));
    // Ctrl-C is the usual way to end a watched run, so it must not spoil the score.
    let interrupt = control
        .as_ref()
        .map_or(launcher.interrupt.clone(), |_| Interrupt::default());
    folder
        .finish(&prepared, &mut summary, &interrupt)
        .map_err(Failure::emulator)?;
    let status = conclude(&summary, &folder)?;
    if let Some(control) = control.filter(|control| !control.is_exiting()) {
        status::print(|out| writeln!(out, "The page stays up for replay. Ctrl-C ends it."))?;
        control.wait_for_exit();
    }
    Ok(status)
}

fn conclude(summary: &Summary, folder: &ProgramFolder) -> Result<Status, Failure> {
    let (verdict, mut facts) = (terminal::verdict(summary), terminal::facts(summary));
    report::of_program(folder.path(), &verdict, &facts).map_err(Failure::emulator)?;
    facts.extend(terminal::score(summary));
    facts.push(("run folder", folder.path().display().to_string()));
    status::print(|out| {
        writeln!(out, "\n{verdict}")?;
        facts
            .iter()
            .try_for_each(|(label, text)| writeln!(out, " {label:<11} {text}"))
    })?;
    Ok(match summary.outcome {
        Outcome::Pass if summary.score_error.is_some() => Status::BadInput,
        outcome => outcome.into(),
    })
}
