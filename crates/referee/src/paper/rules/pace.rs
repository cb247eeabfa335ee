//! Holds the swarm's steps to their length in true time.

use sculpt_model::paper::SwarmSpec;
use sculpt_model::time::{Span, TrueTime};

use crate::paper::steps::Step;

/// The share by which the mean step may be off without remark, on top of the clocks' drift.
const MEAN_TOLERANCE: f64 = 0.02;

#[derive(Debug)]
pub(super) struct Pace {
    step: Span,
    lead: Span,
    drift: f64,
    /// The number and start of the first and the latest step that the swarm took.
    taken: Option<[(u32, TrueTime); 2]>,
    /// How many steps in a row have been more than half a step early or late.
    pub missed_in_a_row: u32,
}

impl Pace {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            step: swarm.step,
            lead: swarm.lead(),
            drift: swarm.clock.drift_ppm * 1e-6,
            taken: None,
            missed_in_a_row: 0,
        }
    }

    /// A drive that departs before this is nearer to `step` than to the next.
    pub(super) fn last_departure(&self, step: &Step) -> TrueTime {
        match step.spread {
            Some(_) => step.begins + self.lead + self.step / 2,
            None => TrueTime::NEVER,
        }
    }

    /// Says what is wrong, if `step` came more than half a step early or late.
    pub(super) fn check(&mut self, step: &Step) -> Option<String> {
        step.spread?;
        let now = (step.number, step.begins);
        let [_, latest] = self.taken.get_or_insert([now; 2]);
        let (number, began) = std::mem::replace(latest, now);
        let lateness = step.begins - (began + self.step * (step.number - number));
        if lateness.abs() <= self.step / 2 {
            self.missed_in_a_row = 0;
            return None;
        }
        self.missed_in_a_row += 1;
        let way = if lateness > Span::ZERO {
            "late"
        } else {
            "early"
        };
        Some(format!(
            "the swarm as a whole took this step {} {way}, when steps are {} apart",
            lateness.abs(),
            self.step
        ))
    }

    pub(super) fn warning(&self) -> Option<String> {
        let [(first, began), (last, ended)] = self.taken?;
        let mean = (last > first).then(|| (ended - began) / (last - first))?;
        ((mean.ratio(self.step) - 1.0).abs() > MEAN_TOLERANCE + self.drift).then(|| {
            format!(
                "steps really took {mean} on average, though `swarm.step` is {}",
                self.step
            )
        })
    }
}
