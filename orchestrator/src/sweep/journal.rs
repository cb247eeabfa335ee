//! `runs.jsonl`: a line for each run, in the order that they ended.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::manifest::Manifest;
use super::{Plan, Record};
use crate::files;
use crate::status::Refusal;

pub(super) const NAME: &str = "runs.jsonl";
/// More seeds give the runs new numbers, so the journal and the manifest must change together.
/// This file holds both until they have, and a sweep that is killed meanwhile loses nothing.
const GROWTH: &str = "growth.json";

/// By the run's number.
pub(super) type Records = BTreeMap<usize, Record>;

#[derive(Serialize, Deserialize)]
struct Growth {
    manifest: Manifest,
    journal: String,
}

pub(super) fn line(record: &Record) -> io::Result<String> {
    Ok(serde_json::to_string(record)? + "\n")
}

/// The latest record of each run, and the length in bytes of the complete lines. A sweep that was
/// killed may have left half of its last line.
pub(super) fn read(folder: &Path, plan: &Plan) -> Result<(Records, u64), Refusal> {
    let path = folder.join(NAME);
    let unreadable = |cause: &dyn ToString| {
        let message = format!("cannot read {}: {}", path.display(), cause.to_string());
        Refusal::new(message, "run that sweep or shard again")
    };
    if folder.join(GROWTH).exists() {
        return Err(unreadable(
            &"its sweep was stopped while it took on more seeds",
        ));
    }
    let mut bytes = fs::read(&path).map_err(|error| unreadable(&error))?;
    let last_newline = bytes.iter().rposition(|&byte| byte == b'\n');
    bytes.truncate(last_newline.map_or(0, |at| at + 1));

    let mut records = BTreeMap::new();
    for (number, line) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        let record = serde_json::from_slice::<Record>(line).ok();
        let record = record.filter(|it| it.run < plan.runs()).ok_or_else(|| {
            let message = format!("line {number} of {} is damaged", path.display());
            Refusal::new(message, "delete that line, and resume the sweep")
        })?;
        records.insert(record.run, record);
    }
    Ok((records, bytes.len() as u64))
}

/// The records of a folder whose plan is `stored`, numbered as in `plan`, which includes it.
pub(super) fn read_for(plan: &Plan, folder: &Path, stored: &Plan) -> Result<Records, Refusal> {
    let (records, _) = read(folder, stored)?;
    if stored.files.is_none() && plan.files.is_some() && !records.is_empty() {
        let warning = "has results from a release that did not record all of the program's files. \
            If any file has been edited since, start afresh with another --out folder";
        _ = writeln!(io::stderr(), "WARNING: {} {warning}", folder.display());
    }
    let renumbered = records.into_values().filter_map(|record| {
        let run = plan.run_at(stored.position(record.run))?;
        Some((run, Record { run, ..record }))
    });
    Ok(renumbered.collect())
}

/// Replaces the manifest and the records. `journal` is the folder's, locked and open to append.
pub(super) fn grow(
    folder: &Path,
    journal: &File,
    manifest: &Manifest,
    records: &Records,
) -> io::Result<()> {
    let growth = Growth {
        manifest: manifest.clone(),
        journal: records.values().map(line).collect::<Result<_, _>>()?,
    };
    files::replace(&folder.join(GROWTH), serde_json::to_vec(&growth)?)?;
    finish_growth(folder, journal)
}

/// Does nothing unless a growth has begun.
pub(super) fn finish_growth(folder: &Path, mut journal: &File) -> io::Result<()> {
    let path = folder.join(GROWTH);
    if !path.exists() {
        return Ok(());
    }
    let growth: Growth = serde_json::from_slice(&fs::read(&path)?)?;
    // In place, since the lock is on this file.
    journal.set_len(0)?;
    journal.write_all(growth.journal.as_bytes())?;
    journal.sync_all()?;
    growth.manifest.replace(folder)?;
    fs::remove_file(path)
}
