//! Carries out a sweep's runs, several at a time.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::{fs, thread};

use indicatif::{ProgressBar, ProgressStyle};
use sculpt_link::spec::Timebase;

use super::store::Store;
use super::{Plan, Record};
use crate::cli::EngineKind;
use crate::interrupt::Interrupt;
use crate::output::files::cannot_write;
use crate::output::summary::Outcome;
use crate::{director, engine};

pub(super) struct Workers {
    pub engine: EngineKind,
    pub jobs: usize,
    pub interrupt: Interrupt,
}

impl Workers {
    /// Adds the runs that the store lacks, until it has them all or the user interrupts.
    pub(super) fn fill(&self, store: &mut Store) -> io::Result<()> {
        let (plan, logs) = (store.plan().clone(), store.path().join("logs"));
        let pending: Vec<usize> = store.pending().collect();
        let bar = progress_bar(store, pending.len());
        let taken = AtomicUsize::new(0);
        let next = || {
            let run = pending.get(taken.fetch_add(1, Ordering::Relaxed));
            run.filter(|_| !self.interrupt.is_raised())
        };

        thread::scope(|scope| {
            let (sender, results) = mpsc::channel();
            for _ in 0..self.jobs.min(pending.len()) {
                let (sender, next, plan, logs) = (sender.clone(), &next, &plan, &logs);
                thread::Builder::new().spawn_scoped(scope, move || {
                    while let Some(&run) = next()
                        && let Some(result) = self.carry_out(plan, run, logs).transpose()
                        && sender.send(result).is_ok()
                    {}
                })?;
            }
            drop(sender);
            for record in results {
                let record = record?;
                if let Some(reason) = record.reason.as_ref().filter(|_| !record.has_verdict()) {
                    let command = plan.command(record.run);
                    _ = bar.suspend(|| writeln!(io::stderr(), "ERROR in `{command}`: {reason}"));
                }
                store.add(record)?;
                bar.inc(1);
            }
            bar.finish_and_clear();
            // It goes only if it is empty.
            _ = fs::remove_dir(&logs);
            Ok(())
        })
    }

    /// None if it was interrupted. Processes' logs are kept only where the emulator failed.
    fn carry_out(&self, plan: &Plan, run: usize, logs: &Path) -> io::Result<Option<Record>> {
        let scenario = plan.resolve(run).map_err(io::Error::other)?;
        let logs = logs.join(format!("run-{run}"));
        if self.engine == EngineKind::Process {
            fs::create_dir_all(&logs).map_err(|error| cannot_write(&logs, error))?;
        }
        let mut engine = engine::start(self.engine, &scenario.setup, Timebase::Virtual, &logs);
        let summary = director::direct(&scenario, engine.as_mut(), &mut self.interrupt.clone());
        drop(engine);
        if summary.outcome != Outcome::Error || summary.interrupted {
            _ = fs::remove_dir_all(&logs);
        }
        Ok((!summary.interrupted).then(|| Record::new(run, &summary)))
    }
}

fn progress_bar(store: &Store, pending: usize) -> ProgressBar {
    let name = store.plan().scenario.name();
    _ = match store
        .records()
        .values()
        .filter(|it| it.has_verdict())
        .count()
    {
        0 => writeln!(io::stderr(), "{name}: {pending} runs"),
        done => writeln!(
            io::stderr(),
            "{name}: resuming, with {done} runs done and {pending} to go"
        ),
    };
    let style = ProgressStyle::with_template("{bar:32} {pos}/{len} runs, {eta} to go");
    ProgressBar::new(pending as u64).with_style(style.expect("the template is valid"))
}
