//! `sculpt run`.

mod args;
mod observers;
mod paper;
mod program;

use std::io::{self, Write};
use std::path::Path;
use std::thread;
use std::time::Instant;

use sculpt_model::spec::Timebase;
use sculpt_model::time::TrueTime;
use sculpt_referee::rounding;
use sculpt_runner::Interrupt;
use sculpt_runner::engine::process::{ProcessEngine, Remote};
use sculpt_runner::engine::{self, Engine, EngineKind, Simulated};
use sculpt_scenario::AnyScenario;

pub(crate) use self::args::RunArgs;
use crate::run_folder::SCENARIO;
use crate::run_folder::radio::TraceFilter;
use crate::status::{Failure, Status};
use crate::viewer::Server;
use crate::{signals, terminal};

pub(crate) fn run(args: &RunArgs) -> Result<Status, Failure> {
    let began = Instant::now();
    let scenario = args.scenario.load().map_err(Failure::bad_input)?;
    _ = terminal::notes(scenario.warnings().notes(), &mut io::stderr());
    let timebase = args.timebase().map_err(Failure::bad_input)?;
    let remote = args.remote().map_err(Failure::bad_input)?;
    let trace = args.trace_filter(&scenario).map_err(Failure::bad_input)?;
    let server = args.watch.then(|| Server::bind(args.page.listen));
    let server = server.transpose().map_err(Failure::bad_input)?;
    let launcher = Launcher {
        args,
        began,
        timebase,
        remote,
        trace,
        interrupt: signals::listen().map_err(Failure::emulator)?,
    };
    match scenario {
        AnyScenario::Paper(scenario) => paper::run(launcher, *scenario, server),
        AnyScenario::Program(scenario) => program::run(&launcher, *scenario, server.as_ref()),
    }
}

/// How to run a swarm of either kind, from arguments that have been validated.
struct Launcher<'a> {
    args: &'a RunArgs,
    began: Instant,
    timebase: Timebase,
    remote: Option<Remote>,
    trace: Option<TraceFilter>,
    interrupt: Interrupt,
}

impl Launcher<'_> {
    fn start_engine<L: Simulated>(&self, setup: &L, logs: &Path) -> Box<dyn Engine<L>> {
        let Some(remote) = &self.remote else {
            let mut engine = engine::start(self.args.engine.into(), setup, self.timebase, logs);
            engine.report_early_on(&self.interrupt);
            return engine;
        };
        _ = writeln!(io::stderr(), "waiting for them to join {}", remote.relay);
        let (setup, interrupt) = (setup.to_any(), &self.interrupt);
        engine::or_error(ProcessEngine::join(
            remote,
            &setup,
            self.timebase,
            logs,
            interrupt,
        ))
    }

    /// Call once the engine has started.
    fn startup_seconds(&self) -> Option<f64> {
        Some(rounding::seconds(self.began.elapsed().into()))
    }

    /// The pace of a run that begins now, with no page to set it.
    fn pace(&self) -> TerminalPace<'_> {
        TerminalPace {
            interrupt: &self.interrupt,
            began: Instant::now(),
            speed: self
                .args
                .speed
                .filter(|_| self.timebase == Timebase::Virtual),
        }
    }

    fn repeat_command(&self, run_folder: &Path) -> String {
        let path = run_folder.join(SCENARIO).display().to_string();
        let engine = match (self.args.engine.into(), self.timebase) {
            (EngineKind::Sim, _) => " --engine sim".to_owned(),
            (_, Timebase::Virtual) => String::new(),
            (_, Timebase::Wall { speed }) => format!(" --clock wall --speed {speed}"),
        };
        format!(
            "sculpt run {}{engine}",
            shlex::try_quote(&path).unwrap_or_default()
        )
    }
}

struct TerminalPace<'a> {
    interrupt: &'a Interrupt,
    began: Instant,
    /// None to run as fast as possible.
    speed: Option<f64>,
}

impl TerminalPace<'_> {
    /// Waits until the run is due to reach `until`. False if the user has interrupted it.
    fn may_advance(&self, until: TrueTime) -> bool {
        if let Some(speed) = self.speed {
            let due = until.since_zero().scaled(1.0 / speed).to_duration();
            while let Some(wait) = due.checked_sub(self.began.elapsed())
                && !self.interrupt.is_raised()
            {
                thread::sleep(wait.min(Interrupt::POLL));
            }
        }
        !self.interrupt.is_raised()
    }
}
