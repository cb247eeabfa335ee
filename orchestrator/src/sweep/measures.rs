//! The figures that a sweep keeps of each run and each change, each declared once.

use std::collections::BTreeMap;

use sculpt_model::paper::FrameKind;
use sculpt_model::traffic::Traffic;
use sculpt_referee::paper::{ChangeFigures, StationFigures};
use sculpt_referee::program;
use sculpt_referee::rounding::rounded;
use sculpt_runner::paper::Summary;

use crate::numbers;

/// Figures by name. A figure with nothing to measure is left out.
pub(super) type Values = BTreeMap<String, f64>;

/// Which end of a measure a failed run is ranked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Worst {
    Highest,
    Lowest,
}

/// A column of figures. A value is None where there is nothing to measure.
pub(super) struct Measure<T> {
    pub name: String,
    pub worst: Worst,
    pub read: Reader<T>,
}

type Reader<T> = Box<dyn Fn(&T) -> Option<f64>>;

pub(super) fn values<T>(measures: &[Measure<T>], subject: &T) -> Values {
    let value = |measure: &Measure<T>| Some((measure.name.clone(), (measure.read)(subject)?));
    measures.iter().filter_map(value).collect()
}

/// A figure as the CSV files give it. sculpt's own have six decimal places. A score may be of any
/// size, so it keeps six digits.
pub(super) fn written(number: f64, is_score: bool) -> String {
    match is_score && number.abs() < 0.1 {
        true => numbers::exact(numbers::significant(number, 6)),
        // Adding zero turns -0 into 0.
        false => (rounded(number) + 0.0).to_string(),
    }
}

fn cost<T, V: Into<f64>>(name: &str, read: impl Fn(&T) -> Option<V> + 'static) -> Measure<T> {
    Measure {
        name: name.to_owned(),
        worst: Worst::Highest,
        read: Box::new(move |subject| read(subject).map(Into::into)),
    }
}

fn benefit<T>(name: &str, read: impl Fn(&T) -> Option<f64> + 'static) -> Measure<T> {
    Measure {
        worst: Worst::Lowest,
        ..cost(name, read)
    }
}

pub(super) fn of_a_change() -> Vec<Measure<ChangeFigures>> {
    type C = ChangeFigures;
    let mut measures = vec![
        cost("gesture_step", |c: &C| Some(c.gesture_step)),
        cost("start_step", |c: &C| c.start_step),
        cost("resolved_step", |c: &C| c.resolved_step),
    ];
    measures.extend(costs_of_a_change());
    measures.extend([
        cost("longest_stay_steps", |c: &C| c.longest_stay_steps),
        benefit("lowest_battery", |c: &C| c.lowest_battery),
        benefit("closest_approach_m", |c: &C| c.closest_approach_m),
    ]);
    measures.extend(by_kind(|c: &C, kind| {
        c.traffic.as_ref()?.get(kind).copied()
    }));
    measures
}

pub(super) fn of_a_run() -> Vec<Measure<Summary>> {
    type S = Summary;
    let mut measures = Vec::from_iter(costs_of_a_change().map(mean_over_changes));
    measures.extend([
        cost("longest_stay_steps", |s: &S| {
            Some(s.figures.path.longest_stay_steps)
        }),
        benefit("lowest_battery", |s: &S| s.figures.energy.lowest_battery),
        benefit("closest_approach_m", |s: &S| {
            s.figures.path.closest_approach_m
        }),
        cost("neighbour_skew_p99_ms", |s: &S| {
            s.figures.clock.neighbour_skew_p99_ms
        }),
        benefit("mean_coverage", |s: &S| s.figures.recovery.mean_coverage),
        benefit("lowest_coverage", |s: &S| {
            s.figures.recovery.lowest_coverage
        }),
        cost("recovery_steps", |s: &S| {
            Some(s.figures.recovery.recovery_steps)
        }),
        cost("disrupted_steps", |s: &S| {
            Some(s.figures.recovery.disrupted_steps)
        }),
        cost("collisions", |s: &S| Some(s.figures.collisions)),
        cost("run_steps", |s: &S| Some(s.figures.steps)),
        cost("sim_seconds", |s: &S| Some(s.figures.sim_seconds)),
        cost("sent", |s: &S| Some(s.figures.radio.sent as f64)),
        cost("bytes", |s: &S| Some(s.figures.radio.bytes as f64)),
        benefit("delivered", |s: &S| Some(s.figures.radio.delivered as f64)),
        cost("lost", |s: &S| Some(s.figures.radio.lost as f64)),
    ]);
    measures.extend(by_kind(|s: &S, kind| {
        s.figures.radio.by_kind.get(kind).copied()
    }));
    let at_bays = |name, read: fn(&StationFigures) -> Option<f64>| {
        cost(name, move |s: &S| read(s.figures.station.as_ref()?))
    };
    measures.extend([
        cost("distance_per_robot_m", |s: &S| {
            Some(s.figures.path.distance_per_robot_m)
        }),
        cost("reshape_s", |s: &S| s.figures.reshape_s),
        cost("fill_s", |s: &S| s.figures.path.fill_s),
        mean_over_changes(cost("courier_delay_s", |c: &ChangeFigures| {
            Some(c.courier_delay_s.unwrap_or(0.0))
        })),
        at_bays("mean_parked_s", |bays| bays.mean_parked_s),
        at_bays("out_of_contact_share", |bays| bays.out_of_contact_share),
        at_bays("yields", |bays| Some(bays.yields as f64)),
        at_bays("return_skew_max_ms", |bays| bays.return_skew_max_ms),
    ]);
    measures
}

pub(super) fn of_a_program() -> Vec<Measure<program::Figures>> {
    type F = program::Figures;
    vec![
        cost("contacts", |f: &F| Some(f.contact.contacts as f64)),
        cost("wall_contacts", |f: &F| {
            Some(f.contact.wall_contacts as f64)
        }),
        cost("blocked_s", |f: &F| Some(f.contact.blocked_s)),
        benefit("closest_approach_m", |f: &F| f.contact.closest_approach_m),
        cost("distance_per_robot_m", |f: &F| {
            let total: f64 = f.programs.iter().map(|it| it.distance_m).sum();
            Some(rounded(total / f.programs.len() as f64))
        }),
        cost("sim_seconds", |f: &F| Some(f.sim_seconds)),
        cost("sent", |f: &F| Some(f.radio.sent as f64)),
        cost("bytes", |f: &F| Some(f.radio.bytes as f64)),
        benefit("delivered", |f: &F| Some(f.radio.delivered as f64)),
        cost("lost", |f: &F| Some(f.radio.lost as f64)),
    ]
}

/// A score keeps its name, unless `runs.csv` has a column of that name already.
pub(super) fn score_name(name: &str) -> String {
    const TAKEN: [&str; 9] = [
        "seed",
        "outcome",
        "robots",
        "reason",
        "digest",
        "command",
        "warning",
        "violation",
        "pass_rate",
    ];
    let is_taken = TAKEN.contains(&name) || of_a_program().iter().any(|it| it.name == name);
    format!("{}{name}", if is_taken { "score_" } else { "" })
}

fn costs_of_a_change() -> [Measure<ChangeFigures>; 15] {
    type C = ChangeFigures;
    let without_beacons = |change: &C, part: fn(&Traffic) -> u64| {
        let kinds = change.traffic.as_ref()?.iter();
        let is_routine = |name| {
            FrameKind::ALL
                .iter()
                .any(|kind| kind.is_routine() && kind.name() == name)
        };
        let own = kinds.filter(|&(&name, _)| !is_routine(name));
        Some(own.map(|(_, traffic)| part(traffic)).sum::<u64>() as f64)
    };
    [
        cost("change_s", |c: &C| c.total_s),
        cost("notice_s", |c: &C| c.notice_s),
        cost("primary_s", |c: &C| c.primary_s),
        cost("secondary_s", |c: &C| c.secondary_s),
        cost("change_steps", |c: &C| c.total_steps),
        cost("notice_steps", |c: &C| c.notice_steps),
        cost("primary_steps", |c: &C| c.primary_steps),
        cost("secondary_steps", |c: &C| c.secondary_steps),
        cost("hold_steps", |c: &C| Some(c.hold_steps)),
        cost("swaps", |c: &C| Some(c.swaps)),
        cost("memory_hops", |c: &C| Some(c.memory_hops)),
        cost("sub_cycles", |c: &C| Some(c.sub_cycles)),
        cost("change_frames", move |c| without_beacons(c, |t| t.frames)),
        cost("change_bytes", move |c| without_beacons(c, |t| t.bytes)),
        cost("quiet_lap_steps", |c: &C| Some(c.quiet_lap_steps)),
    ]
}

/// None unless every gesture was resolved: a mean of the easy ones would flatter a failed run.
fn mean_over_changes(measure: Measure<ChangeFigures>) -> Measure<Summary> {
    cost(&measure.name, move |summary: &Summary| {
        let changes = &summary.figures.changes;
        let resolved = changes.iter().filter(|c| c.resolved_step.is_some()).count();
        let total: f64 = changes.iter().map(&measure.read).sum::<Option<f64>>()?;
        (resolved > 0 && resolved == summary.swarm.gestures)
            .then(|| rounded(total / resolved as f64))
    })
}

fn by_kind<T: 'static>(
    traffic: fn(&T, &str) -> Option<Traffic>,
) -> impl Iterator<Item = Measure<T>> {
    let columns = move |kind: &'static str| {
        [
            cost(&format!("{kind}_frames"), move |subject| {
                Some(traffic(subject, kind)?.frames as f64)
            }),
            cost(&format!("{kind}_bytes"), move |subject| {
                Some(traffic(subject, kind)?.bytes as f64)
            }),
        ]
    };
    let kinds = FrameKind::ALL.map(FrameKind::name);
    kinds.into_iter().flat_map(columns)
}
