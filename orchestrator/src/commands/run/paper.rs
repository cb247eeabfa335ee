//! `sculpt run`, for the paper's swarm.

use std::io::{self, Write};
use std::sync::Arc;
use std::thread;

use sculpt_model::paper::Protocol;
use sculpt_model::spec::Timebase;
use sculpt_runner::{Interrupt, Summary, paper, wall_clock};
use sculpt_scenario::Scenario;

use super::Launcher;
use super::observers::{Observers, Pacer};
use crate::run_folder::paper::writer::RunFolder;
use crate::run_folder::radio::RadioFiles;
use crate::status::{self, Failure, Status};
use crate::terminal::paper::drawing;
use crate::terminal::paper::progress::Progress;
use crate::viewer::paper::RunControl;
use crate::viewer::{self, Server};
use crate::{report, terminal};

struct Run<'a> {
    launcher: Launcher<'a>,
    scenario: Scenario,
    folder: RunFolder,
    radio: RadioFiles,
}

pub(super) fn run(
    launcher: Launcher,
    scenario: Scenario,
    server: Option<Server>,
) -> Result<Status, Failure> {
    let args = launcher.args;
    let folder = RunFolder::create(args.out.as_deref(), &scenario, !args.no_replay)
        .map_err(Failure::bad_input)?;
    let radio = RadioFiles::create(
        folder.path(),
        scenario.setup.swarm.robots,
        false,
        launcher.trace.clone(),
    );
    let mut run = Run {
        radio: radio.map_err(Failure::emulator)?,
        launcher,
        scenario,
        folder,
    };
    match server {
        Some(server) => run.watched(&server),
        None => {
            let summary = run.direct(None);
            run.conclude(summary)
        }
    }
}

impl Run<'_> {
    fn watched(mut self, server: &Server) -> Result<Status, Failure> {
        let interrupt = self.launcher.interrupt.clone();
        let control = Arc::new(RunControl::new(
            self.scenario.clone(),
            self.launcher.timebase,
            self.launcher.args.speed,
            interrupt,
        ));
        viewer::watch(server, self.folder.path(), &control)?;
        let mut summary = self.direct(Some(&control));

        self.scenario = control.close();
        if control.is_ending() || self.scenario.steps != Some(summary.figures.steps) {
            summary.gestures = summary.figures.changes.len();
        }
        self.scenario
            .cut_to(summary.figures.steps, summary.gestures);
        self.folder
            .rewrite_scenario(&self.scenario)
            .map_err(Failure::emulator)?;
        // Ctrl-C is the usual way to end this run, so it must not spoil the verdict.
        self.launcher.interrupt = Interrupt::default();
        let status = self.conclude(summary)?;

        if !control.is_exiting() {
            status::print(|out| writeln!(out, "The page stays up for replay. Ctrl-C ends it."))?;
        }
        while !control.is_exiting() {
            thread::sleep(Interrupt::POLL);
        }
        Ok(status)
    }

    fn direct(&mut self, control: Option<&RunControl>) -> Summary {
        let (launcher, scenario) = (&self.launcher, &self.scenario);
        let (setup, logs) = (&scenario.setup, self.folder.logs());
        let progress = Progress::new(scenario);
        let (robots, method) = (setup.swarm.robots, setup.swarm.method.name());
        let protocol = match setup.swarm.protocol {
            Protocol::Paper => "",
            Protocol::Guarded => ", guarded protocol",
        };
        progress.print_line(&format!(
            "{}: {robots} robots, {method} method{protocol}, seed {}",
            scenario.name, setup.seed
        ));
        let mut engine = launcher.start_engine(setup, &logs);
        let startup_seconds = launcher.startup_seconds();
        let mut observers = Observers {
            folder: &mut self.folder,
            radio: &mut self.radio,
            progress,
            pacer: control.map_or(Pacer::Terminal(launcher.pace()), Pacer::Page),
        };
        let summary = match self.launcher.timebase {
            Timebase::Virtual => paper::direct(scenario, engine.as_mut(), &mut observers),
            Timebase::Wall { speed } => wall_clock::direct(scenario, engine, speed, &mut observers),
        };
        Summary {
            startup_seconds,
            ..summary
        }
    }

    fn conclude(&mut self, summary: Summary) -> Result<Status, Failure> {
        let mut summary =
            wall_clock::confirm(summary, &self.scenario, &mut self.launcher.interrupt);
        summary.repeat = Some(self.launcher.repeat_command(self.folder.path()));
        let written = self.folder.finish(&summary);
        written
            .and_then(|()| report::of_run(&self.scenario, &summary, &self.folder))
            .map_err(Failure::emulator)?;
        status::print(|out| self.describe(&summary, out))?;
        Ok(summary.outcome.into())
    }

    fn describe(&self, summary: &Summary, out: &mut impl Write) -> io::Result<()> {
        let changes = summary.figures.changes.iter();
        let made = changes
            .take_while(|change| change.primary_s.or(change.total_s).is_some())
            .count();
        writeln!(out)?;
        terminal::verdict(summary, out)?;
        writeln!(out, "\n{}", drawing::path(&self.scenario.shape_after(made)))?;
        terminal::results(summary, out)?;
        writeln!(
            out,
            " {:<11} {}",
            "run folder",
            self.folder.path().display()
        )
    }
}
