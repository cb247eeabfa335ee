//! An empty folder in which to give `sculpt` commands.

#![allow(dead_code, reason = "each test file uses its own share")]

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub(crate) fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The rows of a CSV file, each with its cells by their columns' names.
    #[track_caller]
    pub(crate) fn rows(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        let reader = csv::Reader::from_path(self.path(name)).unwrap();
        reader.into_deserialize().map(Result::unwrap).collect()
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// `arguments` are split as a shell would.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sculpt"));
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(&self.0)
            .env("NO_COLOR", "1");
        command
    }

    /// Checks the exit status, and returns all that was said, on one line however it was wrapped.
    #[track_caller]
    pub(crate) fn expect(&self, status: i32, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}\n{said}");
        let words = said.split_whitespace().filter(|&word| word != "│");
        Vec::from_iter(words).join(" ")
    }
}

/// Says that a test cannot run here, or fails it where every tool should be installed.
#[track_caller]
pub(crate) fn skip_for_lack_of(tool: &str) {
    let is_allowed = env::var_os("SCULPT_TEST_EVERYTHING").is_none();
    assert!(is_allowed, "{tool} is not installed");
    // The test harness would hide the text of `eprintln!`.
    _ = writeln!(io::stderr(), "SKIPPED, for lack of {tool}");
}
