//! Real processes, through the real binaries.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::thread;

use rustix::process::{Pid, Signal, kill_process};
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
    let summary: serde_json::Value = serde_json::from_str(&run.read("summary.json")).unwrap();
    let digest = summary["digest"].as_str().unwrap().to_owned();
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
fn another_seed_gives_another_digest() {
    let (_, first) = moves_and_digest("process", "movement", "1");
    let (_, second) = moves_and_digest("process", "movement", "2");
    assert_ne!(first, second);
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
        ("logs/robot-5.log", "lost robot 5: no answer"),
        ("logs/radio.log", "lost the relay: no answer"),
    ]
    .map(|(log, expected)| {
        let mut run = Run::start(&ENDLESS);
        run.signal(log, Signal::STOP);
        (run, expected)
    });
    for (run, expected) in &mut runs {
        let said = run.expect_exit(3);
        assert!(said.contains(*expected), "{said}");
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
