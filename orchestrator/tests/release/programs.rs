//! What a user's program is offered, and what comes of its run.

use crate::json::assert_includes;
use crate::outputs::describe;
use crate::pinned::{self, Facts};
use crate::server::Server;

const RAISES: &str = "raises.py --set program.profile=simulator --set swarm.robots=3";

#[test]
fn every_pinned_program_keeps_its_outcome_and_digest() {
    for line in pinned::lines("program-digests.txt") {
        let (outcome, rest) = line.split_once(' ').unwrap();
        let (digest, arguments) = rest.split_once(' ').unwrap();
        let (desk, status) = (pinned::desk(), i32::from(outcome == "fail"));
        desk.expect(status, &format!("run {arguments} --engine sim --out run"));
        assert_eq!(
            desk.json("run/summary.json")["digest"],
            digest,
            "{arguments}"
        );
    }
}

#[test]
fn the_robot_keeps_its_calls() {
    let (desk, mut facts) = (pinned::desk(), Facts::new());
    for profile in ["testbed", "simulator"] {
        let settings = format!("--set program.profile={profile} --set swarm.robots=2");
        desk.expect(
            0,
            &format!("run api.py {settings} --engine sim --out {profile}"),
        );
        let printed = desk.read(&format!("{profile}/robots/0/output.txt"));
        facts.extend(printed.lines().map(|line| format!("{profile} {line}")));
    }
    pinned::assert_kept("robot-api.txt", &facts);
}

#[test]
fn the_line_protocol_keeps_its_lines() {
    let (desk, mut facts) = (pinned::desk(), Facts::new());
    desk.expect(1, "run lines.toml --engine sim --out run");
    for line in desk.read("run/robots/0/output.txt").lines() {
        let words = Vec::from_iter(line.split(' '));
        facts.insert(match words[0] {
            "sculpt" | "set" => line.to_owned(),
            "later" => format!("later {} has {} words", words[1], words.len()),
            first => format!("{first} has {} words", words.len()),
        });
    }
    pinned::assert_kept("line-protocol.txt", &facts);
    let summary = desk.json("run/summary.json");
    assert_eq!(summary["programs"][0]["state"], "returned");
    assert_eq!(summary["programs"][1]["error"], "on purpose");
}

#[test]
fn a_programs_folders_keep_their_files_and_fields() {
    let desk = pinned::desk();
    let faults = r#"--set 'fault=[{kind="freeze",at="1s",lasts="0.2s",robots=[2]},{kind="crash",at="1.9s",robots=[2]}]'"#;
    let runs = [
        (
            0,
            format!("run bot --trace {faults} --set radio.trace=corridor.csv"),
        ),
        (
            0,
            "run bot --set floor.walls=true --set floor.min_y_m=-0.055".to_owned(),
        ),
        (1, "run bot --set floor.max_y_m=0.3".to_owned()),
        (1, format!("run {RAISES}")),
    ];
    let mut facts = Facts::new();
    for (number, (status, run)) in runs.into_iter().enumerate() {
        desk.expect(status, &format!("{run} --engine sim --out {number}"));
        describe(&desk, &number.to_string(), &mut facts);
    }
    pinned::assert_kept("program-run-folder.txt", &facts);

    let mut facts = Facts::new();
    desk.expect(0, "sweep bot --vary radio.loss=0,0.5 --seeds 2 --out sweep");
    describe(&desk, "sweep", &mut facts);
    pinned::assert_kept("program-sweep-folder.txt", &facts);
}

#[test]
fn a_stored_run_of_a_program_can_be_viewed_exported_and_explained() {
    let desk = pinned::desk();
    for folder in ["runs/bot", "runs/raises"] {
        let server = Server::start(&desk, &format!("view {folder}"));
        let (run, stored) = (
            server.call("GET /api/run"),
            desk.json(&format!("{folder}/summary.json")),
        );
        for field in ["outcome", "violation", "score", "sim_seconds"] {
            assert_includes(&run["summary"][field], &stored[field], field);
        }
        let snapshots = server.call("GET /api/poses?from=0&to=100");
        let rows = desk.read(&format!("{folder}/poses.csv")).lines().count() - 1;
        assert_eq!(3 * snapshots.as_array().unwrap().len(), rows, "{folder}");
        desk.expect(0, &format!("export {folder}"));
    }
    let story = desk.expect(0, "explain runs/raises");
    assert!(
        story.contains("on purpose") && !story.contains("differs"),
        "{story}"
    );
}
