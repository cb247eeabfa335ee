//! The report of a run of the paper's swarm.

mod cause;
mod moment;
mod path;
mod station;
mod timeline;
mod trends;

use std::io;
use std::path::Path;

use maud::html;
use sculpt_referee::paper::ChangeFigures;
use sculpt_runner::paper::Summary;
use sculpt_scenario::paper::Scenario;

use super::marks::TimeAxis;
use super::page::{self, Figure, Page};
use super::{incidents, links};
use crate::numbers::brief;
use crate::run_folder::paper::{SNAPSHOTS, STEPS};
use crate::terminal;

const MOST_PATHS: usize = 50;

pub(crate) fn write(scenario: &Scenario, summary: &Summary, folder: &Path) -> io::Result<()> {
    let page = Page::new(folder)?;
    let figures = &summary.figures;
    let (changes, radio) = (&figures.changes, &figures.radio);
    let violation = summary.violation.as_ref().filter(|it| it.kind.has_moment());
    let incidents = incidents::read(folder)?;
    let moment = violation.map(|it| moment::draw(folder, scenario, changes, it, &incidents));
    let buckets = trends::read(&folder.join(STEPS), figures.steps)?;
    let start_s = buckets.first().map_or(0.0, |it| it.start_s);
    let mark = violation.map(|it| (cause::time_s(it), cause::name(it)));
    let time = TimeAxis::new([start_s, figures.sim_seconds], &incidents, mark);
    let timeline = (!changes.is_empty()).then(|| timeline::draw(changes, &time));
    let trends = trends::draw(&buckets, &time)?;

    let sent = radio
        .by_kind
        .iter()
        .filter(|(_, traffic)| traffic.frames > 0);
    let sent = sent.map(|(kind, traffic)| {
        vec![
            kind.to_string(),
            traffic.frames.to_string(),
            traffic.bytes.to_string(),
        ]
    });
    let lost = radio.lost_by_cause.iter().filter(|&(_, &count)| count > 0);
    let lost = lost.map(|(cause, count)| vec![cause.to_string(), count.to_string()]);
    let body = html! {
        .verdict.(summary.outcome.name()) {
            @if let Some(violation) = violation { (cause::of_swarm(&scenario.setup.swarm, summary, violation, &incidents)) }
            pre { (terminal::paper::verdict(summary)) }
        }
        @if let Some(pictures) = moment { (page.gallery(pictures?)?) }
        dl {
            @for (label, text) in terminal::paper::facts(summary) { dt { (label) } dd { (text) } }
            (page.commands(folder.join(SNAPSHOTS).exists(), violation.is_some(), summary.repeat.as_deref()))
        }
        @if violation.is_none() && !incidents.is_empty() {
            h2 { "Faults and radio changes" }
            (incidents::listing(&incidents, figures.sim_seconds))
        }
        @if !changes.is_empty() {
            h2 { "Changes" }
            (page::table(&CHANGE_HEADER, changes.iter().map(change_row)))
        }
        h2 { "Over time" }
        (page.gallery(timeline.transpose()?.into_iter().chain(trends))?)
        h2 { "Paths" }
        p.note {
            "Robots enter at the dot. "
            @if !changes.is_empty() { "A dashed square is a box that changes. " }
            @if changes.len() > MOST_PATHS { "Only the first " (MOST_PATHS) " changes are drawn." }
        }
        (page.gallery(paths(scenario, changes))?)
        @if let Some(bays) = &figures.station {
            h2 { "Station" }
            (page.gallery([station::draw(bays, changes)])?)
        }
        h2 { "Radio" }
        p.note { (trends::COPIES) " So more can be delivered, or lost, than were sent." }
        (page::table(&["kind", "frames sent", "bytes sent"], sent))
        @if radio.lost > 0 { br; (page::table(&["lost to", "copies"], lost)) }
        (links::section(&page, folder)?)
        h2 { "Scenario" }
        (page::settings(&scenario.to_toml()))
    };
    let (name, method, seed) = (&scenario.name, &summary.swarm.method, summary.swarm.seed);
    let protocol = summary.swarm.protocol.name();
    let title = format!("{name}: {method} method, {protocol} protocol, seed {seed}");
    page.finish(&title, body)
}

const CHANGE_HEADER: [&str; 11] = [
    "change",
    "gesture step",
    "steps",
    "notice (s)",
    "primary (s)",
    "secondary (s)",
    "held steps",
    "swaps",
    "hops",
    "sub-cycles",
    "longest stay (steps)",
];

fn change_row(change: &ChangeFigures) -> Vec<String> {
    let count = |count: u32| Some(f64::from(count));
    let figures = [
        count(change.gesture_step),
        change.total_steps.and_then(count),
        change.notice_s,
        change.primary_s,
        change.secondary_s,
        count(change.hold_steps),
        count(change.swaps),
        count(change.memory_hops),
        count(change.sub_cycles),
        change.longest_stay_steps.and_then(count),
    ];
    let cells = figures.map(|figure| terminal::figure(figure.map(brief)));
    let name = change.request.to_string();
    [name].into_iter().chain(cells).collect()
}

fn paths(scenario: &Scenario, changes: &[ChangeFigures]) -> Vec<Figure> {
    let shapes = Vec::from_iter(scenario.shapes().take(changes.len().min(MOST_PATHS) + 1));
    if let [only] = shapes.as_slice() {
        let title = "The path".to_owned();
        return vec![path::draw("path".to_owned(), title, &[("", only)], &[])];
    }
    let pairs = (1..).zip(changes).zip(shapes.array_windows());
    let draw = |((number, change), [before, after]): ((u32, &ChangeFigures), &[_; 2])| {
        let title = format!("Change {number}: {}", change.request);
        let reached = change
            .resolved_step
            .map_or("asked for, and not reached", |_| "after");
        let panels = [("before", before), (reached, after)];
        path::draw(
            format!("path-{number}"),
            title,
            &panels,
            &change.request.cells(),
        )
    };
    pairs.map(draw).collect()
}
