//! The three programs, started separately and in any order, as containers are.

mod common;

use std::io::{BufRead, BufReader};
use std::net::UdpSocket;
use std::process::{Child, Command, Stdio};

use common::Desk;
use rustix::process::{Pid, Signal, kill_process};

const SCENARIO: &str = "shape.map = 'E'\nswarm.robots = 6\nsteps = 6";

struct Site {
    desk: Desk,
    relay: String,
    members: Vec<Child>,
}

impl Site {
    fn new() -> Self {
        let desk = Desk::new();
        desk.write("small.toml", SCENARIO);
        let free = UdpSocket::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap();
        Self {
            desk,
            relay: free.to_string(),
            members: Vec::new(),
        }
    }

    fn start(&mut self, program: &str, arguments: &str) {
        let mut command = Command::new(program);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.desk.path(""));
        self.members.push(
            command
                .stdout(Stdio::null())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        );
    }

    /// Robots first, so that they have to wait.
    fn start_swarm(&mut self, robots: usize) {
        self.start_swarm_with(robots, "");
    }

    fn start_swarm_with(&mut self, robots: usize, relay_options: &str) {
        for _ in 0..robots {
            let arguments = format!("--relay {} --credentials robot.key", self.relay);
            self.start(env!("CARGO_BIN_EXE_sculpt-robot"), &arguments);
        }
        let arguments = format!(
            "--listen {} --hand-out robot.key orchestrator.key {relay_options}",
            self.relay
        );
        self.start(env!("CARGO_BIN_EXE_sculpt-radio"), &arguments);
    }

    fn await_key(&mut self) {
        while !self.desk.path("orchestrator.key").exists() {
            assert_eq!(self.members.last_mut().unwrap().try_wait().unwrap(), None);
            std::thread::yield_now();
        }
    }

    /// Waits for the relay and robots to fail, and returns what each said.
    fn last_words(&mut self) -> Vec<String> {
        let last_words = |member: Child| {
            let output = member.wait_with_output().unwrap();
            let said = String::from_utf8(output.stderr).unwrap();
            assert_eq!(output.status.code(), Some(3), "{said}");
            said
        };
        self.members.drain(..).map(last_words).collect()
    }

    fn run(&self, more: &str) -> String {
        format!(
            "run small.toml --relay {} --credentials orchestrator.key {more}",
            self.relay
        )
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        for member in &mut self.members {
            _ = member.kill();
            _ = member.wait();
        }
    }
}

#[test]
fn two_runs_in_one_place_match_the_sim_engine_and_leave_nothing_running() {
    let mut site = Site::new();
    site.desk.expect(0, "run small.toml --engine sim --out sim");
    for run in ["first", "second"] {
        site.start_swarm(6);
        site.desk.expect(0, &site.run(&format!("--out {run}")));
        assert_eq!(
            site.desk.read(&format!("{run}/moves.csv")),
            site.desk.read("sim/moves.csv")
        );
        for mut member in site.members.drain(..) {
            assert!(member.wait().unwrap().success());
        }
    }
}

#[test]
fn too_few_robots_are_counted() {
    let mut site = Site::new();
    site.start_swarm(0);
    site.await_key();
    let said = site.desk.expect(3, &site.run("--wait 3s"));
    assert!(
        said.contains("the scenario has 6, but only 0 joined"),
        "{said}"
    );
}

#[test]
fn a_relay_that_hangs_is_not_taken_for_too_few_robots() {
    let mut site = Site::new();
    site.start_swarm_with(1, "--log debug");
    site.await_key();
    let run = site.run("--wait 10s");
    let relay = site.members.last_mut().unwrap();
    let (pid, log) = (Pid::from_child(relay), relay.stderr.take().unwrap());
    // Ends with the relay, which the site kills.
    std::thread::spawn(move || {
        let lines = BufReader::new(log).lines().map_while(Result::ok);
        for _ in lines.filter(|line| line.contains("joined")) {
            kill_process(pid, Signal::STOP).unwrap();
        }
    });
    let said = site.desk.expect(3, &run);
    assert!(said.contains("lost the relay"), "{said}");
}

#[test]
fn a_relay_that_never_comes_is_named() {
    let site = Site::new();
    let said = site.desk.expect(3, &site.run("--wait 0s"));
    assert!(
        said.contains(&format!("cannot join the relay {}", site.relay)),
        "{said}"
    );
}

#[test]
fn an_orchestrator_that_gives_up_ends_the_relay_and_its_robots() {
    let mistakes = [
        "--no-such-flag",
        "--set radio.loss=30",
        "--out small.toml/run",
        "--engine sim",
    ];
    std::thread::scope(|scope| {
        for mistake in mistakes {
            scope.spawn(move || {
                let mut site = Site::new();
                site.start_swarm(2);
                site.await_key();
                site.desk.expect(2, &site.run(mistake));
                for said in site.last_words() {
                    assert!(
                        said.contains("the orchestrator gave up"),
                        "{mistake}: {said}"
                    );
                }
            });
        }
    });
}

#[test]
fn a_relay_stops_waiting_for_an_orchestrator_that_never_comes() {
    let mut site = Site::new();
    site.start_swarm_with(1, "--wait 0s");
    let said = site.last_words();
    assert!(said[0].contains("never came"), "{said:?}");
    assert!(
        said[1].contains("no orchestrator came within 0s"),
        "{said:?}"
    );
}

#[test]
fn an_address_without_a_port_is_bad_input() {
    let desk = Desk::new();
    let arguments = "--relay localhost --credentials any.key";
    let said = desk.expect(2, &format!("run n-to-u {arguments}"));
    assert!(said.contains("it has no port"), "{said}");

    let mut robot = Command::new(env!("CARGO_BIN_EXE_sculpt-robot"));
    let output = robot.args(arguments.split(' ')).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}
