//! The files that runs and sweeps write, and the fields in them.

use crate::common::Desk;
use crate::json;
use crate::pinned::{self, Facts};

/// Between them these give every kind of event, violation, phase and role.
const RUNS: [&str; 16] = [
    "pass.toml",
    "fail.toml",
    "guarded.toml",
    "paper-addition --set swarm.start=queue",
    "paper-subtraction --set radio.latency=2s",
    "paper-addition --set radio.latency=8s",
    "crash",
    "tiny.toml --set steps=20 --set battery.endurance=2m --set swarm.start=queue \
     --set battery.recharge=1h",
    "pass.toml --set steps=3",
    "pass.toml --set protocol=guarded --set radio.range_m=0",
    "guarded.toml --set fault.2.robots=[0,1,2,3,4]",
    "guarded.toml --set swarm.robots=14 --set fault.2.step=4 --set fault.2.robots=[3,4]",
    "wrong-move.toml",
    "bays.toml --trace",
    "bays-human",
    "more-keys.toml",
];

pub(crate) fn describe(desk: &Desk, folder: &str, facts: &mut Facts) {
    for file in pinned::files(&desk.path(folder)) {
        let file = file.to_str().unwrap();
        facts.insert(file.to_owned());
        if [".csv", ".json", ".jsonl"]
            .iter()
            .any(|it| file.ends_with(it))
        {
            for record in json::records(desk, &format!("{folder}/{file}")) {
                json::describe(&format!("{file} $"), &record, facts);
            }
        }
    }
}

#[test]
fn a_run_folder_keeps_its_files_and_fields() {
    let (desk, mut facts) = (pinned::desk(), Facts::new());
    for (number, run) in RUNS.iter().enumerate() {
        let mut command = desk.command(&format!("run {run} --engine sim --out {number}"));
        let status = command.output().unwrap().status;
        assert!(matches!(status.code(), Some(0 | 1)), "{run}: {status}");
        describe(&desk, &number.to_string(), &mut facts);
    }
    // Processes leave logs.
    desk.expect(0, "run tiny.toml --out processes");
    describe(&desk, "processes", &mut facts);

    // The verdict and the figures on the wall clock depend on the host, so only names are taken.
    let mut on_the_wall = desk.command("run tiny.toml --clock wall --speed 20 --out wall");
    on_the_wall.output().unwrap();
    let summary = desk.json("wall/summary.json");
    let names = summary["host"].as_object().unwrap().keys();
    facts.extend(names.map(|name| format!("summary.json $.host.{name}")));
    pinned::assert_kept("run-folder.txt", &facts);
}

#[test]
fn a_sweep_folder_keeps_its_files_and_fields() {
    let (desk, mut facts) = (pinned::desk(), Facts::new());
    for (folder, arguments) in [
        (
            "methods",
            "compare pass.toml --vary radio.loss=0.1,1 --set clock.offset=1s",
        ),
        (
            "protocols",
            "sweep guarded.toml --vary protocol=paper,guarded",
        ),
        ("bays", "sweep bays.toml --vary radio.latency=20ms,30ms"),
    ] {
        desk.expect(0, &format!("{arguments} --seeds 6 --out {folder}"));
        describe(&desk, folder, &mut facts);
    }
    pinned::assert_kept("sweep-folder.txt", &facts);
}

#[test]
fn a_chaos_shard_keeps_its_files_and_fields() {
    let (desk, mut facts) = (pinned::desk(), Facts::new());
    let search = "chaos --protocol paper --seed 3 --seeds 2 --shard 1/1 --shrink 0";
    desk.expect(1, &format!("{search} --out shard"));
    describe(&desk, "shard", &mut facts);
    pinned::assert_kept("chaos-folder.txt", &facts);
}

#[test]
fn results_keep_their_default_places() {
    let desk = pinned::desk();
    for (status, arguments, file) in [
        (
            0,
            "run tiny.toml --engine sim",
            "runs/tiny-communication-1/summary.json",
        ),
        (
            0,
            "run tiny.toml --engine sim",
            "runs/tiny-communication-1-2/summary.json",
        ),
        (
            0,
            "sweep tiny.toml --seeds 1",
            "runs/tiny-sweep-c506a2f8/sweep.json",
        ),
        (
            1,
            "chaos --protocol paper --seed 3 --seeds 1",
            "runs/chaos/seed-3.toml",
        ),
        (0, "init", "scenario.toml"),
        (0, "export runs/fail", "runs/fail/animation.svg"),
    ] {
        desk.expect(status, arguments);
        assert!(desk.path(file).exists(), "`{arguments}` wrote no {file}");
    }
}
