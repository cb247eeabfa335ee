//! What `sculpt run` does alike for both kinds of run, from arguments that have been checked.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use sculpt_model::spec::Timebase;
use sculpt_model::time::TrueTime;
use sculpt_runner::engine::process::{ProcessEngine, Remote};
use sculpt_runner::engine::{self, Engine, EngineKind};
use sculpt_runner::{Interrupt, Observer, RunKind, Session, Steering};
use sculpt_scenario::AnyScenario;

use super::args::RunArgs;
use crate::run_folder::radio::{RadioFiles, TraceFilter};
use crate::run_folder::{RunFolder, SCENARIO};
use crate::signals;
use crate::status::{self, Failure};
use crate::viewer::{LiveRun, Server};

/// The real time that a watched step takes if no speed is given.
const WATCHED_STEP_TIME: Duration = Duration::from_secs(1);

pub(super) struct Launcher<'a> {
    pub args: &'a RunArgs,
    pub remote: Option<Remote>,
    pub interrupt: Interrupt,
    /// None without `--watch`.
    pub page: Option<(Server, Arc<LiveRun>)>,
    began: Instant,
    timebase: Timebase,
    trace: Option<TraceFilter>,
}

impl<'a> Launcher<'a> {
    pub(super) fn new(
        args: &'a RunArgs,
        scenario: &AnyScenario,
        began: Instant,
    ) -> Result<Self, Failure> {
        let timebase = args.timebase().map_err(Failure::bad_input)?;
        let remote = args.remote().map_err(Failure::bad_input)?;
        let trace = args.trace_filter(scenario).map_err(Failure::bad_input)?;
        let server = args.watch.then(|| Server::bind(args.page.listen));
        let server = server.transpose().map_err(Failure::bad_input)?;
        let interrupt = signals::listen().map_err(Failure::emulator)?;
        let speed = args.speed.unwrap_or(match scenario {
            AnyScenario::Paper(it) => it.setup.swarm.step.ratio(WATCHED_STEP_TIME.into()),
            AnyScenario::Program(_) => 1.0,
        });
        let live = || Arc::new(LiveRun::new(timebase, speed, interrupt.clone()));
        let page = server.map(|server| (server, live()));
        Ok(Self {
            args,
            remote,
            interrupt,
            page,
            began,
            timebase,
            trace,
        })
    }

    pub(super) fn radio_files(
        &self,
        folder: &Path,
        robots: u16,
        has_program: bool,
    ) -> Result<RadioFiles, Failure> {
        RadioFiles::create(folder, robots, has_program, self.trace.clone())
            .map_err(Failure::emulator)
    }

    /// Starts the engine, whose processes write their logs in the folder `logs`.
    pub(super) fn session<'o, K: RunKind>(
        &self,
        setup: &K,
        logs: &Path,
        observers: Vec<&'o mut dyn Observer<K>>,
    ) -> Session<'o, K> {
        let engine = self.start_engine(setup, logs);
        Session::new(setup, engine, self.timebase, observers).launched_at(self.began)
    }

    fn start_engine<K: RunKind>(&self, setup: &K, logs: &Path) -> Box<dyn Engine<K>> {
        let Some(remote) = &self.remote else {
            let mut engine = setup.start(self.args.engine.into(), self.timebase, logs);
            engine.report_early_on(&self.interrupt);
            return engine;
        };
        _ = writeln!(io::stderr(), "waiting for them to join {}", remote.relay);
        let (setup, interrupt) = (setup.to_any(), &self.interrupt);
        let joined = ProcessEngine::join(remote, &setup, self.timebase, logs, interrupt);
        engine::or_error(joined)
    }

    /// The pace of a run that has no page to set it.
    pub(super) fn pace(&self) -> SteadyPace {
        SteadyPace {
            interrupt: self.interrupt.clone(),
            began: None,
            speed: self
                .args
                .speed
                .filter(|_| self.timebase == Timebase::Virtual),
        }
    }

    /// For the work that follows the run. Ctrl-C is the usual way to end a watched run, so there it
    /// must not spoil the verdict or the score.
    pub(super) fn later_interrupt(&self) -> Interrupt {
        match self.page {
            Some(_) => Interrupt::default(),
            None => self.interrupt.clone(),
        }
    }

    pub(super) fn repeat_command(&self, folder: &RunFolder) -> String {
        let path = folder.path.join(SCENARIO).display().to_string();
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

    /// Serves the replay of a watched run, until Ctrl-C or until a client asks for the exit.
    pub(super) fn keep_page_up(&self) -> Result<(), Failure> {
        if let Some((_, live)) = self.page.as_ref().filter(|(_, live)| !live.is_exiting()) {
            status::print(|out| writeln!(out, "The page stays up for replay. Ctrl-C ends it."))?;
            live.wait_for_exit();
        }
        Ok(())
    }
}

pub(super) struct SteadyPace {
    interrupt: Interrupt,
    /// None until the run first asks, so that starting the robots uses up no time.
    began: Option<Instant>,
    /// None to run as fast as possible.
    speed: Option<f64>,
}

impl<K: RunKind> Observer<K> for SteadyPace {
    fn steer(&mut self, until: TrueTime) -> Steering {
        if let Some(speed) = self.speed {
            let began = *self.began.get_or_insert_with(Instant::now);
            let due = until.since_zero().scaled(1.0 / speed).to_duration();
            while let Some(wait) = due.checked_sub(began.elapsed())
                && !self.interrupt.is_raised()
            {
                thread::sleep(wait.min(Interrupt::POLL));
            }
        }
        Observer::<K>::steer(&mut self.interrupt, until)
    }
}
