//! The report of a run of a user's program, made from its folder.

pub(crate) mod floor;
mod pictures;
mod trends;

use std::path::Path;
use std::{fs, io};

use maud::{Markup, html};

use super::incidents;
use super::marks::TimeAxis;
use super::page::{self, Page};
use crate::numbers::brief;
use crate::run_folder::program::recording::Recording;
use crate::run_folder::program::summary::{Program, Violation};
use crate::run_folder::program::{OUTPUT, ROBOTS};
use crate::run_folder::{SCENARIO, SUMMARY};

/// The table of a larger swarm starts folded.
const MOST_ROWS_SHOWN: usize = 50;

pub(crate) fn write(folder: &Path, verdict: &str, facts: &[(&str, String)]) -> io::Result<()> {
    let recording = Recording::open(folder).map_err(io::Error::other)?;
    let unfinished = || io::Error::other(format!("{} has no {SUMMARY}", folder.display()));
    let summary = recording.summary.as_ref().ok_or_else(unfinished)?;
    let page = Page::new(folder)?;
    // An unmet requirement names no robot, and has no moment to show.
    let violation = summary.violation.as_ref().filter(|it| it.robot.is_some());

    let failure =
        violation.and_then(|it| Some(pictures::failure(&recording, it.robot?, it.time_s)));
    let failure = failure.transpose().map_err(io::Error::other)?;
    let tracks = pictures::tracks(&recording).map_err(io::Error::other)?;
    let intervals = recording.traffic.intervals();
    let incidents = incidents::read(folder)?;
    let mark = violation.map(|it| (it.time_s, "failure"));
    let time = TimeAxis::new([0.0, summary.sim_seconds], &incidents, mark);
    let trends = trends::draw(&intervals, &time)?;
    let scores =
        Vec::from_iter(summary.score.iter().flatten().map(|(name, value)| {
            vec![name.clone(), value.map_or_else(|| "none".to_owned(), brief)]
        }));
    let lost = summary
        .radio
        .lost_by_cause
        .iter()
        .filter(|&(_, &count)| count > 0);
    let lost = Vec::from_iter(lost.map(|(cause, count)| vec![cause.clone(), count.to_string()]));

    let body = html! {
        .verdict.(summary.outcome) {
            @if let Some(it) = violation { (incidents::lead(&one_line(it), it.time_s, &incidents, None)) }
            pre { (verdict) }
        }
        @if failure.is_some() { (page.gallery(failure)?) }
        dl {
            @for (label, text) in facts { dt { (label) } dd { (text) } }
            (page.commands(true, violation.is_some(), summary.repeat.as_deref()))
        }
        @if violation.is_none() && !incidents.is_empty() {
            h2 { "Faults and radio changes" }
            (incidents::listing(&incidents, summary.sim_seconds))
        }
        @if !scores.is_empty() { h2 { "Scores" } (page::table(&["score", "value"], scores)) }
        h2 { "Tracks" }
        (page.gallery([tracks])?)
        h2 { "Over time" }
        p.note {
            @if intervals.iter().all(|it| it.sent_per_s == 0.0) { "No robot sent a message. " }
            @if recording.events.contacts().1 == 0 { "No robot touched another, or a wall." }
        }
        (page.gallery(trends)?)
        h2 { "Robots" }
        details open[summary.programs.len() <= MOST_ROWS_SHOWN] {
            summary { "Each robot, numbered by its row in the poses" }
            (robots(folder, &summary.programs))
        }
        @if !lost.is_empty() { h2 { "Losses" } (page::table(&["lost to", "copies"], lost)) }
        (super::links::section(&page, folder)?)
        @if let Ok(settings) = fs::read_to_string(folder.join(SCENARIO)) {
            h2 { "Scenario" }
            (page::settings(&settings))
        }
    };
    let setup = &recording.setup;
    let title = format!(
        "{}: {} profile, seed {}",
        setup.name, setup.profile, setup.seed
    );
    page.finish_without_credit(&title, body)
}

/// The message without its traceback, which ends with its cause.
fn one_line(violation: &Violation) -> String {
    let mut lines = violation.message.trim_end().lines();
    let ends = lines.next().into_iter().chain(lines.last());
    Vec::from_iter(ends.map(|line| super::scale::printable(line.trim(), 200))).join(" ")
}

fn robots(folder: &Path, programs: &[Program]) -> Markup {
    let header = [
        "robot",
        "id",
        "program",
        "ended (s)",
        "distance (m)",
        "contacts",
        "output",
        "error",
    ];
    html! {
        .scroll.prose { table {
            thead { tr { @for cell in header { th { (cell) } } } }
            tbody { @for program in programs {
                @let output = format!("{ROBOTS}/{}/{OUTPUT}", program.robot);
                @let error = program.error.as_deref().unwrap_or_default();
                tr {
                    td { (program.robot) }
                    td { (program.id) }
                    td { @if program.state == "running" { "ran to the end" } @else { (program.state) } }
                    td { (program.ended_s.map(brief).unwrap_or_default()) }
                    td { (brief(program.distance_m)) }
                    td { (program.contacts) }
                    td { @if folder.join(&output).is_file() { a href=(output) { (OUTPUT) } } }
                    // A traceback ends with its cause.
                    td { code { (error.trim_end().lines().last().unwrap_or_default()) } }
                }
            } }
        } }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::run_folder::EVENTS;
    use crate::run_folder::program::{POSES, SETUP, TRAFFIC, TRAFFIC_HEADER};
    use sculpt_runner::program::POSES_HEADER;

    /// The report of one robot that fails at once, having recorded these rows.
    fn report(poses: &str, traffic: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        let put = |name: &str, text: String| fs::write(folder.path().join(name), text).unwrap();
        let floor =
            json!({ "min_x_m": -1, "max_x_m": 1, "min_y_m": -1, "max_y_m": 1, "walls": true });
        let setup = json!({
            "name": "<b>", "seed": 1, "profile": "testbed", "robots": 1, "ids": [5],
            "duration_s": 9, "diameter_m": 0.11, "range_m": 1, "floor": floor,
        });
        let summary = json!({
            "outcome": "fail", "sim_seconds": 1, "score": { "<b>": null },
            "violation": { "kind": "program_failed", "robot": 0, "time_s": 0, "message": "<b>" },
            "radio": { "lost_by_cause": {} },
            "programs": [{ "robot": 0, "id": 5, "state": "failed", "error": "<b>", "distance_m": 0, "contacts": 0 }],
        });
        put(SETUP, setup.to_string());
        put(POSES, format!("{POSES_HEADER}\n{poses}"));
        put(TRAFFIC, format!("{TRAFFIC_HEADER}\n{traffic}"));
        put(EVENTS, String::new());
        put(SUMMARY, summary.to_string());
        write(folder.path(), "FAIL <b>", &[("radio", "<b>".to_owned())]).unwrap();
        fs::read_to_string(folder.path().join("report.html")).unwrap()
    }

    #[test]
    fn a_failure_leads_and_the_users_text_stays_text() {
        let page = report("0,0,0,0,0,100,0,0\n", "1,5,0,0,0\n");
        let parts = [
            "FAIL",
            "The failure, at 0 s",
            "Scores",
            "Tracks of the robots",
            "Messages sent",
        ];
        assert!(parts.map(|part| page.find(part).unwrap()).is_sorted());
        assert!(!page.contains("<b>") && !page.contains("contacts so far"));
    }

    #[test]
    fn a_run_that_recorded_nothing_still_has_a_report() {
        let page = report("", "");
        assert!(page.contains("No robot sent a message") && !page.contains("NaN"));
    }
}
