//! The three programs, started separately and in any order, as containers are.

mod common;

use std::net::UdpSocket;
use std::process::{Child, Command, Stdio};

use common::Desk;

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
            .args(arguments.split(' '))
            .current_dir(self.desk.path(""));
        self.members.push(
            command
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
    }

    /// Robots first, so that they have to wait.
    fn start_swarm(&mut self, robots: usize) {
        for _ in 0..robots {
            let arguments = format!("--relay {} --credentials robot.key", self.relay);
            self.start(env!("CARGO_BIN_EXE_sculpt-robot"), &arguments);
        }
        let arguments = format!(
            "--listen {} --hand-out robot.key orchestrator.key",
            self.relay
        );
        self.start(env!("CARGO_BIN_EXE_sculpt-radio"), &arguments);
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
    while !site.desk.path("orchestrator.key").exists() {
        assert_eq!(site.members[0].try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    let said = site.desk.expect(3, &site.run("--wait 3s"));
    assert!(
        said.contains("the scenario has 6, but only 0 joined"),
        "{said}"
    );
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
