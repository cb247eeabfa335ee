//! What was done to a run from outside: its faults and its radio changes.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use maud::{Markup, html};

use crate::numbers::{brief, capitalised, count, list};
use crate::run_folder::EVENTS;

const MOST_LISTED: usize = 8;
const MOST_ROBOTS_NAMED: usize = 5;

pub(super) struct Incident {
    pub time_s: f64,
    /// A program's run has no steps.
    step: Option<u32>,
    /// The kind of fault, or None for a radio change.
    pub fault: Option<String>,
    pub robots: Vec<usize>,
    pub end_s: Option<f64>,
}

#[derive(serde::Deserialize)]
struct Line {
    event: String,
    time_s: f64,
    step: Option<u32>,
    kind: Option<String>,
    #[serde(default)]
    robots: Vec<usize>,
}

/// From a run folder of either kind, in order of time.
pub(super) fn read(folder: &Path) -> io::Result<Vec<Incident>> {
    let mut incidents: Vec<Incident> = Vec::new();
    for line in BufReader::new(File::open(folder.join(EVENTS))?).lines() {
        let line = line?;
        // Most lines are of other kinds, and a long run has millions.
        if !line.contains(r#""event":"fault"#) && !line.contains(r#""event":"radio_change""#) {
            continue;
        }
        let line: Line = serde_json::from_str(&line)?;
        if line.event == "fault_end" {
            let mut open = incidents.iter_mut().filter(|it| it.end_s.is_none());
            if let Some(fault) = open.find(|it| it.fault == line.kind && it.robots == line.robots) {
                fault.end_s = Some(line.time_s);
            }
        } else {
            incidents.push(Incident {
                time_s: line.time_s,
                step: line.step,
                fault: line.kind,
                robots: line.robots,
                end_s: None,
            });
        }
    }
    Ok(incidents)
}

pub(super) fn before(incidents: &[Incident], time_s: f64) -> &[Incident] {
    &incidents[..incidents.partition_point(|it| it.time_s <= time_s)]
}

/// What went wrong, and the faults that came before it. `otherwise` follows where there were none.
pub(super) fn lead(what: &str, time_s: f64, all: &[Incident], otherwise: Option<&str>) -> Markup {
    let before = before(all, time_s);
    let last = before.last().map(|it| it.told_from(time_s));
    html! {
        p.lead {
            (capitalised(what.trim_end_matches('.'))) "."
            @if let Some(text) = last.as_deref().or(otherwise) { " " (text) }
        }
        @if !before.is_empty() { (listing(before, time_s)) }
    }
}

/// The latest of them, with their times. A fault's end is told only if it came by `until_s`.
pub(super) fn listing(incidents: &[Incident], until_s: f64) -> Markup {
    let earlier = incidents.len().saturating_sub(MOST_LISTED);
    html! {
        ul {
            @if earlier > 0 { li { (earlier) " more came earlier, and are in " code { (EVENTS) } "." } }
            @for incident in &incidents[earlier..] {
                li {
                    (format!("At {:.2} s", incident.time_s))
                    @match incident.step {
                        Some(0) => ", in the warm-up",
                        Some(step) => { ", in step " (step) },
                        None => {},
                    }
                    ", " (incident.told()) "."
                    @if let Some(end_s) = incident.end_s.filter(|&it| it <= until_s) {
                        (format!(" That ended at {end_s:.2} s."))
                    }
                }
            }
        }
    }
}

impl Incident {
    /// As in "robot 20 froze".
    fn told(&self) -> String {
        let robots = match self.robots.len() {
            1 => format!("robot {}", self.robots[0]),
            2..=MOST_ROBOTS_NAMED => format!("robots {}", list(&self.robots, "and")),
            many => count(many, "robot", "robots"),
        };
        match self.fault.as_deref() {
            None => "the radio's settings changed".to_owned(),
            Some("freeze") => format!("a freeze stopped the wheels of {robots}"),
            Some("crash") => format!("a crash took {robots} off the floor"),
            Some("blackout") => format!("a blackout cut the radio of {robots}"),
            Some("partition") => format!("a partition cut {robots} off from the rest"),
            Some(other) => format!("a {} struck {robots}", other.replace('-', " ")),
        }
    }

    /// As in "0.8 s earlier, a freeze stopped the wheels of robot 20."
    pub(super) fn told_from(&self, time_s: f64) -> String {
        format!(
            "{} s earlier, {}.",
            brief(time_s - self.time_s),
            self.told()
        )
    }
}
