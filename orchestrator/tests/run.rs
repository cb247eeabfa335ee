//! `sculpt run`, as a user's script sees it.

use std::fs;
use std::path::Path;
use std::process::Command;

use sha2::{Digest, Sha256};

/// The exit status, and everything printed.
fn run(folder: &Path, arguments: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_sculpt"))
        .args(["run", "--engine", "sim"])
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), said)
}

fn summary(run_folder: &Path) -> serde_json::Value {
    serde_json::from_slice(&fs::read(run_folder.join("summary.json")).unwrap()).unwrap()
}

#[test]
fn a_dead_radio_fails_the_swarm_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let (status, said) = run(folder.path(), &["n-to-u", "--set", "radio.loss=1"]);
    assert_eq!(status, 1, "{said}");
    for phrase in ["FAIL in step", "delivered no frame", "Repeat it with"] {
        assert!(said.contains(phrase), "no {phrase:?} in: {said}");
    }
}

#[test]
fn the_stored_scenario_repeats_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let first = ["paper-addition", "--seed=9", "--set=radio.loss=0.2"];
    assert_eq!(run(folder.path(), &first).0, 0);
    let first = folder.path().join("runs/paper-addition-movement-9");
    assert_eq!(run(&first, &["scenario.toml", "--out", "again"]).0, 0);
    assert_eq!(
        summary(&first)["digest"],
        summary(&first.join("again"))["digest"]
    );
}

#[test]
fn the_digest_covers_the_moves_and_the_radio_counts() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(folder.path(), &["paper-addition", "--out=run"]).0, 0);
    let summary = summary(&folder.path().join("run"));
    let counts =
        ["sent", "delivered", "lost", "bytes"].map(|key| summary["radio"][key].to_string());
    let moves = fs::read_to_string(folder.path().join("run/moves.csv")).unwrap();
    let digest = Sha256::digest(moves + &counts.join(",") + "\n");
    assert_eq!(summary["digest"], format!("{digest:x}"));
}

#[test]
fn an_earlier_run_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    for _ in 0..2 {
        assert_eq!(run(folder.path(), &["paper-addition"]).0, 0);
    }
    assert_eq!(fs::read_dir(folder.path().join("runs")).unwrap().count(), 2);

    let taken = "runs/paper-addition-movement-1";
    let before = summary(&folder.path().join(taken));
    let (status, said) = run(folder.path(), &["holes", "--out", taken]);
    assert_eq!(status, 2, "{said}");
    assert_eq!(summary(&folder.path().join(taken)), before);
}
