//! Random fault schedules, in search of a collision or a swarm that does not recover.

mod draw;
mod reshapes;
mod shards;
mod shrink;
mod tally;
#[cfg(test)]
mod tests;

use sculpt_referee::paper::{Violation, ViolationKind};
use sculpt_runner::Session;
use sculpt_runner::paper::{self, Summary};
use sculpt_scenario::paper::Scenario;

pub(crate) use self::draw::{Draw, scenario};
pub(crate) use self::shards::{Search, ShardResults};
pub(crate) use self::shrink::shrink;
pub(crate) use self::tally::Tally;

pub(crate) fn simulate(scenario: &Scenario) -> Summary {
    paper::direct(scenario, Session::simulated(&scenario.setup, Vec::new()))
}

/// The run's violation, if the protocol is to blame. No protocol can make up for too few robots, or
/// charge a robot that is held up for longer than its battery lasts.
pub(crate) fn failure(summary: &Summary) -> Option<&Violation> {
    let excused = [ViolationKind::TooFewRobots, ViolationKind::FlatBattery];
    let violation = summary.violation.as_ref();
    violation.filter(|violation| !excused.contains(&violation.kind))
}
