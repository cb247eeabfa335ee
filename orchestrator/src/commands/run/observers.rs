//! The observers of `sculpt run`: its run folder, its progress line and its pacing.

use std::io;

use sculpt_model::paper::Report;
use sculpt_model::time::TrueTime;
use sculpt_model::trace::{Watch, Watched};
use sculpt_referee::{Event, StepTracker, TimedEvent};
use sculpt_runner::{ClosedStep, LiveInput, Observer};

use super::TerminalPace;
use crate::run_folder::paper::writer::RunFolder;
use crate::run_folder::radio::RadioFiles;
use crate::terminal::paper::progress::Progress;
use crate::viewer::paper::RunControl;

pub(super) struct Observers<'a> {
    pub folder: &'a mut RunFolder,
    pub radio: &'a mut RadioFiles,
    pub progress: Progress,
    pub pacer: Pacer<'a>,
}

/// What decides how fast the run goes, and when it is cut short.
pub(super) enum Pacer<'a> {
    Terminal(TerminalPace<'a>),
    Page(&'a RunControl),
}

impl Observer for Observers<'_> {
    fn moves(&mut self, csv: &str) -> io::Result<()> {
        self.folder.moves(csv)
    }

    fn report(&mut self, report: &Report) {
        self.progress.time(report.now);
        self.folder.report(report);
    }

    fn watch(&self) -> Watch {
        self.radio.watch()
    }

    fn watched(&mut self, watched: &Watched, steps: &StepTracker) -> io::Result<()> {
        if self.watch().links {
            self.folder.record_losses(&watched.losses);
        }
        self.radio.record(watched, |step| steps.start_of(step))
    }

    fn event(&mut self, event: &TimedEvent) -> io::Result<()> {
        if let (Pacer::Page(control), Event::Gesture { .. }) = (&self.pacer, &event.event) {
            control.count_gesture();
        }
        self.progress.event(event);
        self.folder.event(event)
    }

    fn step(&mut self, closed: &ClosedStep) -> io::Result<()> {
        self.progress.step(closed.row);
        self.folder.step(closed)
    }

    fn steer(&mut self, step: u32) -> io::Result<LiveInput> {
        let Pacer::Page(control) = self.pacer else {
            return Ok(LiveInput::default());
        };
        let input = control.wait_for_input(step);
        if let Some(scenario) = &input.scenario {
            self.folder.rewrite_scenario(scenario)?;
        }
        Ok(input)
    }

    fn may_advance(&mut self, until: TrueTime) -> bool {
        match &self.pacer {
            Pacer::Terminal(pace) => pace.may_advance(until),
            Pacer::Page(control) => {
                control.begin_step();
                true
            }
        }
    }
}
