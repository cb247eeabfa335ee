//! The guarded protocol costs nothing without faults. With faults, it stays safe and recovers.

use std::path::Path;

use sculpt_grid::Point;
use sculpt_referee::paper::{Event, Phase, ViolationKind};
use sculpt_scenario::Source;
use sculpt_scenario::paper::Scenario;

use crate::harness::{Run, built_in};

fn guarded(name: &str, settings: &[&str]) -> Scenario {
    built_in(name, &[settings, &["protocol=guarded"]].concat())
}

#[test]
fn without_faults_it_makes_the_papers_run_to_the_byte() {
    for name in [
        "holes",
        "paper-subtraction",
        "random",
        "lossy",
        "slow-radio",
    ] {
        for method in ["method=communication", "method=movement"] {
            let paper = Run::passing(&built_in(name, &[method])).summary;
            let guarded = Run::passing(&guarded(name, &[method])).summary;
            assert_eq!(guarded.digest, paper.digest, "{name} {method}");
            assert_eq!(guarded.figures, paper.figures, "{name} {method}");
        }
    }
}

#[test]
fn it_recovers_from_each_fault_that_breaks_the_paper() {
    for name in ["blackout", "partition", "crash", "freeze", "clock-jump"] {
        let run = Run::passing(&guarded(name, &[]));
        let figures = &run.summary.figures;
        // The clock jump is noticed and undone before it does any harm.
        assert_eq!(
            figures.recovery.disruptions > 0,
            name != "clock-jump",
            "{name}"
        );
        assert!(figures.path.closest_approach_m.unwrap() > 0.12, "{name}");

        // Seen from the moves alone: in the last step, each node of the shape is left along the path.
        let scenario = guarded(name, &[]);
        let last = Vec::from_iter(run.drives().filter(|drive| drive.step == figures.steps));
        for &[from, to] in scenario.last_shape().route().array_windows() {
            let is_driven = last
                .iter()
                .any(|it| (it.from, it.to) == (from.into(), to.into()));
            assert!(is_driven, "{name}: {from} to {to}");
        }
    }
}

#[test]
fn a_small_stopping_error_holds_nobody_up() {
    let settings = ["swarm.position_error_m=3mm"];
    let paper = Run::passing(&built_in("paper-subtraction", &settings)).summary;
    let guarded = Run::passing(&guarded("paper-subtraction", &settings)).summary;
    assert_eq!(guarded.digest, paper.digest);
}

#[test]
fn the_greatest_stopping_error_makes_robots_pause_but_disrupts_nothing() {
    let settings = ["swarm.position_error_m=20mm", "radio.range_m=0.4"];
    let run = Run::passing(&guarded("n-to-u", &settings));
    assert_eq!(run.summary.figures.recovery.disruptions, 0);
    let is_between_nodes = |at: Point| at.distance(at.nearest_node().into()) > 0.2;
    assert!(run.drives().any(|it| is_between_nodes(it.to)));
}

#[test]
fn it_recovers_with_a_stopping_error() {
    for (seed, name) in (1..).zip(["freeze", "crash", "blackout", "freeze"]) {
        for error in ["5mm", "20mm"] {
            let (seed, error) = (
                format!("seed={seed}"),
                format!("swarm.position_error_m={error}"),
            );
            let run = Run::passing(&guarded(name, &[&seed, &error, "radio.range_m=0.4"]));
            let disruptions = run.summary.figures.recovery.disruptions;
            assert!(disruptions > 0, "{name} {seed} {error}");
        }
    }
}

#[test]
fn a_change_outlives_its_change_robot_and_the_holder_of_its_memory_message() {
    for name in ["paper-addition", "paper-subtraction"] {
        // Either way the robot on the start node opens the secondary change, when step 5 is over.
        let unharmed = Run::passing(&guarded(name, &[]));
        let opener = unharmed
            .recording
            .events
            .iter()
            .find_map(|timed| match timed.event {
                Event::PrimaryEnd { robot, .. } if timed.step == 5 => robot,
                _ => None,
            });
        let victim = opener.unwrap();
        let crash = format!("fault=[{{kind='crash', step=5, after='5s', robots={victim}}}]");
        let run = Run::passing(&guarded(name, &[&crash]));
        let mut events = run.recording.events.iter();
        assert!(
            events.any(|it| matches!(it.event, Event::Abandoned { .. })),
            "{name}"
        );
        assert!(run.summary.figures.changes[0].resolved_step.is_some());
    }
}

#[test]
fn a_gesture_that_dies_with_those_who_sensed_it_is_made_again() {
    let first_run = Run::passing(&guarded("blackout", &["fault=[]"]));
    let sensed = first_run
        .recording
        .events
        .iter()
        .filter_map(|timed| match timed.event {
            Event::Sensed { robot, .. } => Some(robot.0),
            _ => None,
        });
    let faults = format!(
        "fault=[{{kind='blackout', step=4, steps=4}}, {{kind='crash', step=6, robots={:?}}}]",
        Vec::from_iter(sensed)
    );
    let figures = Run::passing(&guarded("blackout", &[&faults]))
        .summary
        .figures;
    assert_eq!(
        (figures.recovery.repeated_gestures, figures.path.boxes),
        (1, 10)
    );
}

#[test]
fn too_few_survivors_are_named_as_the_cause() {
    let crash = "fault=[{kind='crash', step=2, robots=[1, 2]}]";
    Run::passing(&guarded("crash", &["swarm.robots=40", crash]));
    let run = Run::of(&guarded("crash", &["swarm.robots=38", crash]));
    assert_eq!(run.violation().kind, ViolationKind::TooFewRobots);

    // Whenever it ends, even with the gap out on the rail.
    for steps in 19..=23 {
        let run = Run::of(&guarded(
            "crash",
            &["swarm.robots=38", &format!("steps={steps}")],
        ));
        assert_eq!(run.violation().kind, ViolationKind::TooFewRobots);
    }
}

#[test]
fn neither_a_crash_nor_backing_up_distorts_stays_and_cycles() {
    let path = Run::passing(&guarded("crash", &[])).summary.figures.path;
    assert_eq!(path.longest_stay_steps, 36);

    let path = Run::passing(&guarded("freeze", &["fault.1.steps=30"]))
        .summary
        .figures
        .path;
    assert!(path.shortest_cycle_steps.unwrap() > 36, "{path:?}");
}

#[test]
fn a_radio_that_stays_dead_is_no_recovery_after_three_laps_and_no_collision() {
    let run = Run::of(&guarded("lossy", &["radio_change=[{step=1, loss=1}]"]));
    assert_eq!(run.violation().kind, ViolationKind::NoRecovery);
    assert_eq!(run.recording.steps.last().unwrap().phase, Phase::Recovering);
    let laps = run.violation().step / u32::from(run.summary.swarm.robots);
    assert_eq!(laps, 3);
}

#[test]
fn failures_that_chaos_found_stay_fixed() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/swarms/regressions");
    let files = Vec::from_iter(folder.read_dir().unwrap());
    assert!(!files.is_empty());
    for file in files {
        Run::passing(
            &Source::open(&file.unwrap().path())
                .unwrap()
                .resolve(&[])
                .unwrap(),
        );
    }
}
