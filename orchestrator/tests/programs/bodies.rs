//! Wheels, starts, walls and contact.

use crate::lab::{EXACT, Lab, assert_near};

const SIMULATOR: &str = "--set program.profile=simulator";

#[test]
fn the_testbeds_motors_stop_after_a_second_and_the_simulators_do_not() {
    let lab = Lab::new("robot.set_vel(500, 500)\nrobot.delay(3000)");
    lab.run(0, EXACT);
    assert_near(lab.last_pose(0)[0], 50.0 * 0.00135, 1e-6);
    lab.run(0, &format!("{EXACT} {SIMULATOR}"));
    assert_near(lab.last_pose(0)[0], 3.001 * 100.0 * 0.001696, 1e-6);
}

#[test]
fn unequal_wheels_drive_an_arc() {
    let lab = Lab::new("robot.set_vel(20, 60)\nrobot.delay(9000)");
    lab.run(0, &format!("{SIMULATOR} --set duration=3s"));
    let (radius, turn) = (0.08, 3.0 * 40.0 * 0.001696 / 0.08);
    let expected = [
        radius * f64::sin(turn),
        radius * (1.0 - f64::cos(turn)),
        turn,
    ];
    for (actual, expected) in lab.last_pose(0).into_iter().zip(expected) {
        assert_near(actual, expected, 1e-6);
    }
}

/// Eight robots abreast, facing east.
fn abreast(program: &str) -> Lab {
    let poses = String::from_iter((0..8).map(|id| format!("{id},0,{},0\n", f64::from(id) * 0.3)));
    Lab::with_poses(&poses, program)
}

#[test]
fn robots_differ_in_speed_within_the_spread() {
    let lab = abreast("robot.set_vel(50, 50)\nrobot.delay(2000)");
    lab.run(0, "--set swarm.speed_spread=20%");
    let factors = (0..8).map(|robot| lab.last_pose(robot)[0] / (50.0 * 0.00135));
    let (least, most) = factors.fold((9.0, 0.0), |(a, b), it| (it.min(a), it.max(b)));
    assert!(
        least >= 0.8 && most <= 1.2 && most - least > 0.1,
        "{least} to {most}"
    );
}

#[test]
fn imbalanced_wheels_veer_either_way_at_the_same_mean_speed() {
    let lab = abreast("robot.set_vel(50, 50)\nrobot.delay(2000)");
    lab.run(0, &format!("{EXACT} --set swarm.wheel_imbalance=20%"));
    let (summary, length_m) = (lab.summary(), 50.0 * 0.00135);
    // The turn is (right - left) over the wheelbase, and (right + left) is twice the length.
    let imbalances = (0..8).map(|robot| lab.last_pose(robot)[2] * 0.08 / (2.0 * length_m));
    let (least, most) = imbalances.fold((9.0, -9.0), |(a, b), it| (it.min(a), it.max(b)));
    assert!((-0.2..-0.05).contains(&least), "{least}");
    assert!((0.05..0.2).contains(&most), "{most}");
    for program in summary["programs"].as_array().unwrap() {
        assert_near(program["distance_m"].as_f64().unwrap(), length_m, 1e-5);
    }
}

#[test]
fn late_robots_have_mail_and_their_clocks_count_from_their_own_start() {
    let lab = abreast(
        "start = robot.get_clock()\nrobot.delay(3000)\nrobot.send_msg('here')\nprint('%.3f %d' % (start, len(robot.recv_msg())))",
    );
    let run = |arguments: &str| {
        lab.run(0, &format!("{EXACT} {arguments}"));
        let programs = lab.summary()["programs"].clone();
        let ended_s = |robot: u16| programs[usize::from(robot)]["ended_s"].as_f64().unwrap();
        Vec::from_iter((0..8).map(|robot| (ended_s(robot), lab.printed(robot))))
    };
    let together = run("");
    assert!(together.iter().all(|(_, said)| said == "0.000 0\n"));

    let apart = run("--set swarm.start_spread=300ms");
    for (ended_s, said) in &apart {
        assert!((0.0..0.3).contains(&(ended_s - together[0].0)), "{ended_s}");
        // A message takes 20 ms, and a robot looks one call after it has sent its own.
        let earlier = apart.iter().filter(|(other, _)| other + 0.019 <= *ended_s);
        assert_eq!(*said, format!("0.000 {}\n", earlier.count()));
    }
    assert!(
        apart
            .iter()
            .any(|(_, said)| said == "0.000 5\n" || said == "0.000 7\n")
    );
    assert_eq!(
        run("--set swarm.start_spread=300ms --engine process"),
        apart
    );
}

#[test]
fn a_stopping_error_is_refused_as_a_key_of_the_built_in_robots() {
    let said = Lab::new("pass").run(2, "--set swarm.position_error_m=0.005");
    assert!(said.contains("it is for the built-in robots"), "{said}");
}

#[test]
fn a_body_blocks_another_and_one_push_counts_once() {
    let lab = Lab::with_poses(
        "0,0,0,0\n1,0.3,0,0\n",
        "if robot.id == 1:\n    return\nfor speed in (100, -100, 100):\n    robot.set_vel(speed, speed)\n    robot.delay(2000 if speed > 0 else 500)",
    );
    lab.run(0, SIMULATOR);
    assert_near(lab.last_pose(0)[0], 0.179, 0.001);
    assert_eq!(lab.last_pose(1), [0.3, 0.0, 0.0]);
    let contact = &lab.summary()["contact"];
    assert_eq!(contact["contacts"], 2);
    assert_near(
        contact["blocked_s"].as_f64().unwrap(),
        3.5 - 0.18 / 0.1696,
        0.03,
    );
    assert!(contact["closest_approach_m"].as_f64() >= Some(0.12));
}

#[test]
fn a_wall_stops_a_robot_and_the_testbeds_edge_fails_the_run() {
    let lab = Lab::with_poses(
        "0,0.9,0,0\n",
        "while True:\n    robot.set_vel(50, 50)\n    robot.delay()",
    );
    lab.run(0, "--set floor.walls=true --set duration=5s");
    assert_near(lab.last_pose(0)[0], 1.0 - 0.055, 1e-9);
    assert_eq!(lab.summary()["contact"]["wall_contacts"], 1);

    assert!(lab.run(1, EXACT).contains("robot 0 left the field"));
    let time_s = lab.summary()["violation"]["time_s"].as_f64().unwrap();
    assert_near(time_s, 0.1 / 0.0675, 0.011);
}
