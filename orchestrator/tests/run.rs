//! `sculpt run`, as a user's script sees it.

mod common;

use common::Desk;
use sha2::{Digest, Sha256};

#[test]
fn a_dead_radio_fails_the_swarm_and_says_so() {
    let desk = Desk::new();
    let said = desk.expect(1, "run n-to-u --engine sim --set radio.loss=1 --out run");
    let report = desk.read("run/report.html");
    for phrase in ["FAIL in step", "delivered no frame", "Repeat it with"] {
        assert!(said.contains(phrase), "no {phrase:?} in: {said}");
        assert!(report.contains(phrase), "no {phrase:?} in the report");
    }
}

#[test]
fn the_stored_scenario_repeats_the_run() {
    let desk = Desk::new();
    desk.expect(0, "run random --engine sim --seed 9 --set radio.loss=0.2");
    let first = "runs/random-communication-9";
    desk.expect(
        0,
        &format!("run {first}/scenario.toml --engine sim --out again"),
    );
    assert_eq!(
        desk.json(&format!("{first}/summary.json"))["digest"],
        desk.json("again/summary.json")["digest"]
    );
}

#[test]
fn the_digest_covers_the_moves_and_the_radio_counts() {
    let desk = Desk::new();
    desk.expect(0, "run paper-addition --engine sim --out run");
    let summary = desk.json("run/summary.json");
    let counts =
        ["sent", "delivered", "lost", "bytes"].map(|key| summary["radio"][key].to_string());
    let digest = Sha256::digest(desk.read("run/moves.csv") + &counts.join(",") + "\n");
    assert_eq!(summary["digest"], format!("{digest:x}"));
}

#[test]
fn the_report_holds_every_chart_that_is_saved() {
    let desk = Desk::new();
    desk.expect(
        0,
        "run paper-addition --engine sim --set battery.endurance=1h --out run",
    );
    let report = desk.read("run/report.html");
    for chart in ["timeline", "skew", "traffic", "battery", "path-1"] {
        let svg = desk.read(&format!("run/charts/{chart}.svg"));
        assert!(svg.starts_with("<svg") && report.contains(&svg), "{chart}");
    }
}

#[test]
fn an_earlier_run_is_never_overwritten() {
    let desk = Desk::new();
    for _ in 0..2 {
        desk.expect(0, "run paper-addition --engine sim");
    }
    assert_eq!(desk.path("runs").read_dir().unwrap().count(), 2);

    let taken = "runs/paper-addition-movement-1";
    let summary = || desk.read(&format!("{taken}/summary.json"));
    let before = summary();
    desk.expect(2, &format!("run holes --engine sim --out {taken}"));
    assert_eq!(summary(), before);
}

#[test]
fn a_folder_is_taken_only_if_something_would_be_overwritten() {
    for command in [
        "run paper-addition --engine sim",
        "sweep paper-addition --seeds 1",
    ] {
        let desk = Desk::new();
        desk.write(".gitkeep", "");
        desk.write("log.txt", "mine");
        desk.write("report.html", "mine");
        let command = format!("{command} --out .");
        assert!(desk.expect(2, &command).contains("already has report.html"));
        std::fs::remove_file(desk.path("report.html")).unwrap();
        desk.expect(0, &command);
        assert_eq!(desk.read("log.txt"), "mine");

        // Each thing that was written must be enough to keep a later run out.
        for entry in desk.path("").read_dir().unwrap() {
            let (name, other) = (entry.unwrap().file_name(), Desk::new());
            if name != ".gitkeep" && name != "log.txt" {
                other.write(name.to_str().unwrap(), "mine");
                assert!(other.expect(2, &command).contains(name.to_str().unwrap()));
            }
        }
    }
}

#[test]
fn a_run_without_its_replay_is_the_same_run_and_says_why_it_cannot_be_shown() {
    let desk = Desk::new();
    desk.expect(0, "run paper-addition --engine sim --out whole");
    desk.expect(0, "run paper-addition --engine sim --no-replay --out lean");
    assert!(!desk.path("lean/frames.jsonl").exists());
    for file in ["moves.csv", "steps.csv", "events.jsonl"] {
        assert!(desk.read(&format!("lean/{file}")) == desk.read(&format!("whole/{file}")));
    }
    for command in ["view lean", "export lean"] {
        assert!(desk.expect(2, command).contains("has no replay"));
    }
    desk.expect(2, "run paper-addition --no-replay --watch");
}

#[test]
fn export_writes_only_what_the_name_says() {
    let desk = Desk::new();
    desk.expect(0, "run paper-addition --engine sim --out run");
    for name in ["a.png", "a.mp4", "a.svgz"] {
        assert!(
            desk.expect(2, &format!("export run --out {name}"))
                .contains("only SVG")
        );
        assert!(!desk.path(name).exists());
    }
    desk.expect(0, "export run --out a.SVG");
}

#[test]
fn the_protocol_has_an_option_as_the_method_does() {
    let desk = Desk::new();
    desk.expect(
        0,
        "run paper-addition --engine sim --protocol guarded --out run",
    );
    assert_eq!(desk.json("run/summary.json")["protocol"], "guarded");
    desk.expect(
        0,
        "compare paper-addition --seeds 1 --protocol guarded --out all",
    );
    assert!(desk.read("all/runs.csv").contains("protocol=guarded"));
    assert!(
        desk.expect(2, "check holes --protocol safe")
            .contains("`paper` or `guarded`")
    );
}

#[test]
fn chaos_shrinks_a_failure_to_a_file_that_fails_in_the_same_way() {
    let desk = Desk::new();
    desk.expect(0, "chaos --seed 11 --seeds 1");
    desk.expect(1, "chaos --seed 11 --seeds 1 --protocol paper --out found");
    let file = desk.read("found/seed-11.toml");
    assert!(
        file.matches("[[fault]]").count() == 1 && file.lines().count() < 30,
        "{file}"
    );
    desk.expect(1, "run found/seed-11.toml --engine sim --out again");
    let violation = &desk.json("again/summary.json")["violation"];
    assert!(
        file.contains(violation["message"].as_str().unwrap()),
        "{file}"
    );
}

#[test]
fn merged_shards_of_a_chaos_search_count_each_seed_once() {
    let desk = Desk::new();
    let search = "chaos --seed 9 --seeds 7 --protocol paper";
    let whole = desk.expect(1, &format!("{search} --shrink 0"));
    for shard in 1..=3 {
        let shrink = u8::from(shard == 2);
        desk.expect(
            1,
            &format!("{search} --shrink {shrink} --shard {shard}/3 --out {shard}"),
        );
    }
    assert_eq!(desk.expect(1, "merge 3 1 2 --out whole"), whole);
    assert_eq!(desk.read("whole/seed-11.toml"), desk.read("2/seed-11.toml"));

    desk.expect(0, "chaos --seed 9 --seeds 3 --shard 3/3 --out other");
    std::fs::create_dir(desk.path("cut")).unwrap();
    desk.write(
        "cut/chaos.json",
        desk.read("3/chaos.json")
            .replace("\"tried\": 3", "\"tried\": 2"),
    );
    for (folders, cause) in [
        ("1 3", "shard 2/3 is in none"),
        ("1 2 3 2", "hold the same shard"),
        ("1 2 other", "different searches"),
        ("1 2 cut", "did not try all of its seeds"),
        ("nowhere 1", "cannot read nowhere/chaos.json"),
    ] {
        let said = desk.expect(2, &format!("merge {folders} --out refused"));
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_chaos_shard_that_was_interrupted_runs_again_and_a_finished_one_is_kept() {
    let desk = Desk::new();
    let shard = "chaos --seed 9 --seeds 3 --shard 1/1 --out out";
    desk.expect(0, shard);
    let finished = desk.read("out/chaos.json");
    desk.expect(2, shard);
    desk.write(
        "out/chaos.json",
        finished.replace("\"tried\": 3", "\"tried\": 2"),
    );
    desk.expect(2, &shard.replace("--seed 9", "--seed 8"));
    desk.expect(0, shard);
    assert_eq!(desk.read("out/chaos.json"), finished);
}

#[test]
fn a_pass_warns_if_no_robot_can_reach_a_charger() {
    let desk = Desk::new();
    desk.write(
        "s.toml",
        "shape.map = 'E#'\nswarm.start = 'formed'\nbattery.endurance = '1h'",
    );
    let lowest = |name: &str, arguments: &str| {
        let said = desk.expect(
            0,
            &format!("run s.toml --engine sim --set steps=150 --out {name} {arguments}"),
        );
        let summary = desk.json(&format!("{name}/summary.json"));
        (said, summary["energy"]["lowest_battery"].as_f64().unwrap())
    };
    let (too_few, drained) = lowest("few", "--set swarm.robots=12");
    assert!(
        too_few.contains("cannot last") && too_few.contains("at least 14 robots"),
        "{too_few}"
    );
    let (enough, charged) = lowest("enough", "--set swarm.robots=14");
    assert!(!enough.contains("WARNING") && charged > drained, "{enough}");
    let said = desk.expect(
        0,
        "check s.toml --set swarm.robots=14 --set 'gesture=[{add=[2,0]}]'",
    );
    assert!(said.contains("cannot last: after gesture 1"), "{said}");
}

#[test]
fn a_spread_of_speeds_that_leaves_no_margin_is_put_in_words() {
    let said = Desk::new().expect(0, "run starter --engine sim --set swarm.speed_spread=0.15");
    assert!(
        said.contains("can alone cause a collision") && !said.contains(" -"),
        "{said}"
    );
}

#[test]
fn check_gives_the_margin_that_a_stopping_error_leaves() {
    for (error, margin) in [
        ("0", "is 302.9 ms"),
        ("5mm", "is 161.5 ms"),
        ("11mm", "no timing margin"),
    ] {
        let said = Desk::new().expect(
            0,
            &format!("check starter --set swarm.position_error_m={error}"),
        );
        assert!(said.contains(margin), "{said}");
    }
}

#[test]
fn output_that_cannot_be_written_is_explained() {
    let desk = Desk::new();
    desk.write("file", "");
    let said = desk.expect(2, "run paper-addition --out file/run");
    assert!(
        said.contains("cannot write to the folder file/run"),
        "{said}"
    );

    let (reader, closed_pipe) = std::io::pipe().unwrap();
    drop(reader);
    let mut run = desk.command("run paper-addition --engine sim");
    run.stdout(closed_pipe.try_clone().unwrap())
        .stderr(closed_pipe);
    assert_eq!(run.status().unwrap().code(), Some(0));

    if cfg!(target_os = "linux") {
        let full = std::fs::File::create("/dev/full").unwrap();
        let output = desk.command("list").stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(3));
        assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
    }
}
