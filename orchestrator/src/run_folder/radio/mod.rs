//! The radio's files in a run folder: `links.csv` and, with `--trace`, every frame.

mod pcapng;

use std::fs;
use std::io::{self, BufWriter, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use sculpt_model::paper::FrameKind;
use sculpt_model::program::TEXT;
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;
use sculpt_model::trace::{LinkCount, TracedFrame, Watch, Watched};

use crate::files::{NamedFile, cannot_write};

pub(crate) const LINKS: &str = "links.csv";
const TRACE: &str = "radio.csv";
const CAPTURE: &str = "radio.pcapng";
const DISSECTOR: &str = "sculpt.lua";
const TRACE_HEADER: &str = "sent_s,from,to,kind,bytes,arrived_s,fate,rssi_dbm\n";
/// A larger swarm has too many links to count unasked.
const MOST_ROBOTS_FOR_LINKS: u16 = 2_000;

/// Which frames `--trace` keeps. None means no limit.
#[derive(Clone, Debug, Default)]
pub(crate) struct TraceFilter {
    pub steps: Option<RangeInclusive<u32>>,
    pub seconds: Option<RangeInclusive<f64>>,
    /// At either end of a link.
    pub robots: Option<Vec<RobotId>>,
}

impl TraceFilter {
    fn has(&self, robot: RobotId) -> bool {
        self.robots
            .as_ref()
            .is_none_or(|robots| robots.contains(&robot))
    }
}

#[derive(Debug)]
struct Trace {
    filter: TraceFilter,
    table: BufWriter<NamedFile>,
    capture: BufWriter<NamedFile>,
}

#[derive(Debug, Default)]
pub(crate) struct RadioFiles {
    folder: PathBuf,
    counts_links: bool,
    has_program: bool,
    trace: Option<Trace>,
}

impl RadioFiles {
    pub(crate) fn create(
        folder: &Path,
        robots: u16,
        has_program: bool,
        filter: Option<TraceFilter>,
    ) -> io::Result<Self> {
        let create = |name, start: &[u8]| {
            let path = folder.join(name);
            let file = NamedFile::create_new(path.clone()).map_err(|it| cannot_write(&path, it))?;
            let mut file = BufWriter::new(file);
            file.write_all(start).map(|()| file)
        };
        let trace = |filter| {
            create(DISSECTOR, include_bytes!("sculpt.lua"))?.flush()?;
            let (table, capture) = (
                create(TRACE, TRACE_HEADER.as_bytes())?,
                create(CAPTURE, &pcapng::header())?,
            );
            io::Result::Ok(Trace {
                filter,
                table,
                capture,
            })
        };
        Ok(Self {
            folder: folder.to_owned(),
            counts_links: robots <= MOST_ROBOTS_FOR_LINKS || filter.is_some(),
            has_program,
            trace: filter.map(trace).transpose()?,
        })
    }

    pub(crate) fn watch(&self) -> Watch {
        Watch {
            frames: self.trace.is_some(),
            links: self.counts_links,
        }
    }

    /// `start_of` says when a step begins, where there are steps.
    pub(crate) fn record(
        &mut self,
        watched: &Watched,
        start_of: impl Fn(u32) -> TrueTime,
    ) -> io::Result<()> {
        if !watched.links.is_empty() {
            let line =
                |LinkCount {
                     from,
                     to,
                     delivered,
                     lost,
                 }: &LinkCount| format!("{from},{to},{delivered},{lost}\n");
            let text = "from,to,delivered,lost\n".to_owned()
                + &String::from_iter(watched.links.iter().map(line));
            let path = self.folder.join(LINKS);
            fs::write(&path, text).map_err(|error| cannot_write(&path, error))?;
        }
        let Some(trace) = &mut self.trace else {
            return Ok(());
        };
        let (steps, seconds) = (trace.filter.steps.clone(), trace.filter.seconds.clone());
        let times = steps.map(|steps| {
            let first = if *steps.start() == 0 {
                TrueTime::ZERO
            } else {
                start_of(*steps.start())
            };
            first..start_of(steps.end().saturating_add(1))
        });
        let is_in_time = |frame: &&TracedFrame| {
            times.as_ref().is_none_or(|it| it.contains(&frame.sent))
                && seconds
                    .as_ref()
                    .is_none_or(|it| it.contains(&frame.sent.since_zero().as_secs_f64()))
        };
        for frame in watched.frames.iter().filter(is_in_time) {
            trace.write(frame, self.has_program)?;
        }
        trace.table.flush()?;
        trace.capture.flush()
    }
}

impl Trace {
    fn write(&mut self, frame: &TracedFrame, has_program: bool) -> io::Result<()> {
        let is_own = self.filter.has(frame.from);
        let fates = Vec::from_iter(
            frame
                .fates
                .iter()
                .copied()
                .filter(|&(to, _)| is_own || self.filter.has(to)),
        );
        if fates.is_empty() && !is_own {
            return Ok(());
        }
        let kind = match has_program {
            true if frame.label == TEXT => "text",
            true => "bytes",
            false => FrameKind::ALL
                .get(usize::from(frame.label.0))
                .map_or("other", |kind| kind.name()),
        };
        let (sent, from, bytes) = (seconds(frame.sent), frame.from, frame.bytes.len());
        for &(to, fate) in &fates {
            let arrived = fate.arrival().map(seconds).unwrap_or_default();
            let rssi = frame.rssi_at(to).map(|rssi| rssi.to_string());
            writeln!(
                self.table,
                "{sent},{from},{to},{kind},{bytes},{arrived},{},{}",
                fate.name(),
                rssi.unwrap_or_default()
            )?;
        }
        self.capture
            .write_all(&pcapng::packet(frame, &fates, has_program))
    }
}

/// Exact, so that latencies add up to the summary's.
fn seconds(time: TrueTime) -> String {
    let nanos = time.since_zero().as_nanos();
    format!("{}.{:09}", nanos / 1_000_000_000, nanos % 1_000_000_000)
}
