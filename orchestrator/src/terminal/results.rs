//! The parts of a result that both kinds of run, and sweeps, put into the same words.

use std::fmt::Display;
use std::io::{self, Write};

use comfy_table::{CellAlignment, Table, presets};
use sculpt_referee::RadioFigures;
use sculpt_runner::HostFigures;

use crate::numbers::count;

/// Shown for a figure with no samples.
const NO_FIGURE: &str = "-";

pub(crate) fn warnings(
    warnings: impl IntoIterator<Item: Display>,
    out: &mut impl Write,
) -> io::Result<()> {
    warnings
        .into_iter()
        .try_for_each(|warning| writeln!(out, "WARNING: {warning}"))
}

/// Figures in words, each with its label.
pub(crate) fn write_facts(facts: &[(&str, String)], out: &mut impl Write) -> io::Result<()> {
    facts
        .iter()
        .try_for_each(|(label, text)| writeln!(out, " {label:<11} {text}"))
}

/// What a scenario's files were taken for.
pub(crate) fn notes(notes: &[String], out: &mut impl Write) -> io::Result<()> {
    notes.iter().try_for_each(|note| writeln!(out, "{note}"))
}

/// As in "in 1.3 s, after 22.0 s to start".
pub(super) fn time_taken(wall_seconds: f64, startup_seconds: Option<f64>) -> String {
    let startup = startup_seconds.filter(|&seconds| seconds >= 0.05);
    let startup = startup.map(|seconds| format!(", after {seconds:.1} s to start"));
    format!("in {wall_seconds:.1} s{}", startup.unwrap_or_default())
}

pub(super) fn radio_facts(radio: &RadioFigures) -> [(&'static str, String); 2] {
    let RadioFigures {
        sent,
        delivered,
        lost,
        ..
    } = radio;
    let (achieved, configured) = (
        radio
            .achieved_latency_ms
            .map_or("none".to_owned(), |it| ms(Some(it))),
        ms(Some(radio.configured_latency_ms)),
    );
    let spread = radio.latency_min_ms.map_or(String::new(), |least| {
        let [median, p99, most] = [
            radio.latency_p50_ms,
            radio.latency_p99_ms,
            radio.latency_max_ms,
        ]
        .map(ms);
        format!("; from {least:.1} ms to {most}, median {median}, p99 {p99}")
    });
    [
        (
            "radio",
            format!(
                "{} sent; {} delivered, {lost} lost (a frame has a copy for each robot in range)",
                count(*sent as usize, "frame", "frames"),
                count(*delivered as usize, "copy", "copies"),
            ),
        ),
        (
            "latency",
            format!("{achieved} achieved, {configured} configured{spread}"),
        ),
    ]
}

pub(super) fn host_fact(host: &HostFigures) -> (&'static str, String) {
    let text = format!(
        "at speed {}, wakes were up to {} late (p99 {}) and deliveries {} (p99 {})",
        host.speed,
        ms(host.wake_lateness_max_ms),
        ms(host.wake_lateness_p99_ms),
        ms(host.delivery_lateness_max_ms),
        ms(host.delivery_lateness_p99_ms),
    );
    ("host", text)
}

pub(super) fn ms(value: Option<f64>) -> String {
    figure(value.map(|ms| format!("{ms:.1} ms")))
}

/// A borderless table, with every column but the first aligned right.
pub(crate) fn table(
    header: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> Table {
    let mut table = Table::new();
    table
        .load_preset(presets::NOTHING)
        .set_header(header.iter().map(AsRef::as_ref))
        .add_rows(rows);
    for column in table.column_iter_mut().skip(1) {
        column.set_cell_alignment(CellAlignment::Right);
    }
    table
}

pub(crate) fn figure(value: Option<impl ToString>) -> String {
    value.map_or(NO_FIGURE.to_owned(), |value| value.to_string())
}
