//! How the seeds of a search turned out.

use std::collections::BTreeMap;
use std::io::{self, Write};

use sculpt_referee::paper::ViolationKind;
use sculpt_runner::paper::Summary;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub tried: u32,
    /// Seeds that passed without ever being disrupted.
    undisturbed: u32,
    recovered: u32,
    too_few_robots: u32,
    flat_battery: u32,
    /// The longest recovery in laps, and its seed.
    slowest_recovery: (f64, u64),
    failures: BTreeMap<u64, Failed>,
}

#[derive(Serialize, Deserialize)]
struct Failed {
    collided: bool,
}

impl Tally {
    pub(crate) fn add(&mut self, seed: u64, summary: &Summary) {
        let recovery = &summary.figures.recovery;
        self.tried += 1;
        match &summary.violation {
            Some(violation) => match violation.kind {
                ViolationKind::TooFewRobots => self.too_few_robots += 1,
                ViolationKind::FlatBattery => self.flat_battery += 1,
                kind => {
                    let collided = kind == ViolationKind::Collision;
                    self.failures.insert(seed, Failed { collided });
                }
            },
            None if recovery.disruptions == 0 => self.undisturbed += 1,
            None => {
                self.recovered += 1;
                let laps =
                    f64::from(recovery.recovery_steps) / f64::from(summary.swarm.robots & !1);
                self.note_recovery((laps, seed));
            }
        }
    }

    /// Adds the seeds of another shard.
    pub(crate) fn absorb(&mut self, other: Self) {
        for (sum, part) in [
            (&mut self.tried, other.tried),
            (&mut self.undisturbed, other.undisturbed),
            (&mut self.recovered, other.recovered),
            (&mut self.too_few_robots, other.too_few_robots),
            (&mut self.flat_battery, other.flat_battery),
        ] {
            *sum = sum.saturating_add(part);
        }
        self.note_recovery(other.slowest_recovery);
        self.failures.extend(other.failures);
    }

    fn note_recovery(&mut self, laps_and_seed: (f64, u64)) {
        if laps_and_seed > self.slowest_recovery {
            self.slowest_recovery = laps_and_seed;
        }
    }

    pub(crate) fn has_failures(&self) -> bool {
        !self.failures.is_empty()
    }

    pub(crate) fn describe(&self, out: &mut impl Write) -> io::Result<()> {
        let Self {
            tried,
            undisturbed,
            recovered,
            too_few_robots,
            flat_battery,
            slowest_recovery: (laps, slowest),
            failures,
        } = self;
        let collided = failures.values().filter(|it| it.collided).count();
        writeln!(
            out,
            "{} of {tried} seeds failed, {collided} of them by a collision.",
            failures.len()
        )?;
        writeln!(
            out,
            "Of the rest, {recovered} were disrupted and recovered, {undisturbed} were never \
             disrupted, {too_few_robots} were left with too few robots, and {flat_battery} ran a \
             battery flat."
        )?;
        if *recovered > 0 {
            writeln!(
                out,
                "The slowest recovery took {laps:.2} laps, in seed {slowest}."
            )?;
        }
        if !failures.is_empty() {
            let first = Vec::from_iter(failures.keys().take(40));
            writeln!(out, "The first to fail: {first:?}")?;
        }
        Ok(())
    }
}
