//! The report of a sweep or a comparison.

mod charts;
mod points;
mod slice;

use std::io;
use std::path::Path;

use maud::{Markup, html};
use sculpt_runner::Outcome;

use self::charts::Charts;
use self::slice::Slice;
use super::page::{self, Figure, Page};
use crate::numbers::{count, list};
use crate::sweep::analysis::Analysis;
use crate::sweep::{comparison, findings, keys, warnings};

/// The most settings, or failed runs, that the page lists. The CSV files have the rest.
const MOST_LISTED: usize = 100;

/// A slice's charts, and the measures that need none.
#[derive(Default)]
struct Section {
    leading_differences: Vec<Figure>,
    other_differences: Vec<Figure>,
    levels: Vec<Figure>,
    constants: Vec<String>,
    /// Whether any of the constants has one.
    has_failed_medians: bool,
    ties: Vec<String>,
}

pub(crate) fn write(analysis: &Analysis, folder: &Path) -> io::Result<()> {
    let page = Page::new(folder)?;
    let plan = analysis.plan;
    let (verdicts, runs) = (analysis.verdicts(), plan.runs());
    let slices = Slice::all(analysis);
    let sections = slices.iter().map(|slice| section(analysis, slice, &page));
    let mut sections: Vec<Section> = sections.collect::<io::Result<_>>()?;
    let leading = sections
        .iter_mut()
        .flat_map(|it| it.leading_differences.drain(..));
    let leading = Vec::from_iter(leading);
    let findings = findings::sentences(analysis);
    let listed = analysis.settings.iter().take(MOST_LISTED);
    let tables = listed.flat_map(|setting| comparison::of_setting(analysis, setting));
    let body = html! {
        @if verdicts < runs {
            .verdict.error {
                "Only " (verdicts) " of the " (runs) " runs are here. This is one shard, or the "
                "sweep has not finished."
            }
        }
        .verdict.finding {
            @for (i, sentence) in findings.iter().enumerate() { p.lead[i == 0] { (sentence) } }
            @if let Some(caveat) = findings::caveat(analysis) { p.note { (caveat) } }
        }
        @for warning in warnings::lines(analysis) { p { strong { "Warning: " } (warning) } }
        @if !leading.is_empty() { (page.gallery(leading)?) }
        p {
            (comparison::design(analysis)) " "
            @for set in &plan.set { "All have " code { (set) } ". " }
            @if analysis.headlines.iter().any(|it| it.name == "change_s") {
                "Figures per change are first averaged over the changes of each run."
            }
        }
        @for (slice, section) in slices.iter().zip(sections) {
            h2 { "By " (keys::quantity(slice.key)) @for held in &slice.held { ", " (held) } }
            @if !section.constants.is_empty() {
                p {
                    "To three digits"
                    @if section.has_failed_medians { ", and apart from medians that are failed runs" }
                    ", these figures do not vary, and so are not drawn: " (section.constants.join("; ")) "."
                }
            }
            (page.gallery(section.levels)?)
            @if !section.ties.is_empty() {
                p { "Wherever it has a value, the median paired difference is zero for: " (section.ties.join("; ")) "." }
            }
            @if !section.other_differences.is_empty() {
                details {
                    summary { "Paired differences of the other measures" }
                    (page.gallery(section.other_differences)?)
                }
            }
        }
        h2 { "Figures" }
        p.note { (comparison::key(analysis)) " " code { "statistics.csv" } " has every figure." }
        @for text_table in tables {
            h3 { (text_table.title) }
            (page::table(&text_table.header, text_table.rows))
        }
        (failures(analysis))
    };
    let mut title = format!("{}: {}", plan.scenario.name(), analysis.baseline());
    if !analysis.rivals().is_empty() {
        title += &format!(" against {}", list(analysis.rivals(), "and"));
    }
    match plan.has_program() {
        true => page.finish_without_credit(&title, body),
        false => page.finish(&title, body),
    }
}

fn section(analysis: &Analysis, slice: &Slice, page: &Page) -> io::Result<Section> {
    let mut section = Section::default();
    for headline in &analysis.headlines {
        let charts = Charts {
            analysis,
            slice,
            headline,
        };
        let Some(levels) = charts.levels().transpose()? else {
            continue;
        };
        if let Some(value) = charts.constant() {
            // Scripts find a chart by its name, whatever the figures turn out to be.
            page.save(&levels)?;
            section.has_failed_medians |= charts.has_failed_median();
            section
                .constants
                .push(format!("{}, {value}", headline.quantity));
            continue;
        }
        section.levels.push(levels);
        if charts.is_tied() {
            section.ties.push(headline.quantity.to_string());
        } else if analysis.is_essential(headline) {
            section
                .leading_differences
                .extend(charts.paired().transpose()?);
        } else {
            section
                .other_differences
                .extend(charts.paired().transpose()?);
        }
    }
    if section.leading_differences.is_empty() {
        section.leading_differences = std::mem::take(&mut section.other_differences);
    }
    Ok(section)
}

fn failures(analysis: &Analysis) -> Markup {
    let records = analysis.records.iter();
    let failed = Vec::from_iter(records.filter(|record| record.outcome != Outcome::Pass));
    let rows = failed.iter().take(MOST_LISTED).map(|record| {
        let (outcome, reason) = (record.outcome.name(), record.reason.clone());
        vec![
            outcome.to_owned(),
            reason.unwrap_or_default(),
            record.command(analysis.plan),
        ]
    });
    html! {
        @if !failed.is_empty() {
            h2 { (count(failed.len(), "run", "runs")) " did not pass" }
            p.note { code { "runs.csv" } " lists every run." }
            .prose { (page::table(&["outcome", "reason", "command"], rows)) }
        }
    }
}
