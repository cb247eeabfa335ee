//! Programs that go wrong.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use crate::lab::{Lab, PAIR, pythons};

const ENGINES: [&str; 2] = ["--engine sim", "--engine process"];
const IMPATIENT: &str = "--set program.stall_limit=500ms";

#[test]
fn an_exception_stops_its_own_robot_and_fails_the_run() {
    let lab = Lab::new(
        "robot.set_vel(50, 50)\nrobot.delay(500)\n1.0 / robot.virtual_id()\nrobot.delay(1500)\nprint('finished')",
    );
    let variants = pythons().into_iter().chain([ENGINES[1].to_owned()]);
    for variant in variants {
        let said = lab.run(1, &variant);
        assert!(
            said.contains("usr_code.py\", line 4, in usr") && said.contains("ZeroDivisionError"),
            "{said}"
        );
        assert!(!said.contains("shim"), "{said}");
        assert_eq!(lab.summary()["violation"]["robot"], 0);
        assert_eq!(lab.printed(1), "finished\n");
        assert!(lab.last_pose(0)[0] < 0.6 * lab.last_pose(1)[0]);
    }
}

#[test]
fn a_loop_that_never_calls_the_robot_is_stopped_with_its_traceback() {
    let lab = Lab::new("robot.delay(100)\nwhile robot.id == 51:\n    try: pass\n    except: pass");
    let variants = pythons().into_iter().chain([ENGINES[1].to_owned()]);
    for variant in variants {
        let said = lab.run(1, &format!("{variant} {IMPATIENT}"));
        assert!(
            said.contains("robot 1's program failed: Traceback"),
            "{said}"
        );
        assert!(
            said.contains("in usr") && said.contains("without calling the robot"),
            "{said}"
        );
        assert_eq!(lab.summary()["programs"][0]["state"], "returned");
    }
}

#[test]
fn a_flood_of_output_is_cut_and_the_run_goes_on() {
    let lab = Lab::with_poses(
        "0,0,0,0",
        "for _ in range(30):\n    print('x' * 1000000)\n    robot.delay(1)",
    );
    assert!(
        lab.run(0, "")
            .contains("robot 0: output.txt holds only the first 10 MB")
    );
    assert_eq!(lab.printed(0).len(), 10 << 20);
}

#[test]
fn garbage_or_a_sudden_death_fails_only_that_robot() {
    for (deed, cause) in [
        (
            r#"os.write(4, b"\xff\x00 nonsense\n")"#,
            "not in the protocol",
        ),
        (
            r#"[os.write(4, b"x" * 4096) for _ in range(999)]"#,
            "not in the protocol",
        ),
        (r#"os.write(4, b"at 999999999999\n")"#, "beyond its horizon"),
        (
            r#"[os.write(4, b"stop\n" * 999) for _ in range(999)]"#,
            "without sleeping",
        ),
        ("os.kill(os.getpid(), 9)", "SIGKILL"),
        ("os._exit(7)", "exit status: 7"),
    ] {
        let lab = Lab::new(&format!(
            "import os\nif robot.id == 50:\n    {deed}\nrobot.delay(50)"
        ));
        let said = lab.run(1, "");
        assert!(said.contains(cause), "{deed}: {said}");
        assert_eq!(lab.summary()["programs"][1]["state"], "returned");
    }
}

/// The program and its own child hold a pipe open, so its end shows that both have gone.
#[test]
fn nothing_outlives_a_run_that_is_killed() {
    // A lone robot starts its own interpreter, and a pair are forks.
    let swarms = ENGINES.map(|engine| [(engine, "0,0,0,0"), (engine, PAIR)]);
    for (engine, poses) in swarms.concat() {
        let lab = Lab::with_poses(
            poses,
            r#"
import os, subprocess
while robot.id == 51:
    robot.delay()
pipe = os.open("../../../pipe", os.O_WRONLY)
subprocess.Popen(["sleep", "3600"], stdout=pipe)
os.write(pipe, b"stuck\n")
while True:
    pass"#,
        );
        assert!(
            Command::new("mkfifo")
                .arg(lab.path("pipe"))
                .status()
                .unwrap()
                .success()
        );
        let mut command = lab.command(&format!(
            "run bot --out out {engine} --set program.stall_limit=1h"
        ));
        let mut run = command
            .env("TMPDIR", lab.path(""))
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (mut pipe, mut said) = (
            BufReader::new(File::open(lab.path("pipe")).unwrap()),
            String::new(),
        );
        pipe.read_line(&mut said).unwrap();
        run.kill().unwrap();
        run.wait().unwrap();
        pipe.read_to_string(&mut said).unwrap();
        assert_eq!(said, "stuck\n");

        let temporary = || {
            let names = lab
                .path("")
                .read_dir()
                .unwrap()
                .map(|it| it.unwrap().file_name());
            names
                .filter(|name| name.to_string_lossy().starts_with("sculpt"))
                .count()
        };
        assert!(temporary() > 0);
        let mut next = lab.command("check bot");
        next.env("TMPDIR", lab.path("")).output().unwrap();
        assert_eq!(temporary(), 0);
    }
}

#[test]
fn bad_input_is_refused_before_anything_starts() {
    for (file, text, arguments, cause) in [
        (
            "usr_code.py",
            "def main(robot):\n    pass",
            "",
            "does not define usr(robot)",
        ),
        ("usr_code.py", "def usr(robot)\n    pass", "", "SyntaxError"),
        (
            "init_pose.csv",
            "0,0,0,0\n1,0,zero,0",
            "",
            "line 2: y cannot be `zero`",
        ),
        (
            "place.py",
            "def init(n, x, y, theta):\n    x[n] = 1",
            "--set program.poses=place.py --set swarm.robots=2",
            "IndexError",
        ),
        (
            "config.json",
            "{\"NUMBER_OF_ROBOTS\": 3}",
            "",
            "has 2 poses",
        ),
        (
            "config.json",
            "{\"PACKET_SUCCESS_PERC\": 70}",
            "",
            "cannot be 70",
        ),
        ("config.json", "{", "", "cannot read"),
        (
            "notes.txt",
            "",
            "--set program.python=no-such-python",
            "cannot run Python as `no-such-python`",
        ),
        (
            "notes.txt",
            "",
            "--set program.score=nothing.py",
            "there is no file",
        ),
        ("notes.txt", "", "--method movement", "unknown key `method`"),
        (
            "scenario.toml",
            "program.command = ['./nothing']",
            "",
            "no executable file",
        ),
    ] {
        let lab = Lab::new("pass");
        lab.write(&format!("bot/{file}"), text);
        let said = lab.run(2, arguments);
        assert!(said.contains(cause), "{said}");
        assert!(!lab.path("out").exists());
    }
}
