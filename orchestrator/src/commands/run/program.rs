//! `sculpt run`, for a user's program.

use std::io::{self, Write};
use std::path::Path;

use sculpt_model::program::Setup;
use sculpt_runner::program::{self, Prepared, Summary};
use sculpt_runner::{Observer, Outcome};
use sculpt_scenario::program::Scenario;

use super::launcher::Launcher;
use crate::run_folder::program::writer::Writer;
use crate::status::{self, Failure, Refusal, Status};
use crate::sweep::requirements;
use crate::terminal::program::{Progress, facts, score, verdict};
use crate::{report, terminal, viewer};

pub(super) fn run(launcher: &Launcher, scenario: Scenario) -> Result<Status, Failure> {
    let prepared = Prepared::new(scenario, &launcher.interrupt)?;
    let remote_setup = launcher.remote.as_ref().map(|_| prepared.remote_setup());
    let remote_setup = remote_setup.transpose().map_err(cannot_send)?;
    let mut writer =
        Writer::create(launcher.args.out.as_deref(), &prepared).map_err(Failure::bad_input)?;
    let (path, logs) = (writer.folder.path.clone(), writer.folder.logs());
    writer.folder.radio = launcher.radio_files(&path, prepared.scenario.robots, true)?;
    let setup = remote_setup.map_or_else(|| prepared.local_setup(&writer.robots()), Ok);
    let setup = setup.map_err(Failure::emulator)?;

    let pace: &mut dyn Observer<Setup> = match &launcher.page {
        Some((server, live)) => &mut viewer::program::watch(server, &path, live)?,
        None => &mut launcher.pace(),
    };
    let mut progress = Progress::new(&prepared);
    let session = launcher.session(&setup, &logs, vec![&mut progress, &mut writer, pace]);
    let mut summary = program::direct(&prepared, &setup, session);
    drop(progress);
    if let Some((_, live)) = &launcher.page {
        live.close();
    }

    summary.repeat = Some(launcher.repeat_command(&writer.folder));
    let scored = writer.score(&prepared, &mut summary, &launcher.later_interrupt());
    scored.map_err(Failure::emulator)?;
    requirements::judge_program(&prepared.scenario.requirements, &mut summary);
    writer.finish(&summary).map_err(Failure::emulator)?;
    conclude(&summary, &path)
}

fn cannot_send(error: io::Error) -> Failure {
    Failure::bad_input(Refusal::new(
        format!("cannot send the program to the robots: {error}"),
        "put large files in the robots' image instead",
    ))
}

fn conclude(summary: &Summary, folder: &Path) -> Result<Status, Failure> {
    let (verdict, mut facts) = (verdict(summary), facts(summary));
    report::of_program(folder, &verdict, &facts).map_err(Failure::emulator)?;
    facts.extend(score(summary));
    facts.push(("run folder", folder.display().to_string()));
    status::print(|out| {
        writeln!(out, "\n{verdict}")?;
        terminal::write_facts(&facts, out)
    })?;
    Ok(match summary.outcome {
        Outcome::Pass | Outcome::Error if summary.figures.score_error.is_some() => Status::BadInput,
        outcome => outcome.into(),
    })
}
