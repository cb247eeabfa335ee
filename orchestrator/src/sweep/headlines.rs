//! The measures that are charted and shown as well as stored, each with its quantity and unit.

use std::borrow::Cow;

use super::keys;
use crate::numbers::brief;

pub(crate) const PASS_RATE: &str = "pass_rate";
/// The measure is stored as a share, and charted in per cent.
const PER_CENT: &str = "%";
const COUNT: &str = "count";
/// The unit of a score whose name gives none.
const SCORE: &str = "score";

#[derive(Clone, Debug)]
pub(crate) struct Headline {
    pub name: Cow<'static, str>,
    /// For a row of a table.
    pub label: Cow<'static, str>,
    /// For an axis or a sentence.
    pub quantity: Cow<'static, str>,
    pub unit: &'static str,
}

const fn headline([name, label, quantity, unit]: [&'static str; 4]) -> Headline {
    Headline {
        name: Cow::Borrowed(name),
        label: Cow::Borrowed(label),
        quantity: Cow::Borrowed(quantity),
        unit,
    }
}

pub(super) const PASSES: Headline = headline([PASS_RATE, "Pass rate", "pass rate", PER_CENT]);

#[rustfmt::skip]
pub(super) const OF_THE_PAPER: &[Headline] = &[
    headline(["change_s", "Seconds from gesture to resolved", "time per change", "s"]),
    headline(["reshape_s", "Seconds for all the changes", "time to reshape", "s"]),
    headline(["change_steps", "Steps from gesture to resolved", "length of a change", "steps"]),
    headline(["notice_s", "Seconds of notice", "notice per change", "s"]),
    headline(["secondary_s", "Seconds of secondary change", "time per secondary change", "s"]),
    headline(["hold_steps", "Steps at a standstill, per change", "standstill per change", "steps"]),
    headline(["change_frames", "Frames per change, without beacons", "non-beacon traffic per change", "frames"]),
    headline(["change_bytes", "Bytes per change, without beacons", "non-beacon data per change", "bytes"]),
    headline(["swaps", "Swaps per change", "swaps per change", COUNT]),
    headline(["memory_hops", "Memory-message hops per change", "memory hops per change", COUNT]),
    headline(["sub_cycles", "Sub-cycles per change", "sub-cycles per change", COUNT]),
    headline(["longest_stay_steps", "Longest stay in the shape, in steps", "longest stay in the shape", "steps"]),
    headline(["lowest_battery", "Lowest battery, from 0 to 1", "lowest battery", PER_CENT]),
    headline(["closest_approach_m", "Closest approach, in metres", "closest approach", "m"]),
    headline(["mean_coverage", "Mean coverage, from 0 to 1", "mean coverage", PER_CENT]),
    headline(["lowest_coverage", "Lowest coverage, from 0 to 1", "lowest coverage", PER_CENT]),
    headline(["disrupted_steps", "Steps disrupted", "time disrupted", "steps"]),
    headline(["recovery_steps", "Steps to recover", "time to recover", "steps"]),
    headline(["neighbour_skew_p99_ms", "Skew between leader and follower, p99 in ms", "p99 leader-follower skew", "ms"]),
];

#[rustfmt::skip]
pub(super) const OF_A_PROGRAM: &[Headline] = &[
    headline(["contacts", "Contacts between robots", "number of contacts", COUNT]),
    headline(["closest_approach_m", "Closest approach, in metres", "closest approach", "m"]),
    headline(["distance_per_robot_m", "Distance driven by each robot, in metres", "distance per robot", "m"]),
    headline(["sim_seconds", "Length of the run, in seconds", "length of the run", "s"]),
    headline(["delivered", "Copies delivered, one for each robot in range", "traffic delivered", "copies"]),
];

impl Headline {
    /// A score has the unit that ends its name, as in `spread_m`.
    pub(super) fn of_score(name: &str) -> Self {
        let (stem, unit) = keys::split_unit(name);
        Self {
            name: name.to_owned().into(),
            label: name.to_owned().into(),
            quantity: stem.replace('_', " ").into(),
            unit: unit.unwrap_or(SCORE),
        }
    }

    /// A score that is true or false is shown as the share of runs in which it is true.
    pub(super) fn of_flag(name: &str) -> Self {
        Self {
            quantity: format!("{} rate", name.replace('_', " ")).into(),
            unit: PER_CENT,
            ..Self::of_score(name)
        }
    }

    /// Whether it is estimated as a share of the runs, and not as a median.
    pub(crate) fn is_proportion(&self) -> bool {
        self.name == PASS_RATE || (self.is_score() && self.unit == PER_CENT)
    }

    pub(crate) fn is_score(&self) -> bool {
        self.name == self.label
    }

    /// The label without its unit, which a chart gives on the axis.
    pub(crate) fn title(&self) -> &str {
        let cut = |unit| Some(self.label.split_once::<&str>(unit)?.0);
        let title = [", from 0 to 1", ", in ", " in ms"]
            .into_iter()
            .find_map(cut);
        title.filter(|_| !self.is_score()).unwrap_or(&self.label)
    }

    /// What turns a stored figure into the unit.
    pub(crate) fn factor(&self) -> f64 {
        if self.unit == PER_CENT { 100.0 } else { 1.0 }
    }

    pub(crate) fn unit_of_difference(&self) -> &'static str {
        match self.unit {
            PER_CENT => "percentage points",
            unit => unit,
        }
    }

    /// A stored figure in words, as in "55 s".
    pub(crate) fn amount(&self, value: f64) -> String {
        with_unit(brief(value * self.factor()), self.unit)
    }

    pub(super) fn difference(&self, value: f64) -> String {
        with_unit(brief(value * self.factor()), self.unit_of_difference())
    }
}

fn with_unit(number: String, unit: &str) -> String {
    match unit {
        COUNT | SCORE => number,
        PER_CENT => number + unit,
        "copies" if number == "1" => number + " copy",
        _ if number == "1" && unit.len() > 3 => format!("1 {}", unit.trim_end_matches('s')),
        _ => format!("{number} {unit}"),
    }
}
