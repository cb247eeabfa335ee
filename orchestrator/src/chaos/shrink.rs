//! Makes a failing scenario smaller, for as long as it still fails in the same way.

use std::sync::Arc;

use sculpt_grid::{Edit, Shape};
use sculpt_model::control::Cut;
use sculpt_model::paper::{Start, SwarmSpec};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::Span;
use sculpt_referee::paper::Violation;
use sculpt_runner::Interrupt;
use sculpt_scenario::paper::Scenario;
use sculpt_scenario::{FaultKind, Source};

use super::{failure, simulate};

pub(crate) fn shrink(
    mut scenario: Scenario,
    mut violation: Violation,
    interrupt: &Interrupt,
) -> (Scenario, Violation) {
    loop {
        let still_fails = |candidate: Scenario| {
            // Reading the candidate back from TOML rejects it if it is no longer valid.
            let candidate = Source::from_text(&candidate.name, &candidate.to_toml())
                .resolve(&[])
                .ok()?;
            let found = failure(&simulate(&candidate))
                .filter(|it| it.kind == violation.kind)
                .cloned();
            Some((candidate, found?))
        };
        let mut candidates = simplifications(&scenario)
            .into_iter()
            .take_while(|_| !interrupt.is_raised());
        match candidates.find_map(still_fails) {
            Some(smaller) => (scenario, violation) = smaller,
            None => return (scenario, violation),
        }
    }
}

/// Simpler variants of the scenario, with the largest simplifications first.
fn simplifications(scenario: &Scenario) -> Vec<Scenario> {
    let mut candidates = Vec::new();
    let mut offer = |simplify: &dyn Fn(&mut Scenario)| {
        let mut candidate = scenario.clone();
        simplify(&mut candidate);
        candidates.extend((candidate != *scenario).then_some(candidate));
    };
    // Drop all radio changes at once: a period of loss with no end would cause a different failure.
    offer(&|it| it.radio_changes.clear());
    for i in 0..scenario.faults.len() {
        offer(&|it| _ = it.faults.remove(i));
    }
    for i in (0..scenario.gestures.len()).rev() {
        offer(&|it| _ = it.gestures.remove(i));
    }
    offer(&|it| swarm(it).start = Start::Formed);
    if scenario.radio_changes.is_empty() {
        offer(&|it| swarm(it).radio = RadioSpec::default());
    }
    for (i, fault) in scenario.faults.iter().enumerate() {
        let count = parts(&mut fault.kind.clone()).0.len();
        for dropped in [0..count / 2, count / 2..count]
            .into_iter()
            .chain((0..count).map(|j| j..j + 1))
        {
            if dropped.len() < count {
                offer(&|it| _ = parts(&mut it.faults[i].kind).0.drain(dropped.clone()));
            }
        }
        offer(&|it| {
            parts(&mut it.faults[i].kind)
                .1
                .into_iter()
                .for_each(|steps| *steps = steps.div_ceil(2));
        });
        offer(&|it| it.faults[i].after = Span::ZERO);
    }
    let shape: &Shape = &scenario.setup.swarm.shape;
    for smaller in shape
        .cells()
        .filter_map(|cell| shape.edited(Edit::Remove(cell)).ok())
    {
        offer(&|it| swarm(it).shape = smaller.clone());
    }
    offer(&|it| swarm(it).robots -= 2);
    candidates
}

fn swarm(scenario: &mut Scenario) -> &mut SwarmSpec {
    Arc::make_mut(&mut scenario.setup.swarm)
}

/// The robots that a fault strikes, and for how many steps.
fn parts(kind: &mut FaultKind<u32>) -> (&mut Vec<RobotId>, Option<&mut u32>) {
    match kind {
        FaultKind::Cut {
            cut: Cut::Blackout(robots) | Cut::Partition { robots, .. },
            lasts,
        }
        | FaultKind::Freeze { robots, lasts } => (robots, Some(lasts)),
        FaultKind::Crash { robots } | FaultKind::ClockJump { robots, .. } => (robots, None),
    }
}
