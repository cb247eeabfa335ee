//! A run that passes says so if nothing worked, and names the setting that would help.

use crate::lab::Lab;

const TALKER: &str =
    "while True:\n    robot.set_vel(9, 9)\n    robot.send_msg('a')\n    robot.delay(100)";

#[track_caller]
fn warning(lab: &Lab, arguments: &str) -> String {
    lab.run(0, &format!("--set duration=1s {arguments}"));
    let summary = lab.summary();
    summary["warning"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn a_run_in_which_nothing_was_heard_says_why() {
    let lab = Lab::new(TALKER);
    assert_eq!(warning(&lab, ""), "");
    for (setting, cause) in [
        ("radio.max_frame_bytes=32", "program.pad_messages"),
        ("radio.range_m=0.1", "radio.range_m"),
        ("radio.loss=1", "`random`"),
    ] {
        let said = warning(&lab, &format!("--set {setting}"));
        assert!(said.contains(" ever ") && said.contains(cause), "{said}");
    }
}

#[test]
fn a_run_in_which_no_robot_moved_says_so_unless_none_can() {
    let lab = Lab::new("robot.delay(100)");
    assert!(warning(&lab, "").starts_with("no robot moved"));
    assert_eq!(warning(&lab, "--set swarm.most_units=0"), "");
}

#[test]
fn a_program_that_expects_a_pose_every_time_is_told_of_the_setting() {
    let simulator = "--set program.profile=simulator";
    let always = format!("{simulator} --set pose.always_ready=true");
    let crashes = Lab::new("while True:\n    robot.set_vel(9, robot.get_pose()[0])");
    assert!(crashes.run(1, simulator).contains("pose.always_ready"));
    assert_eq!(warning(&crashes, &always), "");

    let stands = Lab::new(
        "while True:\n    if robot.get_pose() and robot.get_pose():\n        robot.set_vel(9, 9)",
    );
    assert!(warning(&stands, simulator).contains("pose.always_ready"));
    assert_eq!(warning(&stands, &always), "");
}

#[test]
fn a_robot_may_be_parked_in_an_empty_loop_if_the_scenario_says_so() {
    let lab = Lab::new(&format!("while robot.id == 51:\n    pass\n{TALKER}"));
    let impatient = "--set program.stall_limit=2s --set duration=1s";
    assert!(lab.run(1, impatient).contains("program.may_idle"));
    let digests = ["sim", "process"].map(|engine| {
        let said = lab.run(
            0,
            &format!("{impatient} --set program.may_idle=true --engine {engine}"),
        );
        assert!(said.contains("robot 1: it made no call"), "{said}");
        assert!(lab.last_pose(0)[0] > 0.01);
        lab.summary()["digest"].clone()
    });
    assert_eq!(digests[0], digests[1]);
}

#[test]
fn lines_of_a_score_script_that_are_no_scores_are_not_passed_over() {
    let lab = Lab::new(TALKER);
    lab.write(
        "bot/score.py",
        "print('mean gap: 0.5\\ngap: 0.5 m\\nlaps: 2')",
    );
    let said = warning(&lab, "--set program.score=score.py");
    assert!(said.starts_with("2 of the score script's lines"), "{said}");
    assert_eq!(lab.summary()["score"], serde_json::json!({ "laps": 2.0 }));
}

#[test]
fn the_time_to_start_the_programs_is_shown() {
    let lab = Lab::new(TALKER);
    assert!(lab.run(0, "--set duration=1s").contains(" s to start"));
    assert!(lab.summary()["startup_seconds"].as_f64().unwrap() > 0.0);
}
