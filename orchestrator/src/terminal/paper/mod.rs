//! The progress and the result of a run of the paper's swarm, for a person.

pub(crate) mod drawing;
mod progress;

use std::io::{self, Write};

use comfy_table::Table;
use sculpt_model::paper::Chassis;
use sculpt_referee::paper::{ChangeFigures, Figures, InvolvedRobot, StationFigures, Violation};
use sculpt_runner::Outcome;
use sculpt_runner::paper::Summary;

pub(crate) use self::progress::Progress;
use super::program::printable;
use super::results::{figure, host_fact, ms, radio_facts, table, time_taken};
use crate::numbers::{brief, count};

/// In place of a collision lag that is not above zero.
pub(crate) const NO_MARGIN: &str =
    "the robots' width, stopping error or spread of speeds can alone cause a collision at a corner";

/// The outcome and the warnings, in whole lines. A failure comes first, where it cannot be missed.
pub(crate) fn verdict(summary: &Summary) -> String {
    let (steps, seconds) = (in_steps(summary.figures.steps), summary.figures.sim_seconds);
    let mut lines = Vec::new();
    if let Some(error) = &summary.error {
        lines.push(format!(
            "ERROR after {steps}, so this run says nothing about the swarm: {error}"
        ));
    }
    if let Some(unmet) = summary
        .violation
        .as_ref()
        .filter(|it| !it.kind.has_moment())
    {
        lines.push(format!("FAIL after {steps}: {}", unmet.message));
        lines.extend(repeat(summary));
    } else if let Some(Violation {
        step,
        at,
        place,
        message,
        robots,
        traceback,
        ..
    }) = &summary.violation
    {
        let at = at.since_zero();
        let message = printable(message);
        lines.push(format!(
            "FAIL in step {step}, at {at}, near {place}: {message}"
        ));
        let traceback = traceback.iter().flat_map(|it| it.lines());
        lines.extend(traceback.map(|line| format!("  {}", printable(line))));
        for robot in robots {
            lines.push(belief(robot));
            lines.extend(robot.method_calls.iter().map(|call| format!("    {call}")));
        }
        if summary.figures.radio.delivered == 0 {
            let silence =
                "The radio delivered no frame at all: robots had no news, and no clock sync.";
            lines.push(format!("  {silence}"));
        }
        lines.extend(repeat(summary));
    }
    if summary.outcome == Outcome::Pass {
        let robots = summary.swarm.robots;
        let wall = time_taken(summary.wall_seconds, summary.startup_seconds);
        lines.push(format!(
            "PASS: {robots} robots, {steps}, {seconds:.0} s simulated {wall}"
        ));
    }
    lines.extend(summary.warnings().map(|it| format!("WARNING: {it}")));
    lines.join("\n") + "\n"
}

fn repeat(summary: &Summary) -> Option<String> {
    let command = summary.repeat.as_ref()?;
    Some(format!("  Repeat it with: {command}"))
}

fn belief(involved: &InvolvedRobot) -> String {
    let robot = involved.robot;
    match (involved.step, involved.change, involved.role) {
        (Some(step), Some(change), Some(role)) => {
            format!("  robot {robot} believed: step {step}, change {change}, role {role}")
        }
        _ => format!("  robot {robot} had not taken a step"),
    }
}

/// The run's totals, each with its label.
pub(crate) fn facts(summary: &Summary) -> Vec<(&'static str, String)> {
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
    let (protocol, method) = (summary.swarm.protocol.name(), &summary.swarm.method);
    [("protocol", format!("{protocol}, with the {method} method"))]
        .into_iter()
        .chain(host)
        .chain(reshape_fact(&summary.figures))
        .chain(recovery)
        .chain(station.into_iter().flatten())
        .chain(lines)
        .collect()
}

fn reshape_fact(figures: &Figures) -> Option<(&'static str, String)> {
    let seconds = figures.reshape_s?;
    let waits = match figures.changes.iter().map(|it| it.quiet_lap_steps).sum() {
        0 => String::new(),
        steps => format!(", with {} of waiting for quiet laps", in_steps(steps)),
    };
    let text = format!("{seconds:.0} s from the first gesture to the last change's end{waits}");
    Some(("reshape", text))
}

/// The timing margin of a swarm whose clocks agree, as a whole line.
pub(crate) fn margin(chassis: Chassis, out: &mut impl Write) -> io::Result<()> {
    match chassis.collision_lag().as_millis_f64() {
        ..=0.0 => writeln!(out, "There is no timing margin: {NO_MARGIN}."),
        lag => writeln!(
            out,
            "The timing margin is {lag:.1} ms: a robot that leaves a corner any later may be hit."
        ),
    }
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

pub(crate) fn change_table(changes: &[ChangeFigures]) -> Table {
    let header = [
        "change", "gesture", "start", "resolved", "hold", "swaps", "hops", "seconds",
    ];
    let row = |change: &ChangeFigures| {
        vec![
            change.request.to_string(),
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
