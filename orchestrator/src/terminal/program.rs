//! The progress and the result of a program's run, for a person.

use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};
use sculpt_model::program::Setup;
use sculpt_model::time::TrueTime;
use sculpt_referee::program::ProgramState;
use sculpt_runner::program::{Prepared, ScoreValue, Summary};
use sculpt_runner::{Observer, Outcome, Steering};

use super::results::{figure, host_fact, radio_facts, time_taken};
use crate::numbers::{brief, count};

/// As in "10 robots in the testbed profile, on Python 3.11.7".
pub(crate) fn swarm(prepared: &Prepared) -> String {
    let robots = count(prepared.placements.len(), "robot", "robots");
    let python = prepared
        .python_version()
        .map(|version| format!(", on Python {version}"));
    let profile = prepared.scenario.swarm.api.profile.name();
    format!(
        "{robots} in the {profile} profile{}",
        python.unwrap_or_default()
    )
}

#[derive(Debug)]
pub(crate) struct Progress(ProgressBar);

impl Progress {
    pub(crate) fn new(prepared: &Prepared) -> Self {
        let scenario = &prepared.scenario;
        let (name, seed) = (&scenario.name, scenario.swarm.seed);
        _ = writeln!(io::stderr(), "{name}: {}, seed {seed}", swarm(prepared));
        let style = ProgressStyle::with_template("{bar:24} {msg} of {len} s, {eta} to go");
        let bar = ProgressBar::new(scenario.duration.as_secs_f64().ceil() as u64);
        Self(bar.with_style(style.expect("the template is valid")))
    }
}

impl Observer<Setup> for Progress {
    fn steer(&mut self, until: TrueTime) -> Steering {
        let seconds = until.since_zero().as_secs_f64();
        self.0.set_position(seconds as u64);
        self.0.set_message(format!("{seconds:.1}"));
        Steering::GoOn
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// The outcome and the warnings, in whole lines.
pub(crate) fn verdict(summary: &Summary) -> String {
    let seconds = brief(summary.figures.measured.sim_seconds);
    let mut lines = Vec::new();
    if let Some(error) = &summary.error {
        lines.push(format!(
            "ERROR after {seconds} s, so this run says nothing about the program: {error}"
        ));
    }
    if let Some(violation) = &summary.violation {
        lines.push(format!(
            "FAIL at {:.3} s: {}",
            violation.time_s, violation.message
        ));
        lines.extend(
            summary
                .repeat
                .iter()
                .map(|repeat| format!("Repeat it with: {repeat}")),
        );
    }
    if summary.outcome == Outcome::Pass {
        let (robots, wall) = (
            count(summary.swarm.robots.into(), "robot", "robots"),
            time_taken(summary.wall_seconds, summary.startup_seconds),
        );
        lines.push(format!("PASS: {robots}, {seconds} s simulated {wall}"));
    }
    let score_error = summary.figures.score_error.iter();
    lines.extend(score_error.map(|error| format!("NO SCORE: {error}")));
    lines.extend(summary.warnings().map(|it| format!("WARNING: {it}")));
    printable(&(lines.join("\n") + "\n"))
}

/// The run's totals, each with its label.
pub(crate) fn facts(summary: &Summary) -> Vec<(&'static str, String)> {
    let figures = &summary.figures.measured;
    let contact = &figures.contact;
    let states = [
        (ProgramState::Running, "still running at the end"),
        (ProgramState::Returned, "returned"),
        (ProgramState::Failed, "failed"),
        (ProgramState::Crashed, "crashed by a fault"),
    ];
    let states = states.into_iter().filter_map(|(state, words)| {
        let robots = figures
            .programs
            .iter()
            .filter(|it| it.state == state)
            .count();
        (robots > 0).then(|| format!("{robots} {words}"))
    });
    let contact = format!(
        "{} between robots, {} with walls; closest approach {}",
        contact.contacts,
        contact.wall_contacts,
        figure(
            contact
                .closest_approach_m
                .map(|metres| format!("{metres:.3} m"))
        ),
    );
    let mut facts = Vec::from_iter(summary.host.iter().map(host_fact));
    facts.push(("programs", Vec::from_iter(states).join(", ")));
    facts.extend(radio_facts(&figures.radio));
    facts.extend([("contacts", contact), ("digest", summary.digest.clone())]);
    facts
}

pub(crate) fn score(summary: &Summary) -> impl Iterator<Item = (&'static str, String)> {
    let line = |(name, value): (&String, &Option<ScoreValue>)| {
        let value = value.map(f64::from);
        (
            "score",
            format!("{} = {}", printable(name), figure(value.map(brief))),
        )
    };
    summary.figures.score.iter().map(line)
}

/// A program's text must not be able to steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(
        |symbol: char| symbol.is_control() && !matches!(symbol, '\n' | '\t'),
        " ",
    )
}
