//! A run's progress on standard error: a live line on a terminal, and a line for each milestone.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use sculpt_model::paper::{Protocol, Setup, Timing};
use sculpt_model::time::{Span, TrueTime};
use sculpt_referee::paper::{Event, StepRow, TimedEvent};
use sculpt_runner::Observer;
use sculpt_runner::paper::News;
use sculpt_scenario::paper::Scenario;

use crate::numbers::count;

/// How often a long warm-up prints a line, where there is no terminal for the live one.
const WARM_UP_LINE_EVERY: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub(crate) struct Progress {
    bar: ProgressBar,
    gestures: usize,
    resolved: u32,
    warm_up: Span,
    last_warm_up_line: Instant,
}

impl Progress {
    pub(crate) fn new(scenario: &Scenario) -> Self {
        let (bar, template) = match scenario.steps {
            Some(steps) => (
                ProgressBar::new(steps.into()),
                "{bar:24} step {pos}/{len}  {msg}",
            ),
            None => (ProgressBar::no_length(), "{spinner} step {pos}  {msg}"),
        };
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        bar.set_message("starting the robots");
        let progress = Self {
            bar,
            gestures: scenario.gestures.len(),
            resolved: 0,
            warm_up: Timing::new(&scenario.setup.swarm).warm_up(),
            last_warm_up_line: Instant::now(),
        };
        progress.print_line(&title(scenario));
        progress
    }

    /// Write errors are ignored, since a closed standard error should not end a run.
    fn print_line(&self, line: &str) {
        _ = self.bar.suspend(|| writeln!(io::stderr(), "{line}"));
    }

    fn event(&mut self, TimedEvent { step, event, .. }: &TimedEvent) {
        let news = match event {
            Event::Formed => "the shape is full".to_owned(),
            Event::Gesture { change, request } => {
                // The viewer can add gestures during the run.
                self.gestures = self.gestures.max(*change as usize);
                format!("gesture {change} of {}: {request}", self.gestures)
            }
            Event::QuietLap { change } => format!("gesture {change} waits for a quiet lap"),
            Event::Resolved { change } => return self.resolved = *change,
            Event::Fault(fault) => format!("{} begins", fault.kind),
            Event::FaultEnd(fault) => format!("{} ends", fault.kind),
            Event::GestureRepeated { change } => format!("gesture {change} is made again"),
            Event::Disrupted { cause } => format!("disrupted: {cause}"),
            Event::Turned { robot, .. } => format!("the person turns robot {robot}"),
            Event::Courier { robot, .. } => format!("robot {robot} takes the news to the bays"),
            Event::Recovered => "recovered".to_owned(),
            Event::RadioChange => "the radio changes".to_owned(),
            _ => return,
        };
        self.print_line(&format!("step {step:>4}  {news}"));
    }

    fn time(&mut self, now: TrueTime) {
        if now.since_zero() >= self.warm_up || self.bar.position() > 0 {
            return;
        }
        let [done, whole] = [now.since_zero(), self.warm_up].map(Span::as_secs_f64);
        let news = format!("syncing clocks, {done:.0} of {whole:.0} simulated seconds");
        if self.bar.is_hidden() && self.last_warm_up_line.elapsed() >= WARM_UP_LINE_EVERY {
            self.last_warm_up_line = Instant::now();
            self.print_line(&format!("warm-up    {news}"));
        }
        self.bar.set_message(news);
    }

    fn step(&self, row: &StepRow) {
        let phase = format!("{:?}", row.phase).to_lowercase();
        let boxes = count(row.boxes as usize, "box", "boxes");
        let (resolved, gestures) = (self.resolved, self.gestures);
        self.bar.set_position(row.step.into());
        self.bar.set_message(format!(
            "{phase}, {boxes}, {resolved}/{gestures} changes resolved"
        ));
    }
}

impl Observer<Setup> for Progress {
    fn observe(&mut self, news: &News) -> io::Result<()> {
        match news {
            News::Report(report) => self.time(report.now),
            News::Event(event) => self.event(event),
            News::Step(closed) => self.step(closed.row),
            News::Watched(..) => {}
        }
        Ok(())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn title(Scenario { name, setup, .. }: &Scenario) -> String {
    let (robots, method, seed) = (setup.swarm.robots, setup.swarm.method.name(), setup.seed);
    let protocol = match setup.swarm.protocol {
        Protocol::Paper => "",
        Protocol::Guarded => ", guarded protocol",
    };
    format!("{name}: {robots} robots, {method} method{protocol}, seed {seed}")
}
