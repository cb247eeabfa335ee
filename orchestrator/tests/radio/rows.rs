//! A traced run, as the rows of its `radio.csv`.

use std::fs;

use serde::Deserialize;

use crate::common::Desk;

#[derive(Clone, Debug, Deserialize, PartialEq)]
pub(crate) struct Row {
    pub sent_s: f64,
    pub from: u16,
    pub to: u16,
    pub kind: String,
    pub bytes: u64,
    pub arrived_s: Option<f64>,
    pub fate: String,
    pub rssi_dbm: Option<f64>,
}

impl Row {
    pub(crate) fn latency_ms(&self) -> Option<f64> {
        self.arrived_s.map(|arrived| (arrived - self.sent_s) * 1e3)
    }
}

/// Runs into the folder `out`, on the `sim` engine unless `arguments` name another.
#[track_caller]
pub(crate) fn traced(desk: &Desk, arguments: &str) -> Vec<Row> {
    _ = fs::remove_dir_all(desk.path("out"));
    let engine = if arguments.contains("--engine") {
        ""
    } else {
        "--engine sim"
    };
    desk.expect(0, &format!("run {arguments} {engine} --trace --out out"));
    let file = csv::Reader::from_path(desk.path("out/radio.csv")).unwrap();
    file.into_deserialize().map(Result::unwrap).collect()
}

/// Fails unless the share of `rows` with this fate is within four standard errors of `expected`.
#[track_caller]
pub(crate) fn assert_share<'a>(rows: impl Iterator<Item = &'a Row>, fate: &str, expected: f64) {
    let fates = Vec::from_iter(rows.map(|row| row.fate == fate));
    let count = fates.len() as f64;
    let share = fates.iter().filter(|&&is_it| is_it).count() as f64 / count;
    assert!(count >= 100.0, "only {count} rows");
    let error = (expected * (1.0 - expected) / count).sqrt();
    assert!(
        (share - expected).abs() <= 4.0 * error,
        "{share} of {count} are {fate}, and not {expected}"
    );
}

/// The mean latency of the rows that arrived.
pub(crate) fn mean_ms<'a>(rows: impl Iterator<Item = &'a Row>) -> f64 {
    let latencies = Vec::from_iter(rows.filter_map(Row::latency_ms));
    latencies.iter().sum::<f64>() / latencies.len() as f64
}
