//! Each fault does what it says, and a violation names the robots involved.

use sculpt_referee::paper::{Event, ViolationKind};

use crate::harness::{Run, built_in};

fn involved_robots(run: &Run) -> Vec<u16> {
    let robots = run.violation().robots.iter();
    robots.map(|involved| involved.robot.0).collect()
}

#[test]
fn a_cut_that_hides_a_change_splits_the_swarms_beliefs() {
    for name in ["blackout", "partition"] {
        let run = Run::of(&built_in(name, &[]));
        assert_eq!(run.violation().step, 6, "{name}");
        let mut changes = Vec::from_iter(run.violation().robots.iter().map(|robot| robot.change));
        changes.sort_unstable();
        assert_eq!(changes, [Some(0), Some(1)], "{name}");

        let radio = &run.summary.figures.radio;
        assert!(radio.lost > 0);
        assert_eq!(radio.lost_by_cause[name], radio.lost);
    }
}

#[test]
fn a_blackout_between_changes_does_no_harm_and_ends_on_time() {
    let run = Run::passing(&built_in("blackout", &["gesture.1.step=10"]));
    let fault_steps = run
        .recording
        .events
        .iter()
        .filter_map(|timed| match timed.event {
            Event::Fault(_) | Event::FaultEnd(_) => Some(timed.step),
            _ => None,
        });
    assert_eq!(Vec::from_iter(fault_steps), [4, 8]);
    let delivered_by = |step: usize| run.recording.steps[step - 1].delivered;
    assert!(delivered_by(3) < delivered_by(4));
    assert_eq!(delivered_by(4), delivered_by(7));
    assert!(delivered_by(7) < delivered_by(8));
}

#[test]
fn a_crashed_robot_leaves_a_gap_and_nothing_to_hit() {
    let run = Run::of(&built_in("crash", &[]));
    assert_eq!(run.violation().kind, ViolationKind::Gap);
    assert_eq!(run.violation().step, 5);
    assert_eq!(run.summary.figures.collisions, 0);
    assert!(involved_robots(&run).contains(&20));
}

#[test]
fn a_frozen_robot_is_hit_between_two_nodes() {
    let run = Run::of(&built_in("freeze", &[]));
    assert_eq!(run.violation().kind, ViolationKind::Collision);
    assert_eq!(involved_robots(&run), [20, 21]);
    let last_drive = run.drives().rfind(|drive| drive.robot == 20).unwrap();
    assert_eq!((last_drive.step, last_drive.to.node()), (5, None));
}

#[test]
fn a_clock_jump_is_fatal_before_a_drive_and_mended_after_one() {
    let run = Run::of(&built_in("clock-jump", &[]));
    assert_eq!(run.violation().kind, ViolationKind::Collision);
    assert_eq!(involved_robots(&run), [20, 21]);

    let small = ["fault.1.after=6s", "fault.1.by=-400ms"];
    let run = Run::passing(&built_in("clock-jump", &small));
    let skew_in = |step: usize| run.recording.steps[step - 1].neighbour_skew_max_ms.unwrap();
    assert!(skew_in(6) > 100.0 && skew_in(12) < 10.0);
}

#[test]
fn a_jump_of_every_clock_is_reported_as_what_the_swarm_then_did() {
    let jump_all = |after: &str| {
        let robots = Vec::from_iter(0..58);
        let fault = format!(
            "fault=[{{kind='clock-jump', step=3, after='{after}', by='24s', robots={robots:?}}}]"
        );
        built_in("crash", &[&fault])
    };
    let run = Run::of(&jump_all("8s"));
    assert!(
        run.violation()
            .message
            .contains("took this step 6.26 s early"),
        "{:?}",
        run.violation()
    );
    // It drives 2.4 s early, and at once begins a further step, in which it stands.
    let run = Run::of(&jump_all("11.9s"));
    let message = &run.violation().message;
    assert!(message.contains("took this step 9.64 s early"), "{message}");
}

#[test]
fn a_fault_in_the_warm_up_is_timed_from_boot() {
    for (steps, end_step) in [(1, 0), (4, 2)] {
        let fault =
            format!("fault=[{{kind='blackout', step=0, after='14s', steps={steps}, robots=3}}]");
        let run = Run::passing(&built_in("crash", &["timing.warm_up=48s", &fault]));
        let mut events = run
            .recording
            .events
            .iter()
            .filter(|timed| matches!(timed.event, Event::Fault(_) | Event::FaultEnd(_)));
        let [start, end] = [(); 2].map(|()| events.next().unwrap());
        assert_eq!((start.step, start.at.since_zero().as_secs_f64()), (0, 14.0));
        assert_eq!(end.step, end_step);
        // After the warm-up, steps go by the swarm's time, which is within the boot offset of true.
        assert!(((end.at - start.at).as_secs_f64() - 12.0 * f64::from(steps)).abs() <= 2.0);
    }
}
