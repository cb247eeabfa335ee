//! The arguments that several commands share.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use sculpt_runner::engine::EngineKind;
use sculpt_scenario::{AnyScenario, Override, ScenarioError, Source};

#[derive(Debug, Args)]
pub(crate) struct ScenarioArgs {
    /// A scenario file, a built-in one such as n-to-u, a picture or grid of a shape, a Coachbot
    /// program, or a folder that holds one.
    pub scenario: PathBuf,
    /// Override a scenario key, as in --set radio.latency=200ms.
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<Override>,
    /// Short for --set seed=N.
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Short for --set method=METHOD: communication, movement, replan or the file of your own method.
    #[arg(long)]
    pub method: Option<String>,
    /// Short for --set protocol=PROTOCOL: paper or guarded.
    #[arg(long)]
    pub protocol: Option<String>,
}

impl ScenarioArgs {
    pub(crate) fn load(&self) -> Result<AnyScenario, ScenarioError> {
        Source::open(&self.scenario)?.resolve_any(&self.overrides())
    }

    pub(crate) fn overrides(&self) -> Vec<Override> {
        let short = [
            ("seed", self.seed.map(|seed| seed.to_string())),
            ("method", self.method.clone()),
            ("protocol", self.protocol.clone()),
        ];
        let short = short
            .into_iter()
            .filter_map(|(key, value)| Some(Override::new(key, &value?)));
        self.set.iter().cloned().chain(short).collect()
    }
}

#[derive(Debug, Args)]
pub(crate) struct PageArgs {
    /// Where to serve the page. Anywhere but loopback, its address gets a token.
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:0")]
    pub listen: SocketAddr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum EngineArg {
    /// One process for each robot, talking QUIC through the relay.
    Process,
    /// The same robots and world inside this process.
    Sim,
}

impl From<EngineArg> for EngineKind {
    fn from(arg: EngineArg) -> Self {
        match arg {
            EngineArg::Process => Self::Process,
            EngineArg::Sim => Self::Sim,
        }
    }
}
