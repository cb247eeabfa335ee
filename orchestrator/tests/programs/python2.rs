//! Python 2 source does on any interpreter what it does on 2.7.

use std::env;
use std::os::unix::fs::symlink;

use crate::lab::{Lab, interpreters_that_run, pythons, pythons_that_run};

#[test]
fn each_form_of_python_2_is_understood_when_it_is_the_only_one() {
    for (body, printed) in [
        ("print >>sys.stdout, 'a', 7 / 2", "a 3\n"),
        ("print ('robot %d') % 4", "robot 4\n"),
        (
            "print ('a'), 'b'\nprint 1e-5 / 3,",
            "a b\n3.33333333333e-06",
        ),
        (
            "try: {}[1]\nexcept KeyError, error: print(len(error.args) / 2)",
            "0\n",
        ),
        (
            "file = open('log', 'wb', 0)\nfile.write('hi')\nprint(open('log').read())",
            "hi\n",
        ),
        ("print(`10L` != '' and 010 <> 8)", "False\n"),
        (
            "open('log', 'a', 0).write('hi')\nprint(open('log').read())",
            "hi\n",
        ),
    ] {
        let lab = Lab::with_poses("0,0,0,0", &format!("import sys\n{body}"));
        for python in pythons() {
            lab.run(0, &python);
            assert_eq!(lab.printed(0), printed, "{body}, {python}");
        }
    }
}

#[test]
fn numpys_whole_numbers_divide_as_on_python_2() {
    let lab = Lab::new(
        "import numpy as np\nprint np.sum([3, 4]) / 2, np.array([7, 9]) / 2, (np.ones(1, 'f4') / 2).dtype",
    );
    for python in pythons_that_run("import numpy") {
        lab.run(0, &python);
        assert_eq!(lab.printed(0), "3 [3 4] float32\n");
    }
}

#[test]
fn python_2_source_gets_a_real_python_2_if_there_is_one() {
    let lab = Lab::new("print round(2.5)");
    lab.write("bin/empty", "");
    for python in interpreters_that_run("assert str is bytes").iter().take(1) {
        symlink(python, lab.path("bin/python2.7")).unwrap();
        let path = format!(
            "{}:{}",
            lab.path("bin").display(),
            env::var("PATH").unwrap()
        );
        let mut run = lab.command("run bot --engine sim --out out");
        assert!(run.env("PATH", path).output().unwrap().status.success());
        assert_eq!(lab.printed(0), "3.0\n");
    }
    for python in pythons_that_run("assert str is not bytes") {
        assert!(lab.run(0, &python).contains("is translated for Python 3"));
    }
}

#[test]
fn check_finds_what_only_python_3_has() {
    for (line, cause) in [
        ("x = 1_000", "`_` in a number"),
        ("x = min([], default=0)", "`min` with a default"),
        ("import queue", "`queue`"),
        ("x = int.from_bytes(b'a', 'big')", "`int.from_bytes`"),
    ] {
        let said = Lab::new(line).expect(0, "check bot");
        assert!(said.contains(&format!("line 2 uses {cause}")), "{said}");
    }
}
