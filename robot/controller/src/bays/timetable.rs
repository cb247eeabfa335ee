//! The change log, and when it says that robots pass through the gate.
//!
//! Robots take consecutive tickets as they exit, and ticket 1 enters in step 1. A change only ever
//! delays the entries after it, so a robot with an old log is early, and never late.

use sculpt_grid::{Bays, Shape};
use sculpt_model::paper::{SwarmSpec, TICKS_PER_STEP};

use crate::message::{LogEntry, NoticeVersion};
use crate::navigator::History;
use crate::primary_change;

#[derive(Clone, Debug)]
pub(super) struct Timetable {
    /// Nobody exits in the steps that first fill the shape.
    filling_steps: u32,
    log: Vec<LogEntry>,
    /// The shape and what has made it, before the latest change and after it.
    shapes: [(Shape, History); 2],
}

impl Timetable {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            filling_steps: swarm.empty_nodes(),
            log: Vec::new(),
            shapes: std::array::from_fn(|_| (swarm.shape.clone(), History::default())),
        }
    }

    pub(super) fn changes(&self) -> u32 {
        self.log.len() as u32
    }

    pub(super) fn latest(&self) -> Option<LogEntry> {
        self.log.last().copied()
    }

    pub(super) fn latest_shape(&self) -> &Shape {
        &self.shapes[1].0
    }

    /// The shape, and what has made it, when `step` begins.
    pub(super) fn shape_before(&self, step: u32) -> &(Shape, History) {
        let is_to_come = |entry: LogEntry| step < entry.start.saturating_add(primary_change::STEPS);
        &self.shapes[usize::from(!self.latest().is_some_and(is_to_come))]
    }

    /// The version of a log that ends with change number `change`.
    pub(super) fn version_at(&self, change: u32) -> NoticeVersion {
        self.entry(change)
            .map(LogEntry::version)
            .unwrap_or_default()
    }

    /// The entry that a robot whose log has this `version` needs next.
    pub(super) fn next_after(&self, version: NoticeVersion) -> Option<LogEntry> {
        let place = self.log.partition_point(|entry| entry.version() <= version);
        self.log.get(place).copied()
    }

    /// Takes the next entry, or a better proposal for the latest. `follows` is the version of the
    /// entry before it, so that nothing is built on a proposal that lost.
    pub(super) fn accept(&mut self, entry: LogEntry, follows: NoticeVersion) -> bool {
        let Some(earlier) = entry
            .change
            .checked_sub(1)
            .filter(|&earlier| earlier <= self.changes())
        else {
            return false;
        };
        let is_news = entry.version() > self.version_at(self.changes());
        if !is_news || follows != self.version_at(earlier) {
            return false;
        }
        let before = &self.shapes[usize::from(earlier == self.changes())];
        let Ok(after) = before.0.edited(entry.edit) else {
            return false;
        };
        let steps = entry.start..entry.start.saturating_add(primary_change::STEPS);
        let history = before.1.with_change(steps, &after);
        self.shapes = [before.clone(), (after, history)];
        self.log.truncate(earlier as usize);
        self.log.push(entry);
        true
    }

    pub(super) fn enters_in(&self, step: u32) -> bool {
        self.begun_by(step)
            .is_none_or(|entry| !entry.entry_pause().contains(&step))
    }

    pub(super) fn exits_in(&self, step: u32) -> bool {
        step > self.filling_steps
            && self
                .begun_by(step)
                .is_none_or(|entry| !entry.exit_pause().contains(&step))
    }

    /// The change whose news is carried by the robot that exits in `step`.
    pub(super) fn courier_in(&self, step: u32) -> Option<u32> {
        let entry = self.log.iter().rfind(|entry| entry.announced <= step)?;
        (entry.announced == step && entry.has_courier).then_some(entry.change)
    }

    /// The row of the inbound lane that belongs to `ticket` when `tick` ends. The slot moves one row
    /// in each tick, and reaches the back of the queue in the step in which that falls free.
    pub(super) fn slot(&self, ticket: u32, tick: i64) -> i64 {
        let joins_queue = self.entry_step(ticket.saturating_sub(Bays::QUEUE_ROWS));
        i64::from(TICKS_PER_STEP) * (i64::from(joins_queue) + 1) - tick
    }

    fn entry_step(&self, ticket: u32) -> u32 {
        let pauses = self.log.iter().map(|entry| entry.entry_pause());
        pauses.fold(ticket, |step, pause| match pause.start <= step {
            true => step.saturating_add(pause.end - pause.start),
            false => step,
        })
    }

    fn entry(&self, change: u32) -> Option<LogEntry> {
        self.log.get(change.checked_sub(1)? as usize).copied()
    }

    fn begun_by(&self, step: u32) -> Option<&LogEntry> {
        self.log.iter().rfind(|entry| entry.start <= step)
    }
}
