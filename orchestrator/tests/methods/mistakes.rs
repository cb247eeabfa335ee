//! A mistake in a method's code is reported with its place.

use crate::lab::{Lab, assert_says};

#[track_caller]
fn method_error(members: &[(&str, &str)], options: &str) -> String {
    let (said, summary) = Lab::with_method(members).run(1, options);
    assert_eq!(summary["violation"]["kind"], "method_error", "{said}");
    said
}

#[test]
fn an_exception_gives_its_traceback_robot_and_step_on_both_engines() {
    let lab = Lab::with_method(&[("start(self, robot)", "1 / (robot.id - 4)")]);
    let (said, summary) = lab.run(1, "");
    let violation = &summary["violation"];
    let headline = format!("FAIL in step {}", violation["step"]);
    let place = r#"File "mine.py", line 5, in start 1 / (robot.id - 4)"#;
    assert_says(
        &said,
        &[&headline, "robot 4 failed: ZeroDivisionError", place],
    );
    assert_eq!(
        violation["step"],
        summary["changes"][0]["start_step"].as_u64().unwrap() + 3
    );

    lab.expect(1, "run small.toml --method mine.py --out processes");
    let in_processes = lab.json("processes/summary.json");
    assert_eq!(in_processes["violation"], *violation);
    assert_eq!(in_processes["digest"], summary["digest"]);
    assert_says(
        &lab.expect(0, "explain out"),
        &["a mistake in the method", place],
    );
}

#[test]
fn each_misuse_of_the_robot_is_named() {
    let cases = [
        ("decide", "return 'north'", "decide returned 'north'"),
        ("start", "robot.broadcast('text')", "must be bytes, not str"),
        (
            "start",
            "robot.broadcast(bytes(5000))",
            "may have 4096 bytes",
        ),
        (
            "start",
            "robot.memory = Memory(robot.shape)",
            "a memory that ends on (0, 0)",
        ),
        ("start", "robot.memory = None", "must be a Memory"),
        (
            "start",
            "robot.resume()",
            "has not declared that the swarm holds",
        ),
        ("start", "robot.set_timer(-1)", "cannot be set for -1 s"),
        ("start", "import time; time.sleep(1)", "use robot.set_timer"),
        (
            "start",
            "import os; os._exit(7)",
            "ended with exit status: 7",
        ),
        ("start", "import sys; sys.exit()", "SystemExit"),
    ];
    for (name, body, phrase) in cases {
        let said = method_error(&[(&format!("{name}(self, robot)"), body)], "");
        assert_says(&said, &[phrase]);
    }
}

#[test]
fn broadcasts_that_multiply_are_stopped() {
    let echo = "robot.broadcast(b'')";
    let said = method_error(
        &[("start(self, robot)", echo), ("hear(self, robot, _)", echo)],
        "",
    );
    assert_says(&said, &["over 10000 in one step"]);
}

#[test]
fn an_endless_loop_is_stopped_and_found() {
    let members = [("start(self, robot)", "while True: pass")];
    let said = method_error(&members, "--set custom_method.stall_limit=2s");
    assert_says(
        &said,
        &["did not answer within 2s", r#"File "mine.py", line 5"#],
    );
}

#[test]
fn a_method_that_cannot_start_is_bad_input_and_leaves_no_folder() {
    let two = "from sculpt import Method\nclass A(Method): pass\nclass B(Method): pass";
    let cases = [
        ("def start(:", "SyntaxError"),
        (
            "import no_such_library",
            "No module named 'no_such_library'",
        ),
        (
            "def usr(robot): pass",
            "one subclass of sculpt.Method, and has 0",
        ),
        (two, "and has 2"),
    ];
    for (code, phrase) in cases {
        let lab = Lab::new();
        lab.write("mine.py", code);
        for command in ["check", "run --out out", "sweep --out out"] {
            let said = lab.expect(2, &format!("{command} small.toml --method mine.py"));
            assert_says(&said, &["cannot start the method mine.py", phrase]);
            assert!(!lab.path("out").exists());
        }
    }
}

#[test]
fn what_cannot_work_is_refused_with_its_reason() {
    let lab = Lab::new();
    let cases = [
        (
            "pass-back/method.py --protocol guarded",
            "would hide a method's mistakes",
        ),
        (
            "memory-message/method.py --set station.kind=bays --set swarm.robots=30",
            "must be known in advance",
        ),
        (
            "pass-back/method.py --set swarm.robots=2002",
            "can have 2000 robots",
        ),
        (
            "pass-back/method.py --set custom_method.python=/bin/true",
            "needs Python 3.8",
        ),
        ("missing.py", "there is no file missing.py"),
        ("small.toml", "is not executable"),
        ("pass-back", "sculpt init --from pass-back"),
        ("movment", "did you mean `movement`?"),
    ];
    for (options, phrase) in cases {
        let said = lab.expect(2, &format!("check small.toml --method {options}"));
        assert_says(&said, &[phrase]);
    }
}
