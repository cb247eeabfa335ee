//! Times one command, and watches its memory through `/proc`.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::Value;

use crate::cases::Case;

const SAMPLE_EVERY: Duration = Duration::from_millis(10);

#[derive(Default)]
pub(crate) struct Reading {
    pub wall_s: f64,
    /// How long the main thread ran, which other load on the machine disturbs less.
    pub cpu_s: f64,
    pub peak_mb: f64,
    /// The time until every robot process had joined.
    pub ready_s: Option<f64>,
    /// The mean proportional set size of the robots' processes, or of programs that print theirs.
    pub robot_mb: Option<f64>,
    pub has_succeeded: bool,
    /// Null if the build refused the case, or the case is not a run.
    pub summary: Value,
}

impl Reading {
    pub(crate) fn take(sculpt: &str, case: &Case) -> Self {
        let temporary = tempfile::tempdir().expect("there is a temporary folder");
        let folder = temporary.path();
        for (name, text) in &case.files {
            fs::write(folder.join(name), text).expect("the folder is writable");
        }
        let began = Instant::now();
        let mut run = Command::new(sculpt)
            .args(case.arguments.split(' '))
            .current_dir(folder)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .expect("sculpt starts");
        let mut reading = Self::default();
        let read =
            |name: &str| fs::read_to_string(folder.join("run").join(name)).unwrap_or_default();
        let status = loop {
            if let Some(status) = run.try_wait().expect("it is our child") {
                break status;
            }
            reading.peak_mb =
                megabytes(&run.id().to_string(), "status", "VmHWM:").unwrap_or(reading.peak_mb);
            reading.cpu_s = cpu_seconds(run.id()).unwrap_or(reading.cpu_s);
            if case.arguments.ends_with("process") {
                if reading.ready_s.is_none() && read("logs/radio.log").contains("running") {
                    reading.ready_s = Some(began.elapsed().as_secs_f64());
                }
                if reading.robot_mb.is_none() && read("frames.jsonl").contains('\n') {
                    reading.robot_mb = mean_robot_mb(run.id());
                }
            }
            thread::sleep(SAMPLE_EVERY);
        };
        reading.wall_s = began.elapsed().as_secs_f64();
        let printed = (0..).map(|robot| read(&format!("robots/{robot}/output.txt")));
        let printed = printed.map_while(|text| megabytes_in(&text, "Pss:"));
        reading.robot_mb = reading.robot_mb.or_else(|| mean(printed));
        reading.has_succeeded = status.success();
        reading.summary = serde_json::from_str(&read("summary.json")).unwrap_or_default();
        reading
    }

    /// A figure of the summary, for each second that the command took.
    pub(crate) fn rate(&self, pointer: &str) -> f64 {
        let figure = self.summary.pointer(pointer).and_then(Value::as_f64);
        figure.expect("the summary has that figure") / self.wall_s
    }
}

fn mean_robot_mb(orchestrator: u32) -> Option<f64> {
    let children =
        fs::read_to_string(format!("/proc/{orchestrator}/task/{orchestrator}/children")).ok()?;
    // The first child is the relay.
    let robots = children.split_whitespace().skip(1);
    mean(robots.filter_map(|pid| megabytes(pid, "smaps_rollup", "Pss:")))
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let values = Vec::from_iter(values);
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

fn cpu_seconds(pid: u32) -> Option<f64> {
    let text = fs::read_to_string(format!("/proc/{pid}/schedstat")).ok()?;
    Some(text.split(' ').next()?.parse::<f64>().ok()? / 1e9)
}

fn megabytes(pid: &str, file: &str, field: &str) -> Option<f64> {
    megabytes_in(
        &fs::read_to_string(format!("/proc/{pid}/{file}")).ok()?,
        field,
    )
}

fn megabytes_in(text: &str, field: &str) -> Option<f64> {
    let kibibytes: f64 = text
        .split_once(field)?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}
