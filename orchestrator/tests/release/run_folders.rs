//! Run folders that the release wrote can still be viewed, exported and repeated.

use serde_json::Value;

use crate::json::{assert_includes, records};
use crate::pinned;
use crate::server::Server;

const FOLDERS: [&str; 4] = ["runs/pass", "runs/fail", "runs/guarded", "runs/bays"];

#[test]
fn view_serves_every_step_and_the_whole_summary() {
    let desk = pinned::desk();
    for folder in FOLDERS {
        let server = Server::start(&desk, &format!("view {folder}"));
        let summary = desk.json(&format!("{folder}/summary.json"));
        let run = server.call("GET /api/run");
        assert_includes(&run["summary"], &summary, &format!("{folder}: summary"));
        assert_eq!(run["steps"], summary["steps"], "{folder}");

        let stored = Value::from(records(&desk, &format!("{folder}/frames.jsonl")));
        let served = server.call("GET /api/frames?from=1&count=1000");
        assert_includes(&served, &stored, &format!("{folder}: frames"));
    }
}

#[test]
fn export_draws_every_robot_in_every_step() {
    let desk = pinned::desk();
    for folder in FOLDERS {
        desk.expect(0, &format!("export {folder}"));
        let svg = desk.read(&format!("{folder}/animation.svg"));
        // A robot's track has its place before each step, and then its place after the last.
        let steps_in = |track: &str| {
            let (_, places) = track.split_once(" values=\"").unwrap();
            places.split('"').next().unwrap().split(';').count() as u64 - 1
        };
        let drawn = Vec::from_iter(svg.split("<animateTransform").skip(1).map(steps_in));
        let summary = desk.json(&format!("{folder}/summary.json"));
        let [steps, robots] = ["steps", "robots"].map(|field| summary[field].as_u64().unwrap());
        assert_eq!(drawn, vec![steps; robots as usize], "{folder}");
    }
}

#[test]
fn the_stored_scenario_runs_to_the_stored_digest() {
    for folder in FOLDERS.into_iter().chain(["runs/bot", "runs/raises"]) {
        let desk = pinned::desk();
        let stored = desk.json(&format!("{folder}/summary.json"));
        let status = i32::from(stored["outcome"] == "fail");
        let arguments = format!("run {folder}/scenario.toml --engine sim --out again");
        desk.expect(status, &arguments);
        let again = desk.json("again/summary.json");
        for field in ["digest", "outcome", "steps"] {
            assert_eq!(again[field], stored[field], "{folder}: {field}");
        }
    }
}
