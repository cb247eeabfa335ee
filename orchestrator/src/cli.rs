//! The command line.

use std::net::SocketAddr;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum, value_parser};
use sculpt_link::net::Patience;
use sculpt_link::spec::Timebase;

use crate::engine::process::Remote;
use crate::scenario::{Override, Scenario, ScenarioError, Source};
use crate::status::Refusal;
use crate::sweep::{Axis, Shard};
use crate::viewer::Clip;

pub(crate) const SPEEDS: RangeInclusive<f64> = 0.001..=1e6;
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
    Check {
        #[command(flatten)]
        scenario: ScenarioArgs,
        /// Print only how many robots it has.
        #[arg(long)]
        robots: bool,
    },
    /// Run a scenario by both methods, paired by seed, and report the differences.
    Compare(SweepArgs),
    /// Run a scenario for every combination of some keys' values.
    Sweep(SweepArgs),
    /// Join the shards of a sweep or a comparison.
    Merge(MergeArgs),
    /// Search random shapes, gestures and faults for a failure, and shrink any that is found.
    Chaos(ChaosArgs),
    /// Replay a run in the browser.
    View(ViewArgs),
    /// Turn a run into an animated SVG.
    Export(ExportArgs),
    /// Write a commented scenario to start from.
    Init {
        /// A file that does not exist yet.
        #[arg(default_value = "scenario.toml")]
        file: PathBuf,
        /// The built-in scenario to copy.
        #[arg(long, value_name = "NAME", default_value = "starter")]
        from: String,
    },
    /// List the built-in scenarios.
    List,
    /// Print the JSON Schema of a scenario, for editors.
    Schema,
    /// Print a shell's completion script.
    Completions { shell: clap_complete::Shell },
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
        Source::open(&self.scenario)?.resolve(&self.overrides())
    }

    pub(crate) fn overrides(&self) -> Vec<Override> {
        let seed = self
            .seed
            .map(|seed| Override::new("seed", &seed.to_string()));
        let method = self
            .method
            .as_deref()
            .map(|method| Override::new("method", method));
        self.set.iter().cloned().chain(seed).chain(method).collect()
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
    /// (a step a second with --watch), and the wall clock at 1.
    #[arg(long, value_name = "X", value_parser = speed)]
    pub speed: Option<f64>,
    /// The run folder, which must be new or empty [default: runs/SCENARIO-METHOD-SEED].
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Serve a page on which to watch and sculpt the run, until you end it.
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub page: PageArgs,
    /// Start nothing, and join this relay, to which the robots will come.
    #[arg(long, value_name = "HOST:PORT", requires = "credentials")]
    relay: Option<String>,
    /// The orchestrator's key for that relay.
    #[arg(long, value_name = "FILE", requires = "relay")]
    credentials: Option<PathBuf>,
    #[command(flatten)]
    patience: Patience,
}

impl RunArgs {
    pub(crate) fn remote(&self) -> Result<Option<Remote>, Refusal> {
        let Some((relay, credentials)) = self.relay.clone().zip(self.credentials.clone()) else {
            return Ok(None);
        };
        if self.engine == EngineKind::Sim {
            return Err(Refusal::new(
                "the sim engine has no relay",
                "leave out `--engine sim`",
            ));
        }
        let patience = self.patience;
        Ok(Some(Remote {
            relay,
            credentials,
            patience,
        }))
    }

    pub(crate) fn timebase(&self) -> Result<Timebase, Refusal> {
        match (self.clock, self.engine) {
            (ClockKind::Virtual, _) => Ok(Timebase::Virtual),
            (ClockKind::Wall, EngineKind::Sim) => Err(Refusal::new(
                "the sim engine has no wall clock",
                "leave out `--engine sim`; or, to slow it down, give --speed alone",
            )),
            (ClockKind::Wall, EngineKind::Process) => Ok(Timebase::Wall {
                speed: self.speed.unwrap_or(1.0),
            }),
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct PageArgs {
    /// Where to serve the page. Anywhere but loopback, its address gets a token.
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:0")]
    pub listen: SocketAddr,
}

#[derive(Debug, Args)]
pub(crate) struct ViewArgs {
    #[arg(value_name = "RUN_DIR")]
    pub folder: PathBuf,
    #[command(flatten)]
    pub page: PageArgs,
}

#[derive(Debug, Args)]
pub(crate) struct ExportArgs {
    #[arg(value_name = "RUN_DIR")]
    pub folder: PathBuf,
    #[command(flatten)]
    pub clip: Clip,
    /// The file to write; only an SVG is ever replaced [default: RUN_DIR/animation.svg].
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct SweepArgs {
    #[command(flatten)]
    pub scenario: ScenarioArgs,
    /// A scenario key and the values to try, as in --vary radio.loss=0,0.3,0.6.
    #[arg(long, value_name = "KEY=A,B,C")]
    pub vary: Vec<Axis>,
    /// How many seeds for each setting, counting up from the scenario's [default: 10].
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub seeds: Option<u32>,
    /// Do only one share of the runs, for `sculpt merge` to join.
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    #[arg(long, value_enum, default_value_t = EngineKind::Sim)]
    pub engine: EngineKind,
    /// Runs at a time [default: one for each core, or 1 with processes].
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    pub jobs: Option<u16>,
    /// The folder for results. If it holds this same sweep, that resumes [default: under runs/].
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct ChaosArgs {
    /// The first seed.
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// How many seeds to try.
    #[arg(long, value_name = "N", default_value_t = 1_000, value_parser = value_parser!(u32).range(1..))]
    pub seeds: u32,
    #[arg(long, default_value = "guarded", value_parser = ["guarded", "paper"])]
    pub protocol: String,
    /// Print the first seed's scenario, and run nothing.
    #[arg(long)]
    pub print: bool,
    /// How many failures to shrink and write, lowest seed first.
    #[arg(long, value_name = "N", default_value_t = 5)]
    pub shrink: usize,
    /// Runs at a time [default: one for each core].
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    pub jobs: Option<u16>,
    /// The folder for failures, which must be new or empty [default: runs/chaos].
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct MergeArgs {
    /// The shards' folders.
    #[arg(required = true, value_name = "DIR")]
    pub folders: Vec<PathBuf>,
    /// The folder for the whole.
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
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
    let speed = text.parse().ok().filter(|speed| SPEEDS.contains(speed));
    speed.ok_or_else(|| format!("give a number from {} to {}", SPEEDS.start(), SPEEDS.end()))
}
