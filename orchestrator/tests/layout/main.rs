//! The source keeps to the layout in `docs/architecture.md`.

mod imports;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::imports::Crate;

type Names = BTreeSet<String>;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Each crate's folder and the crates that it may use, from the table in the manual.
fn documented_crates() -> Vec<(PathBuf, Names)> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page
        .lines()
        .skip_while(|line| !line.starts_with("| crate |"));
    let row = |line: &str| {
        let cells = Vec::from_iter(line.split('|').map(|cell| cell.trim_matches([' ', '`'])));
        let may_use = cells[3].split_terminator(", ").map(String::from);
        (root().join(cells[1]), may_use.collect())
    };
    table
        .skip(2)
        .take_while(|line| !line.is_empty())
        .map(row)
        .collect()
}

#[test]
fn each_crate_uses_what_the_manual_says() {
    let crates = documented_crates();
    let lock = fs::read_to_string(root().join("Cargo.lock")).unwrap();
    assert_eq!(crates.len(), lock.matches("name = \"sculpt").count());
    for (folder, may_use) in crates {
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
        let dependencies = manifest
            .lines()
            .filter_map(|line| line.strip_prefix("sculpt-"));
        let uses = Names::from_iter(
            dependencies.map(|rest| rest.split(['.', ' ']).next().unwrap().to_owned()),
        );
        assert_eq!(uses, may_use, "{}", folder.display());
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let circles = documented_crates().into_iter().flat_map(|(folder, _)| {
        let circles = Crate::read(&folder).circles().into_iter();
        circles.map(move |circle| format!("{}: {circle}", folder.display()))
    });
    assert_eq!(Vec::from_iter(circles), [""; 0]);
}

#[test]
fn a_circle_is_found_at_any_depth_however_it_is_spelt() {
    let circles = |report: &str, server: &str| {
        let files = [
            ("", "mod viewer;"),
            ("viewer", "pub use self::api::Error; pub struct Port;"),
            ("viewer::api", "use super::{page, report::{self, Page}};"),
            ("viewer::page", ""),
            ("viewer::report", report),
            ("viewer::report::server", server),
        ];
        Crate::new(files).circles()
    };
    let found = ["viewer::api, viewer::report"];
    assert_eq!(circles("use super::api::{Error, Reply};", ""), found);
    assert_eq!(
        circles("use crate::viewer::{page::{self, A}, api};", ""),
        found
    );
    assert_eq!(circles("use super::Error;", ""), found);
    assert_eq!(circles("", "fn f() { crate::viewer::api::end() }"), found);
    let innocent = "use super::{Port, page}; // super::api\nmod tests { use super::super::api; }";
    assert_eq!(circles(innocent, ""), [""; 0]);
}

#[test]
fn only_the_commands_see_the_command_line() {
    let orchestrator = Crate::read(&root().join("orchestrator"));
    let users = orchestrator.modules_that_say("clap::");
    let tops = users.map(|module| module.split("::").next().unwrap());
    assert_eq!(BTreeSet::from_iter(tops), ["", "cli", "commands"].into());
}
