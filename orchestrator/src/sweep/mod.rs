//! `sculpt sweep`, `compare` and `merge`: many runs of one scenario.
//!
//! A [`Plan`] numbers the runs. `workers` carry them out, and the `store` keeps a [`Record`] of
//! each. Everything else is worked out from the plan and the records alone.

mod axis;
pub(crate) mod findings;
pub(crate) mod measures;
mod plan;
mod record;
mod shard;
pub(crate) mod statistics;
mod store;
mod tables;
mod terminal;
mod workers;

use std::io::Write;

pub(crate) use axis::Axis;
use findings::Findings;
pub(crate) use plan::{Design, Plan};
pub(crate) use record::Record;
pub(crate) use shard::Shard;
use store::Store;
use workers::Workers;

use crate::cli::{EngineKind, MergeArgs, SweepArgs};
use crate::interrupt::Interrupt;
use crate::status::{self, Failure, Refusal, Status};
use crate::{parallel, report};

pub(crate) fn run(args: &SweepArgs, design: Design) -> Result<Status, Failure> {
    let plan = Plan::new(args, design)?;
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let folder = args.out.clone();
    let folder = folder.unwrap_or_else(|| store::default_folder(&plan, shard));
    let interrupt = Interrupt::listen().map_err(Failure::emulator)?;
    let mut store = Store::open(&folder, plan, shard).map_err(Failure::bad_input)?;

    let jobs = match (args.jobs, args.engine) {
        (Some(jobs), _) => jobs.into(),
        (None, EngineKind::Sim) => parallel::cores(),
        // One swarm of processes already fills every core.
        (None, EngineKind::Process) => 1,
    };
    let workers = Workers {
        engine: args.engine,
        jobs,
        interrupt,
    };
    workers.fill(&mut store).map_err(Failure::emulator)?;
    conclude(&store)
}

pub(crate) fn merge(args: &MergeArgs) -> Result<Status, Failure> {
    let (plan, records) = store::gather(&args.folders).map_err(Failure::bad_input)?;
    if let Some(run) = (0..plan.runs()).find(|run| !records.contains_key(run)) {
        let (missing, runs) = (plan.runs() - records.len(), plan.runs());
        let command = plan.command(run);
        return Err(Failure::bad_input(Refusal::new(
            format!("{missing} of the {runs} runs are in none of these folders"),
            format!("name every shard's folder, once it has finished\nthe first is `{command}`"),
        )));
    }
    let mut store = Store::open(&args.out, plan, Shard::WHOLE).map_err(Failure::bad_input)?;
    for record in records.into_values() {
        store.add(record).map_err(Failure::emulator)?;
    }
    conclude(&store)
}

fn conclude(store: &Store) -> Result<Status, Failure> {
    let findings = Findings::new(store.plan(), store.records());
    store.write_tables(&findings).map_err(Failure::emulator)?;
    report::of_sweep(&findings, store.path()).map_err(Failure::emulator)?;
    status::print(|out| {
        terminal::write(&findings, out)?;
        writeln!(out, "Results are in {}", store.path().display())
    })?;
    match store.pending().count() {
        0 => Ok(Status::Passed),
        left => Err(Failure::emulator(format!(
            "{left} runs were not carried out. Give the same command again to resume."
        ))),
    }
}
