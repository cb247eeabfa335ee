//! Robots that are forked from one interpreter run as those that start their own.

use std::fs;

use crate::lab::{Lab, pythons};

const THREAD: &str = "import threading
thread = threading.Thread(target=threading.Event().wait)
thread.daemon = True
thread.start()";

/// Leaves a file if the robot is a fork.
const NOTE_FORK: &str = r#"
import os
if "--forks" in open("/proc/self/cmdline").read():
    os.mkdir("forked")"#;

/// Each draw and each reading of the clock shows how many came before it.
const DRAWS: &str = r#"
import json, os, random, time
def show():
    print((os.urandom(3), random.random(), random.Random().random(), time.time()))
show()
import helper
show()
for _ in range(2):
    print(helper.draw())
    show()
json.visitors = getattr(json, "visitors", []) + [robot.id]
print((json.visitors, os.path.basename(os.getenv("PWD")), sorted(os.listdir("/proc/self/fd"))))"#;

const HELPER: &str = "try:
    import numpy
    draw = lambda: (numpy.random.rand(), numpy.random.RandomState().rand())
except ImportError:
    draw = tuple";

/// Every interpreter runs `start_up` first. Returns how many robots were forks, and their outputs.
#[track_caller]
fn run_after(lab: &Lab, start_up: &str, arguments: &str) -> (usize, [String; 2]) {
    _ = fs::remove_dir_all(lab.path("out"));
    _ = fs::remove_dir_all(lab.path("site"));
    lab.write("site/sitecustomize.py", start_up);
    let mut run = lab.command(&format!("run bot --out out {arguments}"));
    let output = run.env("PYTHONPATH", lab.path("site")).output().unwrap();
    assert!(output.status.success(), "{arguments}: {output:?}");
    let is_fork = |robot: &u16| lab.path(&format!("out/robots/{robot}/forked")).exists();
    let forks = (0..2).filter(is_fork).count();
    (forks, [0, 1].map(|robot| lab.printed(robot)))
}

#[test]
fn a_fork_draws_and_reads_just_what_a_fresh_interpreter_does() {
    // A program that names numpy itself has it before its first line.
    for first_line in ["", "# numpy"] {
        let lab = Lab::new(&format!("{first_line}{NOTE_FORK}{DRAWS}"));
        lab.write("bot/helper.py", HELPER);
        for python in pythons() {
            let (forks, fresh) = run_after(&lab, THREAD, &format!("{python} --engine sim"));
            assert_eq!(forks, 0, "{python}");
            assert_ne!(fresh[0].lines().next(), fresh[1].lines().next());
            assert!(fresh[1].contains("([51], '1', "), "{fresh:?}");
            for engine in ["sim", "process"] {
                let forked = run_after(&lab, "", &format!("{python} --engine {engine}"));
                assert_eq!(forked, (2, fresh.clone()), "{python} on {engine}");
            }
        }
    }
}

#[test]
fn robots_start_afresh_if_python_has_opened_a_file_or_printed() {
    let lab = Lab::new(NOTE_FORK);
    for python in pythons() {
        let run = |start_up| run_after(&lab, start_up, &format!("{python} --engine sim"));
        assert_eq!(run("log = open('/dev/null')").0, 0, "{python}");
        assert_eq!(
            run("print('hello')"),
            (0, ["hello\n"; 2].map(String::from)),
            "{python}"
        );
    }
}

#[test]
fn no_library_hides_a_module_of_the_programs_own() {
    let elsewhere = "import sys\nsys.path.insert(0, __file__.replace('usr_code.py', 'lib'))";
    for (first, name, file) in [
        ("", "fractions", "bot/fractions.py"),
        ("", "socket", "bot/socket.py"),
        (elsewhere, "csv", "bot/lib/csv.py"),
    ] {
        let lab = Lab::new(&format!("{first}\nimport {name}\nprint({name}.MINE)"));
        lab.write(file, "MINE = 7");
        lab.run(0, "");
        assert_eq!(lab.printed(1), "7\n");
    }
}

#[test]
fn robots_start_afresh_if_any_of_their_code_steers_imports() {
    let lab = Lab::new(&format!("import tools.settings{NOTE_FORK}"));
    lab.write("bot/tools/__init__.py", "");
    for (code, forks) in [
        ("import os\nos.environ['NPY_PROMOTION_STATE'] = 'weak'", 0),
        ("import importlib", 0),
        ("import os.path  # The environment is left alone.", 2),
    ] {
        lab.write("bot/tools/settings.py", code);
        assert_eq!(run_after(&lab, "", "--engine sim").0, forks, "{code}");
    }
}

#[test]
fn a_run_outlasts_its_fork_server() {
    let lab = Lab::new(&format!(
        "{NOTE_FORK}\nif robot.id == 50 and os.path.exists('forked'):\n    os.kill(os.getppid(), 9)\n\
         robot.delay(100)\nprint('on')"
    ));
    let outputs = ["on\n"; 2].map(String::from);
    assert_eq!(run_after(&lab, "", "--engine sim"), (2, outputs));
}
