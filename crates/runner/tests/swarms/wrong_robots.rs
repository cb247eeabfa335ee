//! The referee catches each kind of failure, whatever the robot at fault claims.

use sculpt_grid::Node;
use sculpt_model::paper::{Motion, Role};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{LocalTime, Span};
use sculpt_referee::paper::ViolationKind;
use sculpt_scenario::paper::Scenario;

use crate::harness::{Run, Tamper, built_in, run_with};

const STEP: u32 = 3;

fn formed(settings: &[&str]) -> Scenario {
    built_in(
        "persistence",
        &[&["swarm.start=formed", "steps=8"], settings].concat(),
    )
}

fn altering(alter: impl Fn(&mut Motion) + 'static) -> Tamper {
    Box::new(move |controller, wake| {
        let mut answer = controller.handle(wake);
        answer.action.motion.iter_mut().for_each(&alter);
        answer
    })
}

fn run_with_faulty_robots(is_faulty: impl Fn(RobotId) -> bool, alter: fn(&mut Motion)) -> Run {
    let in_one_step = move |motion: &mut Motion| {
        if motion.belief.step == STEP {
            alter(motion);
        }
    };
    run_with(&formed(&[]), |id| {
        is_faulty(id).then(|| altering(in_one_step))
    })
}

/// The robot does everything right, but its sense of time runs at `rate`.
fn slowed(rate: f64) -> Tamper {
    let scaled = |time: LocalTime, factor| LocalTime::ZERO + time.since_zero().scaled(factor);
    Box::new(move |controller, wake| {
        let mut wake = wake.clone();
        wake.now = scaled(wake.now, rate);
        wake.heard
            .iter_mut()
            .for_each(|heard| heard.at = scaled(heard.at, rate));
        let mut answer = controller.handle(&wake);
        answer.wake_at = scaled(answer.wake_at, 1.0 / rate) + Span::from_nanos(2);
        if let Some(motion) = &mut answer.action.motion {
            motion.depart = scaled(motion.depart, 1.0 / rate);
        }
        answer
    })
}

#[test]
fn a_robot_that_stops_is_hit_by_its_follower() {
    let run = run_with_faulty_robots(|id| id == RobotId(9), |motion| motion.to = None);
    let violation = run.violation();
    assert_eq!(violation.kind, ViolationKind::Collision);
    assert_eq!(violation.step, STEP);
    let robots = violation.robots.iter().map(|involved| involved.robot.0);
    assert_eq!(Vec::from_iter(robots), [9, 10]);
    assert_eq!(run.summary.figures.collisions, 1);
}

#[test]
fn a_late_robot_collides_though_it_ends_on_the_right_node() {
    let run = run_with_faulty_robots(
        |id| id == RobotId(9),
        |motion| motion.depart += Span::from_secs(1),
    );
    assert_eq!(run.violation().kind, ViolationKind::Collision);
}

#[test]
fn a_robot_that_wanders_out_of_the_shape_leaves_a_gap() {
    // By that step, robot 16 is on the west side, one node past the entry.
    let run = run_with_faulty_robots(
        |id| id == RobotId(16),
        |motion| motion.to = Some([-1, 1].into()),
    );
    let violation = run.violation();
    assert_eq!(violation.kind, ViolationKind::Gap);
    assert_eq!(violation.robots[0].robot, RobotId(16));
    assert_eq!(run.summary.figures.collisions, 0);
}

#[test]
fn a_swarm_that_pauses_for_no_reason_has_moved_wrongly() {
    let run = run_with_faulty_robots(|_| true, |motion| motion.to = None);
    assert_eq!(run.violation().kind, ViolationKind::WrongMove);
}

#[test]
fn a_battery_too_small_for_the_path_runs_flat() {
    let run = Run::of(&built_in("persistence", &["battery.endurance=2m"]));
    assert_eq!(run.violation().kind, ViolationKind::FlatBattery);
}

#[test]
fn a_change_that_the_run_cuts_short_is_unresolved() {
    let run = Run::of(&built_in("paper-addition", &["steps=8"]));
    assert_eq!(run.violation().kind, ViolationKind::UnresolvedChange);
    assert_eq!(run.summary.figures.changes[0].resolved_step, None);
}

#[test]
fn with_perfect_clocks_and_no_radio_only_the_sensing_robots_change() {
    let settings = ["radio.loss=1", "clock.offset=0", "clock.drift_ppm=0"];
    let run = Run::of(&built_in("paper-addition", &settings));
    assert!(run.violation().step > run.summary.figures.changes[0].gesture_step);
    let informed = run.violation().robots.iter().map(|robot| robot.change);
    assert!(Vec::from_iter(informed).contains(&Some(0)));
}

#[test]
fn a_swarm_at_half_speed_fails_though_every_move_is_right() {
    let run = run_with(&formed(&[]), |_| Some(slowed(0.5)));
    assert_eq!(
        (run.violation().kind, run.violation().step),
        (ViolationKind::WrongMove, 2)
    );
    assert!(
        run.violation()
            .message
            .contains("took this step 11.98 s late"),
        "{:?}",
        run.violation()
    );

    let run = run_with(&formed(&["protocol=guarded"]), |_| Some(slowed(0.5)));
    assert_eq!(run.violation().kind, ViolationKind::NoRecovery);
}

#[test]
fn a_swarm_that_is_a_little_slow_passes_with_a_warning() {
    let run = run_with(&formed(&[]), |_| Some(slowed(0.8)));
    assert!(
        run.warning().contains("steps really took 15.00 s"),
        "{}",
        run.warning()
    );
}

#[test]
fn a_detour_fails_though_it_ends_on_the_right_node_in_time() {
    // Robot 16 drives to (0, 1) in step 2. While the rest stand, it then steps out and back.
    let detour = |_| -> Tamper {
        let mut legs = vec![Node::new(0, 1), Node::new(-1, 1)];
        let mut next_leg = None::<Motion>;
        Box::new(move |controller, wake| {
            let mut answer = controller.handle(wake);
            if let Some(motion) = answer.action.motion.filter(|it| it.belief.step == 2) {
                next_leg = Some(Motion {
                    depart: motion.depart + Span::from_millis(2_050),
                    ..motion
                });
            } else if let Some(leg) = next_leg.take_if(|leg| wake.now >= leg.depart) {
                answer.action.motion = Some(Motion {
                    to: legs.pop(),
                    ..leg
                });
                let depart = wake.now + Span::from_secs(3);
                next_leg = legs.last().map(|_| Motion { depart, ..leg });
            }
            answer.wake_at = next_leg.map_or(answer.wake_at, |leg| leg.depart.min(answer.wake_at));
            answer
        })
    };
    let run = run_with(&formed(&[]), |id| (id == RobotId(16)).then(|| detour(id)));
    assert_eq!(
        (run.violation().kind, run.violation().step),
        (ViolationKind::WrongMove, 3)
    );
    assert!(
        run.violation()
            .message
            .contains("robot 16 drove 3.00 edges"),
        "{:?}",
        run.violation()
    );
}

#[test]
fn a_robot_that_miscounts_its_steps_is_judged_by_what_it_does() {
    let miscount = |motion: &mut Motion| motion.belief.step += 5;
    let run = run_with(&formed(&[]), |id| {
        (id == RobotId(9)).then(|| altering(miscount))
    });
    assert_eq!(run.summary.violation, None);
}

#[test]
fn a_change_robot_that_stands_still_spoils_the_change() {
    let refuse = |motion: &mut Motion| {
        _ = motion
            .to
            .take_if(|_| motion.belief.role == Role::ChangeRobot);
    };
    let run = run_with(&built_in("paper-addition", &[]), |_| Some(altering(refuse)));
    assert_eq!(
        (run.violation().kind, run.violation().step),
        (ViolationKind::Collision, 6)
    );
    assert_eq!(run.summary.figures.changes[0].resolved_step, None);
}

#[test]
fn a_guarded_robot_that_never_drives_fails_the_run_whatever_it_claims() {
    let stuck = || -> Tamper {
        Box::new(|controller, wake| {
            let mut answer = controller.handle(wake);
            answer.action.grant = None;
            answer
        })
    };
    let scenario = built_in("paper-addition", &["protocol=guarded", "gesture=[]"]);
    let run = run_with(&scenario, |id| (id == RobotId(5)).then(stuck));
    assert_eq!(run.violation().kind, ViolationKind::NoRecovery);
    assert!(run.warning().contains("no fault or radio change behind it"));
}
