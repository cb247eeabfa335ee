//! Libraries work in a program as they do outside one, but by the robot's clock and seed.

use std::process::Command;

use crate::lab::{Lab, interpreters_that_run, pythons, pythons_that_run};

#[test]
fn every_clock_is_the_robots_and_dates_are_the_real_classes() {
    let lab = Lab::with_source(
        r#"
import copy, logging, pickle, time
from datetime import date, datetime
logging.basicConfig(filename="log.txt", level=logging.INFO, format="%(asctime)s %(message)s")
def usr(robot):
    robot.delay(2500)
    now = datetime.now()
    assert type(now) is datetime and type(now).__module__ == "datetime"
    assert pickle.loads(pickle.dumps(now)) == copy.deepcopy(now) == now
    print("%s|%s|%s" % (now.strftime("%F %T"), date.today(), time.asctime()))
    logging.info("hello")"#,
    );
    for python in pythons() {
        lab.run(0, &python);
        assert_eq!(
            lab.printed(0),
            "2024-01-01 00:00:02|2024-01-01|Mon Jan  1 00:00:02 2024\n"
        );
        let log = lab.read("out/robots/0/log.txt");
        assert!(log.starts_with("2024-01-01 00:00:02,") && log.ends_with(" hello\n"));
    }
}

#[test]
fn pandas_works() {
    let lab = Lab::with_source(
        r#"
import pandas
def usr(robot):
    print("%d %s" % (pandas.DataFrame({"a": [1, 2]}).sum().a, pandas.Timestamp.now().date()))"#,
    );
    for python in pythons_that_run("import pandas") {
        lab.run(0, &python);
        assert_eq!(lab.printed(0), "3 2024-01-01\n");
    }
}

#[test]
fn division_gives_what_the_interpreter_itself_gives() {
    let lab = Lab::with_source(
        r#"
import fractions, numpy
class Box(object):
    items = numpy.ones(2, numpy.float32)
def usr(robot):
    alias = Box.items
    Box.items /= 3
    alias[0] /= 2
    whole = numpy.arange(3, dtype=numpy.int8)
    for value in [Box.items, alias / 3, whole / 2, 7 / numpy.int64(2), 6 / 3, fractions.Fraction(1) / 3]:
        print("%r %r" % (type(value), value))
if __name__ == "__main__":
    usr(None)"#,
    );
    for python in interpreters_that_run("import numpy") {
        let mut alone = Command::new(&python);
        let alone = alone.arg(lab.path("bot/usr_code.py")).output().unwrap();
        lab.run(0, &format!("--set program.python={python}"));
        assert!(lab.printed(0).contains("float32"));
        assert_eq!(lab.printed(0).as_bytes(), alone.stdout);
    }
}

#[test]
fn numpy_repeats_when_it_is_left_to_seed_itself() {
    let lab = Lab::new(
        "import numpy\nnumpy.random.seed()\nprint((numpy.random.rand(), numpy.random.RandomState().rand()))",
    );
    for python in pythons_that_run("import numpy") {
        let [first, again] = [(); 2].map(|()| {
            lab.run(0, &python);
            lab.printed(0)
        });
        assert_eq!(first, again);
        assert_ne!(first, lab.printed(1));
    }
}

#[test]
fn every_reader_finds_a_file_beside_the_program() {
    let lab = Lab::new(
        r#"
import codecs, io, os, subprocess
assert os.path.exists("goal.txt") and "goal.txt" in os.listdir(".")
files = [open("goal.txt"), open("goal.txt", "rU"), io.open("goal.txt"), codecs.open("maps/a.txt")]
print(" ".join(file.read() for file in files) + subprocess.check_output(["cat", "goal.txt"]).decode())
open("goal.txt", "a").write("!")"#,
    );
    lab.write("bot/goal.txt", "7");
    lab.write("bot/maps/a.txt", "8");
    for python in pythons() {
        for engine in ["sim", "process"] {
            lab.run(0, &format!("{python} --engine {engine}"));
            assert_eq!([0, 1].map(|robot| lab.printed(robot)), ["7 7 7 87\n"; 2]);
            assert_eq!(lab.read("out/robots/1/goal.txt"), "!");
            assert!(!lab.path("out/robots/1/maps").exists());
        }
    }
    assert_eq!(lab.read("bot/goal.txt"), "7");
}

#[test]
fn a_pool_of_processes_works_and_ends() {
    let lab = Lab::with_source(
        r#"
import multiprocessing
def usr(robot):
    with multiprocessing.Pool(2) as pool:
        print(pool.map(abs, [-1, -2]))
    robot.delay(500)"#,
    );
    for python in pythons_that_run("import sys; assert sys.version_info[0] > 2") {
        lab.run(0, &format!("{python} --set program.stall_limit=1h"));
        assert_eq!(lab.printed(0), "[1, 2]\n");
    }
}

/// The library blocks for longer than the limit, as it would on a busy computer.
#[test]
fn loading_a_library_is_no_stall_but_the_programs_own_module_can_stall() {
    let lab = Lab::with_poses("0,0,0,0", "robot.delay(10)\nimport slow");
    lab.write(
        "site/slow.py",
        "import select\nselect.select([], [], [], 3)",
    );
    let mut run = lab.command("run bot --engine sim --out first --set program.stall_limit=2s");
    let output = run.env("PYTHONPATH", lab.path("site")).output().unwrap();
    assert!(output.status.success(), "{output:?}");

    lab.write("bot/slow.py", "while True:\n    pass");
    let said = lab.run(1, "--set program.stall_limit=500ms");
    assert!(said.contains("without calling the robot"), "{said}");
}

#[test]
fn each_robot_has_its_own_copy_of_a_large_file_and_of_one_that_settings_name() {
    let lab = Lab::new(
        r#"
import io, os
name = open("robot.ini").read().split()[-1]
robot.delay(100 * robot.virtual_id())
print(os.path.getsize(name))
io.open(name, "wb").write(b"x")"#,
    );
    lab.write("bot/robot.ini", "[files]\ntable = q.bin");
    lab.write("bot/q.bin", vec![0; 2_000_000]);
    lab.run(0, "");
    assert_eq!([0, 1].map(|robot| lab.printed(robot)), ["2000000\n"; 2]);
    assert_eq!(lab.read("out/robots/0/q.bin"), "x");
}

#[test]
fn protocols_and_dataclasses_keep_their_own_rules() {
    let lab = Lab::with_source(
        r#"
from dataclasses import dataclass
from typing import Protocol, runtime_checkable
@runtime_checkable
class Moves(Protocol):
    def go(self): ...
@dataclass
class Cart:
    def go(self): ...
class Point:
    x: int
Point = dataclass(frozen=True)(Point)
def usr(robot):
    print(isinstance(Cart(), Moves), len({Point(1), Point(1)}))"#,
    );
    for python in pythons_that_run("from typing import Protocol") {
        lab.run(0, &python);
        assert_eq!(lab.printed(0), "True 1\n");
    }
}
