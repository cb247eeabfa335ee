//! Coachbot folders as people have them.

use std::fs;

use crate::lab::{Lab, pythons};

#[test]
fn old_course_code_runs_on_python_3() {
    let lab = Lab::new("pass");
    fs::remove_file(lab.path("bot/init_pose.csv")).unwrap();
    lab.write(
        "bot/coachswarm.conf",
        r#"{"Swarm_Size": 4, "Com_Range": 0.7}"#,
    );
    lab.write(
        "bot/init_pose.py",
        "def init(n, x, y, theta):\n\tfor i in range(n):\n\t\tx[i], y[i] = i % 2, (i / 2) * 0.5\n",
    );
    lab.write(
        "bot/usr_code.py",
        "def usr(robot):\n\tfor i in xrange(1): print 7 / 2, # half\n        try:\n\t\t1 / 0\n\texcept ZeroDivisionError, error:\n\t\tprint 7 / 2.0\n",
    );
    for python in pythons() {
        lab.run(0, &python);
        assert_eq!(
            Vec::from_iter(lab.printed(0).split_whitespace()),
            ["3", "3.5"]
        );
        assert_eq!(
            lab.read("out/start_poses.csv"),
            "0,0,0,0\n1,1,0,0\n2,0,0.5,0\n3,1,0.5,0\n"
        );
    }
}

#[test]
fn a_program_finds_its_neighbours_and_only_those_are_copied() {
    let lab = Lab::new(
        "import helper\nhelper.calls += 1\nprint('%d %s' % (helper.calls, open('data.txt').read()))",
    );
    lab.write("bot/helper.py", "calls = 0");
    lab.write("bot/data.txt", "data");
    lab.write("bot/email.txt", "private");
    lab.run(0, "");
    assert_eq!([0, 1].map(|robot| lab.printed(robot)), ["1 data\n"; 2]);
    let count = |folder| lab.path(folder).read_dir().unwrap().count();
    assert_eq!((count("bot"), count("out/program")), (5, 3));
    assert!(!lab.path("out/program/email.txt").exists());
}

#[test]
fn check_says_what_would_fail_on_the_testbed() {
    assert!(
        !Lab::new("print('fine')")
            .expect(0, "check bot")
            .contains("WARNING")
    );
    let lab = Lab::with_poses(
        "0,0,0,0\n1,0.2,0,0\n2,1.5,0,0\n",
        "print(f'{robot.virtual_id}')\nrobot.stop_sim()",
    );
    let said = lab.expect(0, "check bot/usr_code.py");
    for warning in [
        "line 2 uses an f-string",
        "`robot.virtual_id` as a number",
        "line 3 uses `robot.stop_sim`",
        "robots 0 and 1 start too close",
        "robot 2 starts off the field",
    ] {
        assert!(said.contains(warning), "{said}");
    }
}

#[test]
fn division_that_differs_from_the_testbeds_is_not_passed_over() {
    let lab = Lab::new("print(7.0 / 2)\nprint(7 / 2)");
    assert!(
        lab.run(0, "")
            .contains("robot 0 and 1 more: line 3 divides whole numbers")
    );
    assert_eq!(lab.printed(0), "3.5\n3.5\n");
    assert!(
        !lab.run(
            0,
            "--set program.python2_division=true --set swarm.most_units=0"
        )
        .contains("WARNING")
    );
    assert_eq!(lab.printed(0), "3.5\n3\n");
}

const PLACES: &str = "def init(n, x, y, theta, ids):\n    for i in range(n):\n        x[i] = i * float(open('gap.txt').read())\n        ids[i] = i";

fn settings(robots: u8) -> String {
    format!(r#"{{"NUMBER_OF_ROBOTS": {robots}, "COMM_RANGE": 5, "SIM_TIME": 1}}"#)
}

#[test]
fn a_program_gets_its_own_settings_whatever_they_are_called() {
    let lab = Lab::new("pass");
    fs::remove_file(lab.path("bot/init_pose.csv")).unwrap();
    lab.write("bot/gap.txt", "0.5");
    lab.write("bot/init_pose_pair.py", PLACES);
    lab.write("bot/config_pair.json", settings(2));
    assert!(lab.run(0, "").contains("settings are from"));
    assert_eq!(lab.read("out/start_poses.csv"), "0,0,0,0\n1,0.5,0,0\n");

    lab.write("bot/config_more.json", settings(4));
    assert!(lab.run(2, "").contains("program.settings"));
    let said = lab.run(0, "--set swarm.robots=1");
    assert!(
        said.contains("no settings are read") && said.contains("config_more.json"),
        "{said}"
    );
    assert!(
        lab.run(0, "--set program.settings=config_more.json")
            .contains("4 robots")
    );

    lab.write("bot/config.json", settings(5));
    lab.write("bot/three.json", settings(3));
    lab.write(
        "bot/batch.json",
        r#"{"NUM_RUNS": 1, "DEFAULT_USER": "usr_code.py", "DEFAULT_CONFIG": "three.json", "DEFAULT_INIT": "init_pose_pair.py"}"#,
    );
    assert!(lab.run(0, "").contains("3 robots"));
}

#[test]
fn the_simulators_own_paths_lead_to_a_programs_files() {
    let lab = Lab::new("pass");
    lab.write(
        "pkg/user/usr_code.py",
        "def usr(robot):\n    print(open('user/pace.txt').read())",
    );
    lab.write("pkg/user/pace.txt", "12");
    lab.expect(
        0,
        "run pkg/user --set swarm.robots=1 --engine sim --out first",
    );
    fs::remove_dir_all(lab.path("pkg")).unwrap();
    lab.expect(0, "run first/scenario.toml --engine sim --out out");
    assert_eq!(lab.printed(0), "12\n");
}

#[test]
fn headings_that_look_like_degrees_are_warned_of() {
    let said = Lab::with_poses("0,0,0,90", "pass").expect(0, "check bot");
    assert!(said.contains("robot 0 has the heading 90"), "{said}");
}
