//! `sculpt chaos`: looks for a collision, or a swarm that does not recover.

mod draw;
mod shrink;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use sculpt_link::spec::Protocol;

pub(crate) use draw::scenario;

use crate::cli::ChaosArgs;
use crate::engine::sim::SimEngine;
use crate::interrupt::Interrupt;
use crate::output::summary::Summary;
use crate::output::{files, folder};
use crate::referee::{Violation, ViolationKind};
use crate::scenario::Scenario;
use crate::status::{self, Failure, Status};
use crate::{director, parallel};

#[derive(Default)]
struct Findings {
    tried: u32,
    disrupted: u32,
    too_few: u32,
    /// In laps, and its seed.
    slowest_recovery: (f64, u64),
    failures: BTreeMap<u64, Violation>,
}

pub(crate) fn run(args: &ChaosArgs) -> Result<Status, Failure> {
    let protocol = if args.protocol == Protocol::Paper.name() {
        Protocol::Paper
    } else {
        Protocol::Guarded
    };
    let interrupt = Interrupt::listen().map_err(Failure::emulator)?;
    if args.print {
        let toml = scenario(args.seed, protocol).to_short_toml();
        return status::print(|out| out.write_all(toml.as_bytes()));
    }
    let folder = folder::claim(args.out.as_deref(), "chaos").map_err(Failure::bad_input)?;

    let seeds = (0..args.seeds).map(|offset| args.seed.wrapping_add(offset.into()));
    let threads = args.jobs.map_or_else(parallel::cores, usize::from);
    let mut findings = Findings::default();
    let work = |seed| (seed, simulate(&scenario(seed, protocol)));
    let searched = parallel::for_each(seeds, threads, &interrupt, work, |(seed, summary), _| {
        findings.add(seed, &summary);
        Ok(())
    });
    searched.map_err(Failure::emulator)?;
    status::print(|out| findings.describe(out))?;

    for (&seed, violation) in findings.failures.iter().take(args.shrink) {
        let (small, violation) =
            shrink::shrink(scenario(seed, protocol), violation.clone(), &interrupt);
        save(&folder, seed, &small, &violation)?;
    }
    // It goes only if it is empty.
    _ = std::fs::remove_dir(folder);
    match findings.failures.is_empty() {
        false => Ok(Status::SwarmFailed),
        true if findings.tried < args.seeds => Err(Failure::emulator("the search was interrupted")),
        true => Ok(Status::Passed),
    }
}

pub(crate) fn simulate(scenario: &Scenario) -> Summary {
    director::direct(scenario, &mut SimEngine::new(&scenario.setup), &mut ())
}

/// To say that too few robots are left is the right answer, not a failure.
pub(crate) fn failure(summary: &Summary) -> Option<&Violation> {
    summary
        .violation
        .as_ref()
        .filter(|it| it.kind != ViolationKind::TooFewRobots)
}

fn save(
    folder: &Path,
    seed: u64,
    scenario: &Scenario,
    violation: &Violation,
) -> Result<Status, Failure> {
    let path = folder.join(format!("seed-{seed}.toml"));
    let what = format!("step {}: {}", violation.step, violation.message);
    let text = format!(
        "# Shrunk from chaos seed {seed}. It failed in {what}.\n{}",
        scenario.to_short_toml()
    );
    files::replace(&path, text).map_err(Failure::emulator)?;
    status::print(|out| writeln!(out, "{}: {what}", path.display()))
}

impl Findings {
    fn add(&mut self, seed: u64, summary: &Summary) {
        let recovery = &summary.figures.recovery;
        self.tried += 1;
        self.disrupted += u32::from(recovery.disruptions > 0);
        match (failure(summary), &summary.violation) {
            (Some(violation), _) => _ = self.failures.insert(seed, violation.clone()),
            (None, Some(_)) => self.too_few += 1,
            (None, None) => {
                let laps = f64::from(recovery.recovery_steps) / f64::from(summary.robots & !1);
                if (laps, seed) > self.slowest_recovery {
                    self.slowest_recovery = (laps, seed);
                }
            }
        }
    }

    fn describe(&self, out: &mut impl Write) -> io::Result<()> {
        let Self {
            tried,
            disrupted,
            too_few,
            slowest_recovery: (laps, slowest),
            failures,
        } = self;
        let collided = failures
            .values()
            .filter(|it| it.kind == ViolationKind::Collision)
            .count();
        writeln!(
            out,
            "{} of {tried} seeds failed, {collided} of them by a collision.",
            failures.len()
        )?;
        if *disrupted > 0 {
            writeln!(
                out,
                "{disrupted} were disrupted, and {too_few} were left with too few robots. \
                 The slowest recovery took {laps:.2} laps, in seed {slowest}."
            )?;
        }
        if !failures.is_empty() {
            let first = Vec::from_iter(failures.keys().take(40));
            writeln!(out, "The first to fail: {first:?}")?;
        }
        Ok(())
    }
}
