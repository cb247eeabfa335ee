//! `sculpt run`.

use std::io::{self, Write};
use std::thread;
use std::time::Instant;

use sculpt_grid::Shape;
use sculpt_link::spec::Timebase;
use sculpt_link::time::TrueTime;

use crate::cli::{EngineKind, RunArgs};
use crate::director::{self, Observer};
use crate::engine::process::ProcessEngine;
use crate::interrupt::Interrupt;
use crate::metrics::StepRow;
use crate::output::events::TimedEvent;
use crate::output::folder::RunFolder;
use crate::output::progress::Progress;
use crate::output::summary::Summary;
use crate::output::terminal;
use crate::scenario::Scenario;
use crate::status::{self, Failure, Status};
use crate::{drawing, engine, report, wall_clock};

pub(crate) fn run(args: &RunArgs) -> Result<Status, Failure> {
    let scenario = args.scenario.load().map_err(Failure::bad_input)?;
    let timebase = args.timebase().map_err(Failure::bad_input)?;
    let remote = args.remote().map_err(Failure::bad_input)?;
    let interrupt = Interrupt::listen().map_err(Failure::emulator)?;
    let mut folder =
        RunFolder::create(args.out.as_deref(), &scenario).map_err(Failure::bad_input)?;

    let mut summary = {
        let progress = Progress::new(&scenario);
        let swarm = &scenario.setup.swarm;
        progress.say(&format!(
            "{}: {} robots, {} method, seed {}",
            scenario.name,
            swarm.robots,
            swarm.method.name(),
            scenario.setup.seed,
        ));
        let (setup, logs) = (&scenario.setup, folder.logs());
        let mut engine = match &remote {
            None => engine::start(args.engine, setup, timebase, &logs),
            Some(remote) => {
                progress.say(&format!("waiting for them to join {}", remote.relay));
                engine::or_error(ProcessEngine::join(
                    remote, setup, timebase, &logs, &interrupt,
                ))
            }
        };
        let pace = args.speed.filter(|_| timebase == Timebase::Virtual);
        let mut audience = Audience {
            folder: &mut folder,
            progress,
            interrupt: interrupt.clone(),
            pace: pace.map(|speed| (Instant::now(), speed)),
        };
        match timebase {
            Timebase::Virtual => director::direct(&scenario, engine.as_mut(), &mut audience),
            Timebase::Wall { speed } => {
                wall_clock::direct(&scenario, engine, speed, &mut audience, interrupt)
            }
        }
    };
    summary.repeat = Some(repeat_command(args.engine, timebase, &folder));
    folder.finish(&summary).map_err(Failure::emulator)?;
    report::of_run(&scenario, &summary, &folder).map_err(Failure::emulator)?;

    status::print(|out| {
        writeln!(out)?;
        terminal::verdict(&summary, out)?;
        writeln!(
            out,
            "\n{}",
            drawing::path(&final_shape(&scenario, &summary))
        )?;
        terminal::results(&summary, out)?;
        writeln!(out, " {:<11} {}", "run folder", folder.path().display())
    })?;
    Ok(summary.outcome.into())
}

fn repeat_command(engine: EngineKind, timebase: Timebase, folder: &RunFolder) -> String {
    let path = folder.scenario().display().to_string();
    let engine = match (engine, timebase) {
        (EngineKind::Sim, _) => " --engine sim".to_owned(),
        (_, Timebase::Virtual) => String::new(),
        (_, Timebase::Wall { speed }) => format!(" --clock wall --speed {speed}"),
    };
    format!(
        "sculpt run {}{engine}",
        shlex::try_quote(&path).unwrap_or_default()
    )
}

/// The shape as the last primary change left it.
fn final_shape(scenario: &Scenario, summary: &Summary) -> Shape {
    let changes = summary.figures.changes.iter();
    let made = changes.take_while(|change| change.primary_s.is_some());
    let shapes = scenario.shapes().take(1 + made.count());
    shapes.last().expect("there is always a first shape")
}

/// Everyone who follows a run from the command line.
struct Audience<'a> {
    folder: &'a mut RunFolder,
    progress: Progress,
    interrupt: Interrupt,
    /// When the run began, and its speed.
    pace: Option<(Instant, f64)>,
}

impl Observer for Audience<'_> {
    fn moves(&mut self, csv: &str) -> io::Result<()> {
        self.folder.moves(csv)
    }

    fn event(&mut self, event: &TimedEvent) -> io::Result<()> {
        self.progress.event(event);
        self.folder.event(event)
    }

    fn step(&mut self, row: &StepRow) -> io::Result<()> {
        self.progress.step(row);
        self.folder.step(row)
    }

    fn may_advance(&mut self, until: TrueTime) -> bool {
        if let Some((began, speed)) = self.pace {
            let due = until.since_zero().scaled(1.0 / speed).to_duration();
            while let Some(wait) = due.checked_sub(began.elapsed())
                && !self.interrupt.is_raised()
            {
                thread::sleep(wait.min(Interrupt::POLL));
            }
        }
        !self.interrupt.is_raised()
    }
}
