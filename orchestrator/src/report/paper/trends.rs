//! A run's skew, traffic and batteries over time, read back from `steps.csv`.

use std::io;
use std::path::Path;

use sculpt_referee::paper::StepRow;

use crate::report::marks::TimeAxis;
use crate::report::page::Figure;

/// A longer run is downsampled to this many points, keeping the worst value of each bucket.
const MOST_POINTS: u32 = 500;
pub(super) const COPIES: &str =
    "A frame is sent once, and each robot in range gets a copy of it, or loses that copy.";

/// One step or, in a long run, several in a row.
pub(super) struct Bucket {
    pub start_s: f64,
    /// The last step's row, with the worst values of them all.
    row: StepRow,
}

pub(super) fn draw(buckets: &[Bucket], time: &TimeAxis) -> io::Result<Vec<Figure>> {
    // Each value is level across its step, so the last one reaches the end of the run.
    let ends = buckets.iter().skip(1).map(|it| it.start_s);
    let spans = Vec::from_iter(buckets.iter().zip(ends.chain([time.end_s()])));
    let level = |read: fn(&StepRow) -> Option<f64>| {
        let across = |&(bucket, end_s): &(&Bucket, f64)| {
            read(&bucket.row).map(|value| [(bucket.start_s, value), (end_s, value)])
        };
        Vec::from_iter(spans.iter().filter_map(across).flatten())
    };
    // What is measured as a step ends must not seem to change before then.
    let after = |read: fn(&StepRow) -> Option<f64>| {
        let first = buckets.first().map(|it| (it, it.start_s));
        let point = |(bucket, at): (&Bucket, f64)| Some((at, read(&bucket.row)? * 100.0));
        Vec::from_iter(
            first
                .into_iter()
                .chain(spans.iter().copied())
                .filter_map(point),
        )
    };
    let rate = |read: fn(&StepRow) -> u64| {
        let across = |[(a, _), (b, end_s)]: &[(&Bucket, f64); 2]| {
            let count = read(&b.row) as f64 - read(&a.row) as f64;
            let rate = count / (b.row.start_s - a.row.start_s);
            [(b.start_s, rate), (*end_s, rate)]
        };
        let mut points = Vec::from_iter(spans.array_windows().flat_map(across));
        if let [(only, end_s)] = spans[..] {
            // The counts are running totals, so one step gives only the mean since boot.
            points.extend([0.0, end_s].map(|at| (at, read(&only.row) as f64 / end_s)));
        }
        points.retain(|(_, rate)| rate.is_finite());
        points
    };

    let skew = vec![
        (
            "worst between leader and follower",
            level(|row| row.neighbour_skew_max_ms),
        ),
        (
            "median between leader and follower",
            level(|row| row.neighbour_skew_p50_ms),
        ),
        ("across the swarm", level(|row| row.swarm_skew_ms)),
    ];
    let mut traffic = vec![
        ("frames sent", rate(|row| row.sent)),
        ("copies delivered", rate(|row| row.delivered)),
    ];
    if buckets.iter().any(|it| it.row.lost > 0) {
        traffic.push(("copies lost", rate(|row| row.lost)));
    }
    let battery = vec![
        ("mean", after(|row| row.mean_battery)),
        ("lowest", after(|row| row.lowest_battery)),
    ];
    let has_gaps = buckets.iter().any(|it| it.row.coverage < 1.0);
    let coverage = has_gaps.then(|| ("after each step", after(|row| Some(row.coverage))));
    [
        time.lines(
            ["coverage", "Coverage of the shape"],
            ["nodes occupied", "%"],
            None,
            coverage.into_iter().collect(),
        ),
        time.lines(
            ["skew", "Clock skew"],
            ["clock skew", "ms"],
            Some("Skew is the time between robots' departures in the same step."),
            skew,
        ),
        time.lines(
            ["traffic", "Radio traffic"],
            ["traffic", "frames or copies per second"],
            Some(COPIES),
            traffic,
        ),
        time.lines(["battery", "Batteries"], ["charge", "%"], None, battery),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub(super) fn read(steps_csv: &Path, steps: u32) -> io::Result<Vec<Bucket>> {
    let bucket_of = |row: &StepRow| row.step.div_ceil(steps.div_ceil(MOST_POINTS).max(1));
    let mut buckets: Vec<Bucket> = Vec::new();
    for row in csv::Reader::from_path(steps_csv)?.into_deserialize() {
        let mut row: StepRow = row?;
        let mut start_s = row.start_s;
        if let Some(bucket) = buckets.pop_if(|last| bucket_of(&last.row) == bucket_of(&row)) {
            let keep = |pick: fn(f64, f64) -> f64, kept: &mut Option<f64>, other: Option<f64>| {
                *kept = kept.iter().copied().chain(other).reduce(pick);
            };
            let earlier = bucket.row;
            start_s = bucket.start_s;
            keep(
                f64::max,
                &mut row.neighbour_skew_max_ms,
                earlier.neighbour_skew_max_ms,
            );
            keep(f64::max, &mut row.swarm_skew_ms, earlier.swarm_skew_ms);
            row.coverage = row.coverage.min(earlier.coverage);
            keep(f64::min, &mut row.lowest_battery, earlier.lowest_battery);
        }
        buckets.push(Bucket { start_s, row });
    }
    Ok(buckets)
}
