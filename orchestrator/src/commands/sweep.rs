//! `sculpt sweep`, `compare` and `merge`.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use clap::{Args, value_parser};
use sculpt_scenario::Source;

use super::args::{EngineArg, ScenarioArgs};
use super::chaos;
use crate::chaos::ShardResults;
use crate::status::{self, Failure, Refusal, Status};
use crate::sweep::analysis::Analysis;
use crate::sweep::store::Store;
use crate::sweep::{Axis, Design, Plan, Request, Shard, Workers, lookup};
use crate::{parallel, report, signals, terminal};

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
    #[arg(long, value_enum, default_value_t = EngineArg::Sim)]
    pub engine: EngineArg,
    /// Runs at a time [default: one for each core, or 1 with processes].
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    pub jobs: Option<u16>,
    /// The folder for results. If it holds this same sweep, that resumes or takes on more seeds [default: under runs/].
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct CompareArgs {
    /// The methods to compare, or the files of your programs. Each is paired with the first [default: communication,movement].
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', value_parser = method)]
    pub methods: Vec<String>,
    #[command(flatten)]
    pub sweep: SweepArgs,
}

fn method(name: &str) -> Result<String, &'static str> {
    match name.trim() {
        "" => Err("a name is empty: look for a stray comma"),
        name => Ok(name.to_owned()),
    }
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

pub(crate) fn compare(CompareArgs { methods, sweep }: &CompareArgs) -> Result<Status, Failure> {
    let scenario = Source::open_for(methods, &sweep.scenario.scenario);
    let design = match methods.is_empty() {
        true => Design::BothMethods,
        false => Design::Listed(methods.clone()),
    };
    carry_out(sweep, scenario.map_err(Failure::bad_input)?, design)
}

pub(crate) fn run(args: &SweepArgs) -> Result<Status, Failure> {
    let scenario = Source::open(&args.scenario.scenario).map_err(Failure::bad_input)?;
    carry_out(args, scenario, Design::AsVaried)
}

fn carry_out(args: &SweepArgs, scenario: Source, design: Design) -> Result<Status, Failure> {
    let (plan, snapshot) = Plan::new(&Request {
        scenario,
        set: args.scenario.overrides(),
        vary: args.vary.clone(),
        seeds: args.seeds,
        design,
    })?;
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let (folder, earlier) = match &args.out {
        Some(folder) => (folder.clone(), BTreeMap::new()),
        None => lookup::default_folder(&plan, shard),
    };
    let interrupt = signals::listen().map_err(Failure::emulator)?;
    let mut store = Store::open(&folder, plan, shard).map_err(Failure::bad_input)?;
    store
        .add_missing(earlier.into_values())
        .map_err(Failure::emulator)?;

    let jobs = match (args.jobs, args.engine) {
        (Some(jobs), _) => jobs.into(),
        (None, EngineArg::Sim) => parallel::cores(),
        // One swarm of processes already fills every core.
        (None, EngineArg::Process) => 1,
    };
    let workers = Workers {
        engine: args.engine.into(),
        jobs,
        interrupt,
        snapshot,
    };
    workers.fill(&mut store).map_err(Failure::emulator)?;
    conclude(&store)
}

pub(crate) fn merge(args: &MergeArgs) -> Result<Status, Failure> {
    if let [first, others @ ..] = args.folders.as_slice()
        && args.folders.iter().any(|it| ShardResults::are_in(it))
    {
        return chaos::merge(first, others, &args.out);
    }
    let (plan, records) = lookup::gather(&args.folders).map_err(Failure::bad_input)?;
    if let Some(run) = (0..plan.runs()).find(|run| !records.contains_key(run)) {
        let (missing, runs) = (plan.runs() - records.len(), plan.runs());
        let command = plan.command(run, EngineArg::Sim.into());
        return Err(Failure::bad_input(Refusal::new(
            format!("{missing} of the {runs} runs are in none of these folders"),
            format!("name every shard's folder, once it has finished\nthe first is `{command}`"),
        )));
    }
    let mut store = Store::open(&args.out, plan, Shard::WHOLE).map_err(Failure::bad_input)?;
    store
        .add_missing(records.into_values())
        .map_err(Failure::emulator)?;
    conclude(&store)
}

fn conclude(store: &Store) -> Result<Status, Failure> {
    let analysis = Analysis::new(store.plan(), store.records());
    store.write_tables(&analysis).map_err(Failure::emulator)?;
    report::of_sweep(&analysis, store.path()).map_err(Failure::emulator)?;
    status::print(|out| {
        terminal::sweep::write(&analysis, out)?;
        writeln!(out, "Results are in {}", store.path().display())
    })?;
    let unscored = Vec::from_iter(store.records().values().filter(|it| it.is_unscored()));
    let (runs, left) = (
        analysis.verdicts(),
        store.pending().count().saturating_sub(unscored.len()),
    );
    let mut problems = Vec::new();
    if let Some(cause) = unscored.first().and_then(|it| it.reason.as_ref()) {
        let (count, logs) = (unscored.len(), store.path().join("logs"));
        let cause = terminal::program::printable(cause.lines().last().unwrap_or_default());
        problems.push(format!(
            "The score script failed in {count} of the {runs} runs, first with: \
             {cause}\nThe folders of those runs are in {}.",
            logs.display()
        ));
    }
    if left > 0 {
        problems.push(format!(
            "{left} runs were not carried out. Give the same command again to resume."
        ));
    }
    match problems.is_empty() {
        true => Ok(Status::Passed),
        false => Err(Failure::emulator(problems.join("\n"))),
    }
}
