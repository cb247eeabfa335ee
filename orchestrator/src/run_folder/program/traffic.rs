//! The radio's traffic and the contacts over time.

use std::path::Path;

use serde::Serialize;

use super::row::numbers;
use super::thinned::Thinned;
use super::{TRAFFIC, TRAFFIC_HEADER};
use crate::run_folder::growing_file::GrowingFile;
use crate::status::Refusal;

/// The rows are running totals, so leaving some out only averages over longer.
const MOST_ROWS: usize = 600;

/// The time from the previous interval's end to `time_s`.
#[derive(Debug, Serialize)]
pub(crate) struct Interval {
    pub time_s: f64,
    pub sent_per_s: f64,
    pub delivered_per_s: f64,
    pub lost_per_s: f64,
    /// Since the run began.
    pub contacts: f64,
}

pub(crate) struct TrafficLog {
    file: GrowingFile,
    rows: Thinned<[f64; 5]>,
    last: Option<[f64; 5]>,
}

impl TrafficLog {
    pub(super) fn new(folder: &Path) -> Self {
        Self {
            file: GrowingFile::new(folder.join(TRAFFIC), Some(TRAFFIC_HEADER)),
            rows: Thinned::new(MOST_ROWS),
            last: None,
        }
    }

    pub(super) fn refresh(&mut self) -> Result<(), Refusal> {
        self.file.read_new(|line| {
            let row = numbers(line.text).map_err(|cause| line.error(cause))?;
            self.rows.push(*self.last.insert(row));
            Ok(())
        })
    }

    pub(crate) fn intervals(&self) -> Vec<Interval> {
        let (mut intervals, mut before) = (Vec::new(), [0.0; 5]);
        for &row in self.rows.kept.iter().chain(&self.last) {
            if row[0] > before[0] {
                let rate = |column: usize| (row[column] - before[column]) / (row[0] - before[0]);
                intervals.push(Interval {
                    time_s: row[0],
                    sent_per_s: rate(1),
                    delivered_per_s: rate(2),
                    lost_per_s: rate(3),
                    contacts: row[4],
                });
                before = row;
            }
        }
        intervals
    }
}
