//! Reads the data that releases left here.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::common::Desk;

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release");

/// Statements about the interface, one for each line of a list.
pub(crate) type Facts = BTreeSet<String>;

/// The lines of every release's file of this name, without comments.
pub(crate) fn lines(name: &str) -> Vec<String> {
    let files = entries(Path::new(HERE)).into_iter().map(|it| it.join(name));
    let mut lines = Vec::new();
    for file in files.filter(|file| file.exists()) {
        let text = fs::read_to_string(file).unwrap();
        let is_data = |line: &&str| !line.is_empty() && !line.starts_with('#');
        lines.extend(text.lines().filter(is_data).map(String::from));
    }
    assert!(!lines.is_empty(), "no release has anything in {name}");
    lines
}

/// Fails unless every line of the list is still among the facts. New facts are welcome.
#[track_caller]
pub(crate) fn assert_kept(list: &str, facts: &Facts) {
    if let Some(folder) = env::var_os("SCULPT_WRITE_LISTS") {
        let text = String::from_iter(facts.iter().map(|fact| format!("{fact}\n")));
        fs::write(Path::new(&folder).join(list), text).unwrap();
    }
    let mut lost = lines(&format!("interface/{list}"));
    lost.retain(|line| !facts.contains(line));
    assert!(lost.is_empty(), "lost from {list}:\n{}", lost.join("\n"));
}

/// A temporary folder with every release's scenario files, and copies of their `runs` and `sweeps`.
pub(crate) fn desk() -> Desk {
    let desk = Desk::new();
    for release in entries(Path::new(HERE)).iter().filter(|it| it.is_dir()) {
        for (from, to) in [("scenarios", ""), ("runs", "runs"), ("sweeps", "sweeps")] {
            if !release.join(from).exists() {
                continue;
            }
            for file in files(&release.join(from)) {
                let bytes = fs::read(release.join(from).join(&file)).unwrap();
                desk.write(Path::new(to).join(file).to_str().unwrap(), bytes);
            }
        }
    }
    desk
}

/// Every file within a folder, at any depth, relative to it.
pub(crate) fn files(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in entries(folder) {
        let name = Path::new(entry.file_name().unwrap());
        match entry.is_dir() {
            true => found.extend(files(&entry).iter().map(|file| name.join(file))),
            false => found.push(name.to_owned()),
        }
    }
    found
}

fn entries(folder: &Path) -> BTreeSet<PathBuf> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}
