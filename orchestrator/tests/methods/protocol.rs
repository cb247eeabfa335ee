//! Methods in other languages.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use crate::lab::{Lab, assert_says};

#[test]
fn the_example_in_rust_passes_on_both_engines_and_from_its_run_folder() {
    let lab = Lab::new();
    let source =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../scenarios/methods/in-rust/method.rs");
    let compiled = Command::new("rustc")
        .args([
            "--edition",
            "2024",
            "-D",
            "warnings",
            "-C",
            "strip=symbols",
            "-o",
        ])
        .args([lab.path("replay"), source])
        .status();
    assert!(compiled.unwrap().success());

    lab.expect(
        0,
        "run small.toml --method ./replay --engine sim --out first",
    );
    fs::remove_file(lab.path("replay")).unwrap();
    lab.expect(0, "run first/scenario.toml --out again");
    let [first, again] = ["first", "again"].map(|it| lab.json(&format!("{it}/summary.json")));
    assert_eq!(first["digest"], again["digest"]);
    assert_eq!(first["changes"][0]["secondary_steps"], 0);
}

#[test]
fn an_answer_that_breaks_the_protocol_fails_the_run() {
    let cases = [
        ("turn left", r#"with the line "turn left""#),
        ("ready", r#"with the line "ready""#),
        (r"heading along\nend", "only `decide` may do"),
        (r"error out of ideas\nfail", "failed: out of ideas"),
    ];
    for (answer, phrase) in cases {
        let lab = Lab::new();
        let script = format!(
            "#!/bin/sh\nwhile read -r word rest <&3; do case $word in\n\
             start) echo ready >&4 ;;\nbegin) printf '{answer}\\n' >&4 ;;\nesac; done"
        );
        lab.write("mine.sh", script);
        fs::set_permissions(lab.path("mine.sh"), Permissions::from_mode(0o755)).unwrap();
        let said = lab.expect(1, "run small.toml --engine sim --method mine.sh");
        assert_says(&said, &[phrase]);
    }
}
