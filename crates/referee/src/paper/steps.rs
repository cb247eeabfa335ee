//! Finds when each step begins and ends. Robots time their own steps: nothing here tells them when
//! to move.
//!
//! The robots' own count of steps says when to look. It proves nothing, so the rules go by the true
//! times of the drives.

use std::collections::BTreeMap;

use sculpt_model::paper::{Move, Protocol, Record, Report, SwarmSpec};
use sculpt_model::time::{Span, TrueTime};

/// One step, once it is over.
#[derive(Clone, Debug)]
pub struct Step {
    pub number: u32,
    pub begins: TrueTime,
    pub ends: TrueTime,
    /// Sorted by robot.
    pub moves: Vec<Move>,
    /// From the first robot's departure to the last one's, counting those that stood still.
    pub spread: Option<Span>,
}

/// What the world has recorded so far for a step that is not yet over.
#[derive(Debug, Default)]
struct StepRecords {
    /// Sorted by each `observe` while this step is the open one.
    departures: Vec<TrueTime>,
    moves: Vec<Move>,
}

#[derive(Debug)]
pub struct StepTracker {
    step: Span,
    lead: Span,
    drive: Span,
    rest: Span,
    warm_up: Span,
    /// Stopping errors can make a guarded robot pause for another, though nothing is wrong.
    allows_pauses: bool,
    /// If so, the latest time at which a robot was seen between nodes.
    last_under_way: TrueTime,
    circulating: usize,
    /// Circulating robots that have not crashed.
    active: usize,
    /// The median, over robots, of swarm time minus true time.
    clock_error: Span,
    /// The first step that is not yet over.
    open: u32,
    /// How many numbers most robots have skipped in their count, because their clocks jumped ahead.
    skipped: u32,
    pending: BTreeMap<u32, StepRecords>,
    /// When the open step closes even if the swarm has not taken it.
    deadline: TrueTime,
}

impl StepTracker {
    pub fn new(swarm: &SwarmSpec, warm_up: Span) -> Self {
        let circulating = swarm.station().circulating() as usize;
        Self {
            step: swarm.step,
            lead: swarm.lead(),
            drive: swarm.chassis.slowest().drive_time(),
            rest: swarm.rest(),
            warm_up,
            allows_pauses: swarm.protocol == Protocol::Guarded
                && swarm.chassis.position_error_m > 0.0,
            last_under_way: TrueTime::ZERO,
            circulating,
            active: circulating,
            clock_error: Span::ZERO,
            open: 1,
            skipped: 0,
            pending: BTreeMap::new(),
            deadline: TrueTime::ZERO + (warm_up + swarm.clock.offset + swarm.step) * 2,
        }
    }

    /// The number of steps that are over.
    pub fn closed(&self) -> u32 {
        self.open - 1
    }

    /// The step under way at `time`, or the open step if that is earlier. Step 0 is the warm-up.
    pub fn step_at(&self, time: TrueTime) -> u32 {
        self.closed() + u32::from(time >= self.start_of(self.open))
    }

    /// When the median robot will begin `step`.
    pub fn start_of(&self, step: u32) -> TrueTime {
        TrueTime::ZERO
            + self.warm_up
            + self.step * step.saturating_sub(1).saturating_add(self.skipped)
            - self.clock_error
    }

    pub fn observe(&mut self, report: &Report) {
        let circulating = report.floor.robots.iter().take(self.circulating).flatten();
        let mut errors: Vec<Span> = circulating.map(|status| status.clock_error).collect();
        self.active = errors.len();
        if !errors.is_empty() {
            self.clock_error = *errors.select_nth_unstable(self.active / 2).1;
        }
        let mut robots = report.floor.robots.iter().flatten();
        if self.allows_pauses && robots.any(|it| it.position.node().is_none()) {
            self.last_under_way = report.now;
        }
        for record in &report.floor.records {
            match *record {
                Record::Stepped { depart, belief, .. } => {
                    let step = belief.step.saturating_sub(self.skipped);
                    if step >= self.open {
                        self.pending
                            .entry(step)
                            .or_default()
                            .departures
                            .push(depart);
                    }
                }
                Record::Moved(drive) => {
                    let step = drive.step.saturating_sub(self.skipped);
                    // A guarded robot that was held up arrives after its step has closed.
                    let records = self.pending.entry(step.max(self.open)).or_default();
                    records.moves.push(Move { step, ..drive });
                }
                _ => {}
            }
        }
        self.follow_skipped_count();
        if let Some(records) = self.pending.get_mut(&self.open) {
            records.departures.sort_unstable();
        }
    }

    /// The next step that most robots take is the open one, whatever number they give it.
    fn follow_skipped_count(&mut self) {
        let is_taken = |records: &StepRecords| records.departures.len() > self.active / 2;
        let taken = self.pending.iter().find(|(_, records)| is_taken(records));
        let Some(skipped) = taken
            .map(|(&step, _)| step - self.open)
            .filter(|&skipped| skipped > 0)
        else {
            return;
        };
        self.skipped = self.skipped.saturating_add(skipped);
        for (step, records) in std::mem::take(&mut self.pending) {
            let step = step.saturating_sub(skipped).max(self.open);
            let renumbered = self.pending.entry(step).or_default();
            renumbered.departures = records.departures;
            renumbered.moves.extend(
                records
                    .moves
                    .into_iter()
                    .map(|drive| Move { step, ..drive }),
            );
        }
    }

    /// When the open step is over: once the last robot has arrived, or has had long enough to
    /// arrive.
    pub fn closes_at(&self) -> TrueTime {
        let departures = self
            .pending
            .get(&self.open)
            .map_or(&[][..], |records| &records.departures);
        let all_arrive = departures
            .last()
            .map(|&last| last + self.drive)
            .filter(|&due| departures.len() >= self.active && self.last_under_way < due);
        match (all_arrive, departures.get(self.active / 2)) {
            (Some(due), _) => due,
            (_, Some(&median)) => median + self.drive + self.rest / 2,
            _ => self.deadline,
        }
    }

    pub fn close(&mut self) -> Step {
        assert!(
            self.pending.range(..self.open).next().is_none(),
            "no record is filed under a step that has closed"
        );
        let StepRecords {
            departures,
            mut moves,
        } = self.pending.remove(&self.open).unwrap_or_default();
        moves.sort_by_key(|drive| drive.robot);
        let median = departures.get(departures.len() / 2);
        let begins = median.map_or(self.start_of(self.open), |&depart| depart - self.lead);
        self.deadline = begins + self.step * 3;
        self.open += 1;
        Step {
            number: self.closed(),
            begins,
            ends: begins + self.step,
            moves,
            spread: departures
                .first()
                .zip(departures.last())
                .map(|(&first, &last)| last - first),
        }
    }

    /// Drives that belong to no closed step, in order of step and robot.
    pub fn leftover_moves(&mut self) -> Vec<Move> {
        let pending = std::mem::take(&mut self.pending).into_values();
        let mut moves: Vec<Move> = pending.flat_map(|records| records.moves).collect();
        moves.sort_by_key(|drive| (drive.step, drive.robot));
        moves
    }
}
