//! Robots that stop near their nodes: what stays the same, and what becomes of the margin.

use std::collections::BTreeSet;
use std::f64::consts::SQRT_2;

use sculpt_grid::Point;
use sculpt_referee::paper::ViolationKind;

use crate::harness::{Drive, Run, built_in};

/// Clocks that keep whatever offset they boot with, and so need few beacons.
const STEADY_CLOCKS: [&str; 4] = [
    "clock.drift_ppm=0",
    "clock.sync=false",
    "swarm.beacon=1m",
    "timing.warm_up=1s",
];

#[test]
fn only_the_places_change_and_each_drive_starts_where_the_last_ended() {
    for settings in [
        ["method=communication", "station.kind=rail"],
        ["method=movement", "station.kind=rail"],
        ["method=replan", "station.kind=rail"],
        ["method=communication", "station.kind=bays"],
    ] {
        let run = |error| {
            let more = [error, "swarm.robots=40"];
            Run::passing(&built_in("paper-addition", &[settings, more].concat()))
        };
        let exact = run("swarm.position_error_m=0");
        let inexact = run("swarm.position_error_m=5mm");
        let on_grid = |it: Drive| (it.step, it.robot, it.to.nearest_node());
        let [expected, found] =
            [&exact, &inexact].map(|it| BTreeSet::from_iter(it.drives().map(on_grid)));
        assert!(found == expected, "{settings:?}");

        let (mut places, mut errors_mm) = ([None; 40], Vec::new());
        for drive in inexact.drives() {
            let last = places[drive.robot as usize].replace(drive.to);
            assert_eq!(last.unwrap_or(drive.to), drive.from, "{settings:?}");
            let node = Point::from(drive.to.nearest_node());
            errors_mm.extend(last.map(|_| 200.0 * drive.to.distance(node)));
        }
        // Half of a disc is within 1/√2 of its radius.
        errors_mm.sort_by(f64::total_cmp);
        let (median, most) = (errors_mm[errors_mm.len() / 2], errors_mm.last().unwrap());
        assert!((median - 5.0 / SQRT_2).abs() < 0.3, "{median}");
        assert!((4.9..5.001).contains(most), "{most}");
    }
}

#[test]
fn with_no_skew_10_7_mm_is_safe_and_15_mm_is_not() {
    let scenario = |error| {
        let settings = [error, "steps=300", "clock.offset=0"];
        built_in("persistence", &[&STEADY_CLOCKS[..], &settings].concat())
    };
    let safe = Run::passing(&scenario("swarm.position_error_m=10.7mm"));
    let figures = safe.summary.figures;
    assert!((0.0..0.5).contains(&figures.clock.margin_ms.unwrap()));
    assert!((0.12..0.127).contains(&figures.path.closest_approach_m.unwrap()));

    let risky = Run::of(&scenario("swarm.position_error_m=15mm"));
    assert_eq!(risky.violation().kind, ViolationKind::Collision);
    assert!(risky.summary.figures.clock.margin_ms < Some(0.0));
}

#[test]
fn a_run_never_comes_closer_than_its_margin_promises() {
    for seed in 1..=4 {
        // Clocks that stay up to 120 ms apart.
        let settings = [
            "swarm.position_error_m=5mm",
            "clock.offset=60ms",
            "steps=100",
            &format!("seed={seed}"),
        ];
        let scenario = built_in("persistence", &[&STEADY_CLOCKS[..], &settings].concat());
        let figures = Run::passing(&scenario).summary.figures;
        // On a corner, each second of lag closes the gap by the speed over √2.
        let promised_m = 0.12 + figures.clock.margin_ms.unwrap() / 1e3 * 0.1 / SQRT_2;
        let to_spare_m = figures.path.closest_approach_m.unwrap() - promised_m;
        assert!((0.0..0.009).contains(&to_spare_m), "{seed}: {to_spare_m}");
    }
}

#[test]
fn the_radio_goes_by_the_true_places() {
    let in_range = |error| {
        // A diagonal is 0.283 m.
        let settings = [error, "radio.range_m=0.28", "steps=10"];
        let figures = Run::passing(&built_in("persistence", &settings))
            .summary
            .figures;
        figures.radio.delivered as f64 / figures.radio.sent as f64
    };
    let (exact, inexact) = (
        in_range("swarm.position_error_m=0"),
        in_range("swarm.position_error_m=8mm"),
    );
    assert!(inexact > exact + 0.1, "{exact} and {inexact}");
}
