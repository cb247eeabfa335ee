//! Real processes, through the real binaries.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::thread;

use rustix::process::{Pid, Signal, kill_process, test_kill_process};
use tempfile::TempDir;

const SCENARIO: &str = r#"
[shape]
map = "E#"
gate = "south"

[swarm]
start = "formed"

[[gesture]]
add = [1, 1]
"#;
const ENDLESS: [&str; 2] = ["--set", "steps=100000"];

/// A `sculpt run` in a folder of its own.
struct Run {
    folder: TempDir,
    orchestrator: Option<Child>,
}

impl Run {
    fn start(arguments: &[&str]) -> Self {
        Self::start_after("true", arguments)
    }

    /// Every descendant inherits descriptor 3, a copy of the output pipe. The output therefore
    /// ends only when the last process of the run has.
    fn start_after(shell_command: &str, arguments: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("small.toml"), SCENARIO).unwrap();
        let orchestrator = Command::new("sh")
            .args(["-c", &format!(r#"{shell_command} && exec "$0" "$@" 3>&1"#)])
            .arg(env!("CARGO_BIN_EXE_sculpt"))
            .args(["run", "small.toml", "--out", "run"])
            .args(arguments)
            .current_dir(&folder)
            .env_remove("SCULPT_LOG")
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn();
        Self {
            folder,
            orchestrator: Some(orchestrator.unwrap()),
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join("run").join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn summary(&self) -> serde_json::Value {
        serde_json::from_str(&self.read("summary.json")).unwrap()
    }

    fn orchestrator(&mut self) -> &mut Child {
        self.orchestrator.as_mut().unwrap()
    }

    /// The rest of the line of `log` that has `marker`, as soon as there is one.
    fn await_log(&mut self, log: &str, marker: &str) -> String {
        loop {
            if let Some((_, rest)) = self.read(log).split_once(marker)
                && let Some((line, _)) = rest.split_once('\n')
            {
                return line.to_owned();
            }
            let ended = self.orchestrator().try_wait().unwrap();
            assert_eq!(ended, None, "{log} never said {marker:?}");
            thread::yield_now();
        }
    }

    /// Signals the writer of `log`, once the run is under way.
    fn signal(&mut self, log: &str, signal: Signal) {
        self.await_log("logs/radio.log", "running");
        self.signal_at_once(log, signal);
    }

    fn signal_at_once(&mut self, log: &str, signal: Signal) {
        let pid = self.await_log(log, "pid=").parse().unwrap();
        kill_process(Pid::from_raw(pid).unwrap(), signal).unwrap();
    }

    fn await_every_process(&mut self) -> Output {
        self.orchestrator
            .take()
            .unwrap()
            .wait_with_output()
            .unwrap()
    }

    fn expect_exit(&mut self, code: i32) -> String {
        let output = self.await_every_process();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(code), "{said}");
        said
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        if let Some(orchestrator) = &mut self.orchestrator {
            let _ = orchestrator.kill();
            let _ = orchestrator.wait();
        }
    }
}

fn moves_and_digest(engine: &str, method: &str, seed: &str) -> (String, String) {
    let mut run = Run::start(&["--engine", engine, "--method", method, "--seed", seed]);
    run.expect_exit(0);
    let digest = run.summary()["digest"].as_str().unwrap().to_owned();
    let moves = run.read("moves.csv");
    assert!(moves.lines().count() > 100, "{moves}");
    (moves, digest)
}

#[test]
fn both_engines_give_the_same_run() {
    for method in ["communication", "movement"] {
        assert_eq!(
            moves_and_digest("process", method, "7"),
            moves_and_digest("sim", method, "7")
        );
    }
}

#[test]
fn both_engines_give_the_same_reshape() {
    let [process, sim] = ["process", "sim"].map(|engine| {
        let reshape = [
            "--method=replan",
            "--set=gesture=[{become='##E'}]",
            "--set=swarm.robots=16",
        ];
        let mut run = Run::start(&[&["--engine", engine], reshape.as_slice()].concat());
        assert!(run.expect_exit(0).contains("become +2"));
        run.summary()["digest"].clone()
    });
    assert_eq!(process, sim);
}

#[test]
fn another_seed_gives_another_digest() {
    let (_, first) = moves_and_digest("process", "movement", "1");
    let (_, second) = moves_and_digest("process", "movement", "2");
    assert_ne!(first, second);
}

#[test]
fn both_engines_give_the_same_guarded_recovery() {
    let faults = r#"--set=fault=[
        {kind="blackout", step=2, steps=3, robots=[0, 1, 2]},
        {kind="freeze", step=3, after="4s", robots=[6]},
        {kind="clock-jump", step=5, robots=[9], by="-1h"},
        {kind="crash", step=7, after="4s", robots=[4]}]"#;
    let [process, sim] = ["process", "sim"].map(|engine| {
        let small = ["--set=protocol=guarded", "--set=swarm.robots=16"];
        let mut run = Run::start(&[&["--engine", engine, faults], small.as_slice()].concat());
        assert!(run.expect_exit(0).contains("recovered"));
        run.summary()["digest"].clone()
    });
    assert_eq!(process, sim);
}

#[test]
fn both_engines_give_the_same_run_under_every_fault() {
    let faults = r#"--set=fault=[
        {kind="blackout", step=2, steps=1, robots=[0, 1]},
        {kind="partition", step=2, robots=[2, 3], one_way=true},
        {kind="clock-jump", step=2, robots=[9], by="100ms"},
        {kind="crash", step=3, after="1s", robots=[20]},
        {kind="freeze", step=4, after="4s", robots=[6]}]"#;
    let [process, sim] = ["process", "sim"].map(|engine| {
        let mut run = Run::start(&["--engine", engine, "--set=gesture.1.step=9", faults]);
        run.expect_exit(1);
        assert_eq!(run.read("events.jsonl").matches(r#""fault""#).count(), 5);
        (run.summary()["digest"].clone(), run.read("events.jsonl"))
    });
    assert_eq!(process, sim);
}

#[test]
fn a_planned_crash_really_ends_the_process() {
    // The spare, whose loss the swarm survives.
    let crash = r#"--set=fault=[{kind="crash", step=2, robots=[34]}]"#;
    let mut run = Run::start(&["--set=swarm.robots=35", "--set=steps=100000", crash]);
    run.await_log("logs/radio.log", "Crash");
    let is_alive = [33, 34].map(|robot| {
        let pid = run.await_log(&format!("logs/robot-{robot}.log"), "pid=");
        test_kill_process(Pid::from_raw(pid.parse().unwrap()).unwrap()).is_ok()
    });
    assert_eq!(is_alive, [true, false]);
}

#[test]
fn ctrl_c_writes_what_there_is() {
    let mut run = Run::start(&ENDLESS);
    run.await_log("logs/radio.log", "Show");
    kill_process(Pid::from_child(run.orchestrator()), Signal::INT).unwrap();
    run.expect_exit(3);
    assert_eq!(run.summary()["interrupted"], true);
    assert!(run.read("moves.csv").contains("\n1,0,"));
}

#[test]
fn the_wall_clock_reports_what_the_host_added() {
    // One step, with seconds of slack in it.
    let mut run = Run::start(&[
        "--clock=wall",
        "--set=gesture=[]",
        "--set=steps=1",
        "--set=swarm.step=24s",
        "--set=timing.warm_up=1s",
        "--set=clock.offset=0",
        "--set=clock.sync=false",
        "--set=radio.jitter=0",
    ]);
    run.expect_exit(0);
    let summary = run.summary();
    assert_eq!(summary["path"]["drives"], 30);
    assert!(summary["host"]["wake_lateness_max_ms"].as_f64() > Some(0.0));
    assert!(summary["radio"]["achieved_latency_ms"].as_f64() > Some(20.0));
}

#[test]
fn an_impossible_speed_blames_the_host() {
    let mut run = Run::start(&["--clock=wall", "--speed=1000000"]);
    let said = run.expect_exit(3);
    assert!(said.contains("Try --speed"), "{said}");
    assert!(run.summary()["violation"].is_null());
}

#[test]
fn a_lost_process_ends_the_run_with_its_name_and_log() {
    for (log, name, logged) in [
        ("logs/robot-5.log", "lost robot 5", "robot=5"),
        ("logs/radio.log", "lost the relay", "listening"),
    ] {
        let mut run = Run::start(&ENDLESS);
        run.signal(log, Signal::KILL);
        let said = run.expect_exit(3);
        for expected in [name, log, logged] {
            assert!(said.contains(expected), "no {expected:?} in: {said}");
        }
    }
}

#[test]
fn a_hung_process_ends_the_run_with_its_name() {
    // Side by side, since each takes the watchdog's full patience.
    let mut runs = [
        ("virtual", "logs/robot-5.log", "lost robot 5: no answer"),
        ("wall", "logs/robot-5.log", "lost robot 5: no answer"),
        ("virtual", "logs/radio.log", "lost the relay: no answer"),
    ]
    .map(|(clock, log, expected)| {
        let mut run = Run::start(&["--set=steps=100000", "--clock", clock]);
        run.signal(log, Signal::STOP);
        (run, expected)
    });
    for (run, expected) in &mut runs {
        let said = run.expect_exit(3);
        assert!(said.contains(*expected), "{said}");
    }
}

#[test]
fn a_loss_while_robots_join_names_the_process_at_fault() {
    for (log, signal, expected) in [
        ("logs/radio.log", Signal::STOP, "lost the relay: no answer"),
        ("logs/robot-0.log", Signal::KILL, "lost robot 0: it ended"),
    ] {
        let mut run = Run::start(&["--set=steps=100000", "--set=swarm.robots=100"]);
        run.await_log("logs/robot-0.log", "pid=");
        run.signal_at_once(log, signal);
        let said = run.expect_exit(3);
        assert!(said.contains(expected), "{said}");
    }
}

#[test]
fn nothing_outlives_a_killed_orchestrator() {
    let mut run = Run::start(&ENDLESS);
    run.await_log("logs/radio.log", "running");
    run.orchestrator().kill().unwrap();
    run.await_every_process();
    for log in ["logs/radio.log", "logs/robot-0.log"] {
        assert!(
            run.read(log).contains("the parent process has gone"),
            "{log}"
        );
    }
}

#[test]
fn a_low_limit_on_open_files_is_reported_before_spawning() {
    let mut run = Run::start_after("ulimit -n 32", &[]);
    let said = run.expect_exit(3);
    assert!(said.contains("ulimit -n"), "{said}");
    assert!(!run.path("logs/radio.log").exists());
}

#[test]
fn the_swarms_of_a_sweep_share_the_limit_on_open_files() {
    // Each is enough for one swarm. The soft one can be raised, and under the hard one they queue.
    for limit in ["-Sn 80", "-n 80"] {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("small.toml"), SCENARIO).unwrap();
        let sweep = "sweep small.toml --set gesture=[] --set steps=2 --seeds 4 --jobs 4";
        let output = Command::new("sh")
            .args([
                "-fc",
                &format!(r#"ulimit {limit} && exec "$0" {sweep} --engine process"#),
            ])
            .arg(env!("CARGO_BIN_EXE_sculpt"))
            .current_dir(&folder)
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success() && !said.contains("ERROR"),
            "{limit}: {said}"
        );
    }
}

#[test]
fn issued_credentials_are_private_and_fit_only_their_own_program() {
    let folder = TempDir::new().unwrap();
    let run = |program, arguments: &[&str]| {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(&folder)
            .output()
            .unwrap()
    };
    let radio = env!("CARGO_BIN_EXE_sculpt-radio");
    assert_eq!(run(radio, &["--issue", "keys"]).status.code(), Some(0));
    let key = fs::metadata(folder.path().join("keys/radio.key")).unwrap();
    assert_eq!(key.permissions().mode() & 0o777, 0o600);
    assert_eq!(run(radio, &["--issue", "keys"]).status.code(), Some(2));

    let refused = run(radio, &["--credentials", "keys/robot.key"]);
    assert_eq!(refused.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("meant for another program"));
}
