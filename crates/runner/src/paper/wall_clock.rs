//! A run on the wall clock has a verdict only if the virtual clock gives the same outcome.

use sculpt_scenario::paper::Scenario;

use super::director;
use super::kind::Summary;
use crate::ending::Outcome;
use crate::interrupt::Interrupt;

/// Withdraws a verdict from the wall clock unless the virtual clock agrees with it.
pub fn confirm(summary: Summary, scenario: &Scenario, interrupt: &Interrupt) -> Summary {
    let Some(host) = summary
        .host
        .as_ref()
        .filter(|_| summary.outcome != Outcome::Error)
    else {
        return summary;
    };
    let advice = host.advice();
    let virtual_run = director::simulate(scenario, &mut interrupt.clone());
    let decided = |here, there| {
        format!(
            "the host's timing decided the outcome: the swarm {here} here, and {there} on the \
             virtual clock. {advice}"
        )
    };
    let error = match virtual_run.outcome {
        outcome if outcome == summary.outcome => return summary,
        Outcome::Pass => Some(decided("failed", "passes")),
        Outcome::Fail => Some(decided("passed", "fails")),
        Outcome::Error => virtual_run.error,
    };
    Summary {
        outcome: Outcome::Error,
        violation: None,
        interrupted: virtual_run.interrupted,
        error,
        ..summary
    }
}
