//! A verdict says what the run left untested, and nothing that is scheduled is dropped.

use std::path::Path;

use sculpt_referee::paper::{Event, ViolationKind};
use sculpt_scenario::{Override, Source};

use crate::harness::{Run, built_in};

#[test]
fn ordinary_runs_have_no_warning() {
    for name in [
        "paper-addition",
        "lossy",
        "slow-radio",
        "crowded-air",
        "wandering-clocks",
    ] {
        assert_eq!(Run::passing(&built_in(name, &[])).warning(), "", "{name}");
    }
    assert_eq!(
        Run::passing(&built_in("freeze", &["protocol=guarded"])).warning(),
        ""
    );
}

#[test]
fn a_pass_says_if_the_shape_was_never_filled() {
    let warns = |steps| {
        Run::passing(&built_in("persistence", &[steps]))
            .warning()
            .contains("never filled")
    };
    assert_eq!(
        ["steps=3", "steps=15", "steps=16"].map(warns),
        [true, true, false]
    );
}

#[test]
fn a_fault_late_in_the_last_step_still_strikes() {
    let late = ["steps=5", "fault.1.after=8s"];
    let run = Run::of(&built_in("crash", &late));
    assert_eq!(
        (run.violation().kind, run.violation().step),
        (ViolationKind::Gap, 5)
    );
    let run = Run::of(&built_in(
        "crash",
        &[&late[..], &["protocol=guarded"]].concat(),
    ));
    assert_eq!(run.violation().kind, ViolationKind::NoRecovery);

    for name in ["freeze", "clock-jump"] {
        let run = Run::passing(&built_in(name, &late));
        assert!(
            run.recording
                .events
                .iter()
                .any(|timed| matches!(timed.event, Event::Fault(_)))
        );
        assert!(
            run.warning()
                .contains("struck after the last step's drives"),
            "{name}"
        );
    }
}

#[test]
fn a_pass_says_if_a_fault_never_ended() {
    let run = Run::passing(&built_in("blackout", &["gesture=[]", "steps=5"]));
    assert!(run.warning().contains("while a fault was in force"));
}

#[test]
fn a_gesture_is_refused_exactly_when_steps_leave_no_time_to_make_it() {
    for name in ["paper-addition", "holes", "n-to-u"] {
        for method in ["method=communication", "method=movement"] {
            let changes = Run::passing(&built_in(name, &[method]))
                .summary
                .figures
                .changes;
            let last_made_after = changes.last().unwrap().gesture_step;
            let with_steps = |steps: u32| {
                let overrides = [
                    method.parse().unwrap(),
                    Override::new("steps", &steps.to_string()),
                ];
                Source::open(Path::new(name)).unwrap().resolve(&overrides)
            };
            assert!(with_steps(last_made_after + 1).is_ok(), "{name} {method}");
            let refusal = with_steps(last_made_after).unwrap_err().to_string();
            assert!(
                refusal.contains("could never be made"),
                "{name} {method}: {refusal}"
            );
        }
    }
}

#[test]
fn settings_that_cannot_do_what_they_say_are_pointed_out() {
    let crash_twice = "fault=[{kind='crash', step=2, robots=3}, {kind='freeze', step=4, robots=3}]";
    for (setting, expected) in [
        (
            "radio.range_m=0.19",
            "`range_m` (0.19) is below `edge_m` (0.2)",
        ),
        ("radio.range_m=0.25", "does not reach a diagonal neighbour"),
        ("swarm.position_error_m=9mm", "0.2 plus the worst stopping"),
        (
            "radio={preset='nrf24', tx_power_dbm=-40}",
            "power gives (0.00 m) is below",
        ),
        (
            "radio_change=[{step=3, range_m=0.1}]",
            "from step 3, the radio's `range_m` (0.1)",
        ),
        (
            "radio_change=[{step=5, loss=0.9}, {step=5, loss=0}]",
            "`loss` never applies",
        ),
        (
            "radio_change=[{step=5, loss=0}, {step=5, loss=0.9}]",
            "`loss` never applies",
        ),
        (crash_twice, "fault 2 does nothing"),
        (
            "fault=[{kind='crash', step=2, steps=3, robots=3}]",
            "`fault.1.steps` is ignored",
        ),
    ] {
        let warnings = built_in("paper-addition", &[setting]).warnings;
        assert!(
            matches!(warnings.as_slice(), [only] if only.contains(expected)),
            "{setting}: {warnings:?}"
        );
    }
    let both_apply = "radio_change=[{step=5, loss=0.1}, {step=5, latency='1s'}]";
    assert!(
        built_in("paper-addition", &[both_apply])
            .warnings
            .as_slice()
            .is_empty()
    );
}
