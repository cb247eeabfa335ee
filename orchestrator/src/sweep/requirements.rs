//! Holds a run to its scenario's `require`, by the figures that `runs.csv` shows for it.
//!
//! Only a run that would otherwise pass is judged, so a requirement never hides another violation.

use std::collections::BTreeMap;

use sculpt_model::time::{Span, TrueTime};
use sculpt_referee::paper::{Violation, ViolationKind};
use sculpt_runner::{Outcome, paper, program};
use sculpt_scenario::paper::Scenario;
use sculpt_scenario::{AnyScenario, Requirement};

use super::measures::{self, Measure, Values};
use crate::status::Refusal;

/// The violation's kind, in both kinds of run.
pub(crate) const KIND: &str = "requirement";
/// `runs.csv` has this number beside the measures.
const ROBOTS: &str = "robots";

/// Refuses a requirement that no run of the scenario could have a figure for.
pub(crate) fn check_names(scenario: &AnyScenario) -> Result<(), Refusal> {
    let (own, has_script, about_scores) = match scenario {
        AnyScenario::Paper(_) => (names(measures::of_a_run()), false, ""),
        AnyScenario::Program(it) => (
            names(measures::of_a_program()),
            it.score.is_some(),
            "\na score needs a script, which `program.score` names",
        ),
    };
    for requirement in scenario.requirements() {
        let (name, as_score) = (
            &requirement.figure,
            measures::score_name(&requirement.figure),
        );
        if own.contains(name) || (has_script && as_score == *name) {
            continue;
        }
        let help = match requirement.nearest_figure(&own) {
            _ if has_script => format!("a score of that name is `{as_score}` in runs.csv"),
            Some(nearest) => format!("did you mean `{nearest}`?{about_scores}"),
            None => format!("the figures are {}{about_scores}", own.join(", ")),
        };
        let message = format!("`{requirement}` is required, but there is no figure `{name}`");
        return Err(Refusal::new(message, help));
    }
    Ok(())
}

pub(crate) fn judge_paper(scenario: &Scenario, summary: &mut paper::Summary) {
    if summary.outcome != Outcome::Pass {
        return;
    }
    let values = measures::values(&measures::of_a_run(), summary);
    let cells = Cells::new(values, summary.swarm.robots);
    let unmet = scenario
        .requirements
        .iter()
        .filter_map(|it| cells.unmet(it));
    if let Some(message) = joined(unmet) {
        summary.fail(Violation {
            kind: ViolationKind::Requirement,
            step: summary.figures.steps,
            at: TrueTime::ZERO + Span::from_secs_f64(summary.figures.sim_seconds),
            // It has no place of its own, but readers of a summary expect one.
            place: scenario.setup.swarm.shape.gate().exit().into(),
            message,
            robots: Vec::new(),
            traceback: None,
        });
    }
}

/// Call this once the run has been scored.
pub(crate) fn judge_program(requirements: &[Requirement], summary: &mut program::Summary) {
    if summary.outcome != Outcome::Pass {
        return;
    }
    let (figures, own) = (&summary.figures, names(measures::of_a_program()));
    let values = measures::values(&measures::of_a_program(), &figures.measured);
    let mut cells = Cells::new(values, summary.swarm.robots);
    let scores = Vec::from_iter(figures.score.keys().map(|it| measures::score_name(it)));
    for (name, value) in scores.iter().zip(figures.score.values()) {
        let cell = value.map(|it| (name.clone(), measures::written(it.into(), true)));
        cells.0.extend(cell);
    }

    let is_printed = |it: &&Requirement| own.contains(&it.figure) || scores.contains(&it.figure);
    let (printed, unprinted): (Vec<_>, Vec<_>) = requirements.iter().partition(is_printed);
    // A script that fails is no fault of the swarm's, and says nothing of what it would have printed.
    let (unknown, missing) = match figures.score_error {
        Some(_) => (unprinted, Vec::new()),
        None => (Vec::new(), unprinted),
    };
    let known = [own, scores].concat();
    let unmet = printed.into_iter().filter_map(|it| cells.unmet(it));
    let missing = Vec::from_iter(missing.into_iter().map(|it| not_printed(it, &known)));
    if let Some(message) = joined(unmet.chain(missing.clone())) {
        summary.fail(sculpt_referee::program::Violation {
            kind: KIND,
            robot: None,
            time_s: figures.measured.sim_seconds,
            message,
        });
        // A sweep prints only warnings, and a misspelt name must not be taken for a pass rate of 0.
        summary.warn(missing);
    } else if let Some(requirement) = unknown.first() {
        summary.outcome = Outcome::Error;
        summary.error = Some(format!("`{requirement}` cannot be judged with no score"));
    }
}

/// A run's figures by name, each as `runs.csv` writes it.
struct Cells(BTreeMap<String, String>);

impl Cells {
    fn new(values: Values, robots: u16) -> Self {
        let values = values.into_iter().chain([(ROBOTS.into(), robots.into())]);
        let cell = |(name, value)| (name, measures::written(value, false));
        Self(values.map(cell).collect())
    }

    /// How the requirement is not met. None if it is.
    fn unmet(&self, requirement: &Requirement) -> Option<String> {
        let found = match self.0.get(&requirement.figure) {
            Some(cell) if cell.parse().is_ok_and(|it| requirement.is_met_by(it)) => return None,
            Some(cell) => format!("is {cell}"),
            None => "has no value".to_owned(),
        };
        let name = &requirement.figure;
        Some(format!("`{requirement}` is required, but {name} {found}"))
    }
}

fn not_printed(requirement: &Requirement, known: &[String]) -> String {
    let guess = requirement.nearest_figure(known);
    let guess = guess.map(|name| format!(" (did you mean `{name}`?)"));
    format!(
        "`{requirement}` is required, but the score script printed no {}{}",
        requirement.figure,
        guess.unwrap_or_default()
    )
}

fn names<T>(measures: Vec<Measure<T>>) -> Vec<String> {
    let names = measures.into_iter().map(|measure| measure.name);
    names.chain([ROBOTS.to_owned()]).collect()
}

fn joined(messages: impl Iterator<Item = String>) -> Option<String> {
    messages.reduce(|all, next| format!("{all}; {next}"))
}
