//! A Coachbot folder called `bot`, and the run folder `out` that comes of it.

use std::ops::Deref;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::common::{Desk, skip_for_lack_of};

/// Two robots half a metre apart, both facing east.
pub(crate) const PAIR: &str = "0,0,0,0\n1,0,0.5,0\n";
/// Arguments that take away everything random.
pub(crate) const EXACT: &str = "--set swarm.speed_spread=0 --set clock.drift_ppm=0 \
    --set radio.jitter=0 --set pose.noise_m=0 --set pose.noise_rad=0";

pub(crate) struct Lab(Desk);

impl Deref for Lab {
    type Target = Desk;

    fn deref(&self) -> &Desk {
        &self.0
    }
}

impl Lab {
    /// `body` is that of `usr(robot)`, indented by any amount.
    pub(crate) fn new(body: &str) -> Self {
        Self::with_poses(PAIR, body)
    }

    pub(crate) fn with_poses(poses: &str, body: &str) -> Self {
        let desk = Desk::new();
        let indented = String::from_iter(body.lines().map(|line| format!(" {line}\n")));
        desk.write("bot/usr_code.py", format!("def usr(robot):\n{indented}"));
        desk.write("bot/init_pose.csv", poses);
        Self(desk)
    }

    /// One robot, whose program is the whole of `source`.
    pub(crate) fn with_source(source: &str) -> Self {
        let lab = Self::with_poses("0,0,0,0", "pass");
        lab.write("bot/usr_code.py", source);
        lab
    }

    /// Runs on the `sim` engine, unless `arguments` name another. Returns all that was said.
    #[track_caller]
    pub(crate) fn run(&self, status: i32, arguments: &str) -> String {
        _ = fs::remove_dir_all(self.path("out"));
        let engine = if arguments.contains("--engine") {
            ""
        } else {
            "--engine sim"
        };
        self.expect(status, &format!("run bot --out out {engine} {arguments}"))
    }

    #[track_caller]
    pub(crate) fn printed(&self, robot: u16) -> String {
        self.read(&format!("out/robots/{robot}/output.txt"))
    }

    pub(crate) fn summary(&self) -> Value {
        self.json("out/summary.json")
    }

    /// The robot's last x, y and theta.
    pub(crate) fn last_pose(&self, robot: u16) -> [f64; 3] {
        let poses = self.read("out/poses.csv");
        let mut rows = poses
            .lines()
            .rev()
            .map(|line| Vec::from_iter(line.split(',')));
        let row = rows.find(|row| row[1] == robot.to_string()).unwrap();
        [2, 3, 4].map(|column| row[column].parse().unwrap())
    }
}

/// The interpreters in `SCULPT_TEST_PYTHONS`, or else `python3`, for which `code` succeeds.
pub(crate) fn interpreters_that_run(code: &str) -> Vec<String> {
    let all = env::var("SCULPT_TEST_PYTHONS").unwrap_or("python3".to_owned());
    let runs = |python: &&str| {
        let output = Command::new(python).args(["-c", code]).output();
        output.unwrap().status.success()
    };
    let found = Vec::from_iter(all.split(':').filter(runs).map(String::from));
    if found.is_empty() {
        skip_for_lack_of(&format!("a Python that can run `{code}`"));
    }
    found
}

/// An argument that chooses each of those.
pub(crate) fn pythons_that_run(code: &str) -> Vec<String> {
    let argument = |python| format!("--set program.python={python}");
    Vec::from_iter(interpreters_that_run(code).into_iter().map(argument))
}

pub(crate) fn pythons() -> Vec<String> {
    pythons_that_run("pass")
}

#[track_caller]
pub(crate) fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not {expected}"
    );
}
