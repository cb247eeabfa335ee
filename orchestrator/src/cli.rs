//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};
use sculpt_link::spec::Timebase;

use crate::scenario::{Override, Scenario, ScenarioError, Source};

const EXIT_STATUS: &str = "\
Exit status: 0 passed; 1 the swarm failed; 2 bad input; 3 the emulator failed or was interrupted.";

/// Emulates a robot swarm that holds a shape for ever while a person sculpts it.
#[derive(Debug, Parser)]
#[command(name = "sculpt", version, after_help = EXIT_STATUS)]
pub(crate) enum Command {
    /// Run a scenario, and write a run folder.
    #[command(after_help = EXIT_STATUS)]
    Run(RunArgs),
    /// Validate a scenario, and draw the shape and its path after each gesture.
    Check(ScenarioArgs),
}

#[derive(Debug, Args)]
pub(crate) struct ScenarioArgs {
    /// A scenario file, or the name of a built-in one such as n-to-u.
    pub scenario: PathBuf,
    /// Override a scenario key, as in --set radio.latency=200ms.
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<Override>,
    /// Short for --set seed=N.
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Short for --set method=METHOD: communication or movement.
    #[arg(long)]
    pub method: Option<String>,
}

impl ScenarioArgs {
    pub(crate) fn load(&self) -> Result<Scenario, ScenarioError> {
        let seed = self
            .seed
            .map(|seed| Override::new("seed", &seed.to_string()));
        let method = self
            .method
            .as_deref()
            .map(|method| Override::new("method", method));
        let overrides: Vec<Override> = self.set.iter().cloned().chain(seed).chain(method).collect();
        Source::open(&self.scenario)?.resolve(&overrides)
    }
}

#[derive(Debug, Args)]
pub(crate) struct RunArgs {
    #[command(flatten)]
    pub scenario: ScenarioArgs,
    #[arg(long, value_enum, default_value_t = EngineKind::Process)]
    pub engine: EngineKind,
    #[arg(long, value_enum, default_value_t = ClockKind::Virtual)]
    pub clock: ClockKind,
    /// Simulated seconds for each wall second. Without it, the virtual clock runs flat out
    /// and the wall clock at 1.
    #[arg(long, value_name = "X", value_parser = speed)]
    pub speed: Option<f64>,
    /// The run folder, which must be new or empty [default: runs/SCENARIO-METHOD-SEED].
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("the sim engine has no wall clock")]
#[diagnostic(help("leave out `--engine sim`; or, to slow it down, give --speed alone"))]
pub(crate) struct NoWallClock;

impl RunArgs {
    pub(crate) fn timebase(&self) -> Result<Timebase, NoWallClock> {
        match (self.clock, self.engine) {
            (ClockKind::Virtual, _) => Ok(Timebase::Virtual),
            (ClockKind::Wall, EngineKind::Sim) => Err(NoWallClock),
            (ClockKind::Wall, EngineKind::Process) => Ok(Timebase::Wall {
                speed: self.speed.unwrap_or(1.0),
            }),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum EngineKind {
    /// One process for each robot, talking QUIC through the relay.
    Process,
    /// The same robots and world inside this process.
    Sim,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum ClockKind {
    /// The relay owns time, so a run repeats exactly however busy the host is.
    Virtual,
    /// Robots run on their own timers, and the relay delays frames in real time.
    Wall,
}

fn speed(text: &str) -> Result<f64, String> {
    let in_range = |speed: &f64| (0.001..=1e6).contains(speed);
    let speed = text.parse().ok().filter(in_range);
    speed.ok_or_else(|| "give a number from 0.001 to 1000000".to_owned())
}
