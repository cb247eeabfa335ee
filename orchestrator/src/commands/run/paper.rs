//! `sculpt run`, for the paper's swarm.

use std::io::{self, Write};
use std::path::Path;

use sculpt_runner::paper::{self, Summary};
use sculpt_scenario::paper::Scenario;

use super::launcher::Launcher;
use crate::run_folder::paper::writer::{Writer, rewrite_scenario};
use crate::status::{self, Failure, Status};
use crate::sweep::requirements;
use crate::terminal::paper::{Progress, change_table, drawing, facts, verdict};
use crate::viewer::paper::Control;
use crate::{report, terminal, viewer};

pub(super) fn run(launcher: &Launcher, mut scenario: Scenario) -> Result<Status, Failure> {
    let (args, setup) = (launcher.args, &scenario.setup);
    paper::check_method(setup)?;
    let mut writer = Writer::create(args.out.as_deref(), &scenario, !args.no_replay)
        .map_err(Failure::bad_input)?;
    let (path, logs) = (writer.folder.path.clone(), writer.folder.logs());
    writer.folder.radio = launcher.radio_files(&path, setup.swarm.robots, false)?;

    let summary = match &launcher.page {
        Some((server, live)) => {
            let control = viewer::paper::watch(server, &path, &scenario, live)?;
            watched(launcher, &mut scenario, &mut writer, &control)?
        }
        None => {
            let (mut progress, mut pace) = (Progress::new(&scenario), launcher.pace());
            let session =
                launcher.session(setup, &logs, vec![&mut progress, &mut writer, &mut pace]);
            paper::direct(&scenario, session)
        }
    };

    let mut summary = paper::confirm(summary, &scenario, &launcher.later_interrupt());
    requirements::judge_paper(&scenario, &mut summary);
    summary.repeat = Some(launcher.repeat_command(&writer.folder));
    writer.finish(&summary).map_err(Failure::emulator)?;
    report::of_run(&scenario, &summary, &path).map_err(Failure::emulator)?;
    status::print(|out| describe(&scenario, &summary, &path, out))?;
    Ok(summary.outcome.into())
}

/// Leaves in `scenario`, and in the folder, what was really done: by the file and by hand.
fn watched(
    launcher: &Launcher,
    scenario: &mut Scenario,
    writer: &mut Writer,
    control: &Control,
) -> Result<Summary, Failure> {
    let (path, logs) = (writer.folder.path.clone(), writer.folder.logs());
    let (mut progress, mut page) = (Progress::new(scenario), control);
    let session = launcher.session(
        &scenario.setup,
        &logs,
        vec![&mut page, &mut progress, writer],
    );
    let mut summary = paper::direct_live(scenario, session, &mut |step| {
        let input = control.wait_for_input(step);
        if let Some(amended) = &input.scenario {
            rewrite_scenario(&path, amended)?;
        }
        Ok(input)
    });
    *scenario = control.close();
    if control.live.is_ending() || scenario.steps != Some(summary.figures.steps) {
        summary.swarm.gestures = summary.figures.changes.len();
    }
    scenario.cut_to(summary.figures.steps, summary.swarm.gestures);
    rewrite_scenario(&path, scenario).map_err(Failure::emulator)?;
    Ok(summary)
}

fn describe(
    scenario: &Scenario,
    summary: &Summary,
    folder: &Path,
    out: &mut impl Write,
) -> io::Result<()> {
    let changes = &summary.figures.changes;
    let made = changes
        .iter()
        .take_while(|change| change.primary_s.or(change.total_s).is_some())
        .count();
    let shape = drawing::path(&scenario.shape_after(made));
    writeln!(out, "\n{}\n{shape}", verdict(summary))?;
    if !changes.is_empty() {
        writeln!(out, "{}\n", change_table(changes).trim_fmt())?;
    }
    let mut facts = facts(summary);
    facts.push(("run folder", folder.display().to_string()));
    terminal::write_facts(&facts, out)
}
