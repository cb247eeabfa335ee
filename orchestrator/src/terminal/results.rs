//! A run's result, for a person.

use std::fmt::Display;
use std::io::{self, Write};

use comfy_table::{CellAlignment, Table, presets};
use sculpt_referee::{
    ChangeFigures, Figures, InvolvedRobot, RadioFigures, StationFigures, Violation,
};
use sculpt_runner::{HostFigures, Outcome, Summary};

use crate::numbers::{brief, count};

/// Shown for a figure with no samples.
const NO_FIGURE: &str = "-";

/// In place of a collision lag that is not above zero.
pub(crate) const NO_MARGIN: &str =
    "the spread of speeds, or the robots' width, can alone cause a collision at a corner";

/// Writes the outcome. A failure comes first, where it cannot be missed.
pub(crate) fn verdict(summary: &Summary, out: &mut impl Write) -> io::Result<()> {
    let Figures {
        steps,
        sim_seconds,
        radio,
        ..
    } = &summary.figures;
    let steps = in_steps(*steps);
    if let Some(error) = &summary.error {
        writeln!(
            out,
            "ERROR after {steps}, so this run says nothing about the swarm: {error}"
        )?;
    }
    if let Some(violation) = &summary.violation {
        describe(violation, out)?;
        if radio.delivered == 0 {
            writeln!(
                out,
                "  The radio delivered no frame at all: robots had no news, and no clock sync."
            )?;
        }
        if let Some(repeat) = &summary.repeat {
            writeln!(out, "  Repeat it with: {repeat}")?;
        }
    }
    if summary.outcome == Outcome::Pass {
        let (robots, wall) = (
            summary.robots,
            time_taken(summary.wall_seconds, summary.startup_seconds),
        );
        writeln!(
            out,
            "PASS: {robots} robots, {steps}, {sim_seconds:.0} s simulated {wall}"
        )?;
    }
    warnings(summary.warning.iter().flat_map(|text| text.lines()), out)
}

pub(crate) fn warnings(
    warnings: impl IntoIterator<Item: Display>,
    out: &mut impl Write,
) -> io::Result<()> {
    warnings
        .into_iter()
        .try_for_each(|warning| writeln!(out, "WARNING: {warning}"))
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

pub(crate) fn results(summary: &Summary, out: &mut impl Write) -> io::Result<()> {
    let changes = &summary.figures.changes;
    if !changes.is_empty() {
        writeln!(out, "{}\n", change_table(changes).trim_fmt())?;
    }
    facts(summary).try_for_each(|(label, text)| writeln!(out, " {label:<11} {text}"))
}

/// The run's totals, each with its label.
pub(crate) fn facts(summary: &Summary) -> impl Iterator<Item = (&'static str, String)> {
    let Figures {
        radio,
        path,
        energy,
        collisions,
        ..
    } = &summary.figures;
    let [traffic, latency] = radio_facts(radio);
    let lines = [
        ("clock skew", skew(summary)),
        traffic,
        latency,
        (
            "path",
            format!(
                "{}, closest approach {}, longest stay {}",
                count(*collisions as usize, "collision", "collisions"),
                figure(
                    path.closest_approach_m
                        .map(|metres| format!("{metres:.3} m"))
                ),
                in_steps(path.longest_stay_steps),
            ),
        ),
        (
            "battery",
            energy
                .lowest_battery
                .map_or("no limit".to_owned(), |level| {
                    format!("lowest {:.0}%", level * 100.0)
                }),
        ),
        ("digest", summary.digest.clone()),
    ];
    let host = summary.host.iter().map(host_fact);
    let recovery = &summary.figures.recovery;
    let recovery = (recovery.disruptions > 0).then(|| {
        let percent = |share: Option<f64>| figure(share.map(|it| format!("{:.1}%", it * 100.0)));
        let text = format!(
            "disrupted for {}, up to {} after the last fault or radio change; coverage {} on average, {} at worst",
            in_steps(recovery.disrupted_steps), in_steps(recovery.recovery_steps), percent(recovery.mean_coverage), percent(recovery.lowest_coverage),
        );
        ("recovery", text)
    });
    let station = summary.figures.station.as_ref().map(station_facts);
    let (protocol, method) = (summary.protocol.name(), summary.method.name());
    [("protocol", format!("{protocol}, with the {method} method"))]
        .into_iter()
        .chain(host)
        .chain(recovery)
        .chain(station.into_iter().flatten())
        .chain(lines)
}

fn skew(summary: &Summary) -> String {
    let clock = &summary.figures.clock;
    let limit = match clock.margin_ms {
        _ if clock.collision_lag_ms <= 0.0 => format!("; {NO_MARGIN}"),
        Some(..=0.0) => format!(
            "; at worst {}, where {} is enough for a collision",
            ms(clock.neighbour_skew_max_ms),
            ms(Some(clock.collision_lag_ms)),
        ),
        // The margin is the clocks' alone, so it would mislead beside a failure with another cause.
        Some(margin) if summary.violation.is_none() && summary.figures.collisions == 0 => {
            format!("; margin to a collision {margin:.1} ms")
        }
        _ => String::new(),
    };
    format!(
        "p99 {} between leader and follower, {} across the swarm{limit}",
        ms(clock.neighbour_skew_p99_ms),
        ms(clock.swarm_skew_p99_ms),
    )
}

fn in_steps(steps: u32) -> String {
    count(steps as usize, "step", "steps")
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

fn ms(value: Option<f64>) -> String {
    figure(value.map(|ms| format!("{ms:.1} ms")))
}

fn station_facts(station: &StationFigures) -> [(&'static str, String); 2] {
    let with_unit =
        |value: Option<f64>, unit| figure(value.map(|value| format!("{} {unit}", brief(value))));
    let bays = format!(
        "{} used, {}; parked {} on average, out of contact for up to {}",
        station.bays_used,
        count(station.yields as usize, "yield", "yields"),
        with_unit(station.mean_parked_s, "s"),
        with_unit(Some(station.longest_out_of_contact_s), "s"),
    );
    let skew = format!(
        "up to {} on leaving a bay, and {} on entering the shape",
        with_unit(station.return_skew_max_ms, "ms"),
        with_unit(station.entry_skew_max_ms, "ms"),
    );
    [("bays", bays), ("return skew", skew)]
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

fn describe(violation: &Violation, out: &mut impl Write) -> io::Result<()> {
    let Violation {
        step,
        at,
        place,
        message,
        robots,
        ..
    } = violation;
    writeln!(
        out,
        "FAIL in step {step}, at {}, near {place}: {message}",
        at.since_zero()
    )?;
    for &InvolvedRobot {
        robot,
        step,
        change,
        role,
    } in robots
    {
        match (step, change, role) {
            (Some(step), Some(change), Some(role)) => {
                writeln!(
                    out,
                    "  robot {robot} believed: step {step}, change {change}, role {role}"
                )?;
            }
            _ => writeln!(out, "  robot {robot} had not taken a step")?,
        }
    }
    Ok(())
}

fn change_table(changes: &[ChangeFigures]) -> Table {
    let header = [
        "change", "gesture", "start", "resolved", "hold", "swaps", "hops", "seconds",
    ];
    let row = |change: &ChangeFigures| {
        vec![
            format!("{} {}", change.kind, change.cell),
            change.gesture_step.to_string(),
            figure(change.start_step),
            figure(change.resolved_step),
            change.hold_steps.to_string(),
            change.swaps.to_string(),
            change.memory_hops.to_string(),
            figure(change.total_s.map(f64::round)),
        ]
    };
    table(&header, changes.iter().map(row))
}

pub(crate) fn figure(value: Option<impl ToString>) -> String {
    value.map_or(NO_FIGURE.to_owned(), |value| value.to_string())
}
