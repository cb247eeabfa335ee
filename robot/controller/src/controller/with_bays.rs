//! The controller's wiring when the station has bays: the change log, the clocks of robots that are
//! outside the shape, and the hand-over between the navigator and the station's driver.

use sculpt_grid::Edit;
use sculpt_model::paper::{Answer, Note, Role, TickDrive, Wake};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{LocalTime, Span};

use super::Controller;
use crate::message::{Beacon, LogEntry, LogUpdate, Message, NoticeVersion, PositionReport};
use crate::step::Decision;

impl Controller {
    /// For a robot outside the shape, the last step in which its clock was set by one in the shape.
    /// In the warm-up all robots are one radio chain, and every clock counts alike.
    pub(super) fn last_synced_outside(&self) -> Option<u32> {
        let bays = self.bays.as_ref().filter(|bays| bays.driver.is_some());
        bays.filter(|_| self.next_step != Some(1))
            .map(|bays| bays.synced_in)
    }

    /// A robot outside the shape follows a clock that was more lately in it, and never the reverse.
    /// `synced_in` is None if the sender is in the shape.
    pub(super) fn hear_beacon_with_bays(
        &mut self,
        Beacon {
            from,
            stamp,
            version,
        }: Beacon,
        synced_in: Option<u32>,
        arrived: LocalTime,
    ) {
        self.observe_log_version(from, version, arrived);
        let theirs = synced_in.or(self.next_step).unwrap_or(0);
        match (self.last_synced_outside(), &mut self.bays) {
            (Some(own), Some(bays)) if theirs > own => {
                bays.synced_in = theirs - 1;
                self.clock.follow(from, stamp, arrived);
            }
            (Some(own), _) if theirs == own => self.clock.hear(from, stamp, arrived),
            (None, _) if synced_in.is_none() => self.clock.hear(from, stamp, arrived),
            _ => {}
        }
    }

    pub(super) fn hear_position(&mut self, position: PositionReport) {
        if let Some(driver) = self.bays.as_mut().and_then(|bays| bays.driver.as_mut()) {
            driver.hear(position);
        }
    }

    pub(super) fn hear_log_update(
        &mut self,
        update: LogUpdate,
        arrived: LocalTime,
        now: LocalTime,
        answer: &mut Answer,
    ) {
        let Some(timetable) = self.bays.as_mut().map(|bays| &mut bays.timetable) else {
            return;
        };
        let (change, known) = (update.entry.change, timetable.changes());
        if timetable.accept(update.entry, update.follows) {
            answer
                .action
                .notes
                .extend((change > known).then_some(Note::Heard { change }));
            self.announce_as(update.entry.version(), update.entry.notice(), now);
        }
        self.observe_log_version(update.from, update.version, arrived);
    }

    pub(super) fn propose_log_entry(&mut self, edit: Edit, now: LocalTime, answer: &mut Answer) {
        let announced = self.first_step_after(now, self.timing.notice(self.navigator.shape()));
        // A robot outside the shape may lack changes, and so cannot number a new one.
        let Some(bays) = self.bays.as_mut().filter(|bays| bays.driver.is_none()) else {
            return;
        };
        let follows = bays.timetable.version_at(bays.timetable.changes());
        if let Some(entry) = bays.propose(
            edit,
            announced,
            &self.swarm,
            &self.timing,
            self.navigator.method(),
        ) && bays.timetable.accept(entry, follows)
        {
            let LogEntry { change, start, .. } = entry;
            answer.action.notes.push(Note::Sensed { change, start });
            self.announce_as(entry.version(), entry.notice(), now);
        }
    }

    /// Sends each neighbour that lags the entry that it needs next.
    pub(super) fn send_log_entries(&mut self, now: LocalTime, answer: &mut Answer) {
        let is_announcing = self.notice_flood.is_announcing();
        let due = self.notice_flood.poll(now, &self.timing, &mut self.random);
        let Some(timetable) = due.and(self.bays.as_ref()).map(|bays| &bays.timetable) else {
            return;
        };
        let lagging = self.notice_flood.lagging_versions().into_iter();
        let needed = lagging.filter_map(|version| timetable.next_after(version));
        let mut entries =
            Vec::from_iter(needed.chain(timetable.latest().filter(|_| is_announcing)));
        entries.dedup();
        for entry in entries {
            let update = LogUpdate {
                from: self.id,
                version: self.notice_flood.version(),
                entry,
                follows: timetable.version_at(entry.change - 1),
            };
            self.transceiver
                .send(&Message::Log(update), &mut answer.frames);
        }
    }

    pub(super) fn decide_with_bays(
        &mut self,
        step: u32,
        wake: &Wake,
        notes: &mut Vec<Note>,
    ) -> Decision {
        let Some(bays) = &mut self.bays else {
            return Decision::HOLD;
        };
        if let Some(driver) = &bays.driver {
            if !driver.is_at_head_of_queue() || !bays.timetable.enters_in(step) {
                return Decision {
                    role: driver.role(),
                    ..Decision::HOLD
                };
            }
            let (shape, changes) = bays.timetable.shape_before(step);
            self.navigator.prepare_to_enter(shape, changes);
        }
        if wake.senses.position.node() != Some(self.navigator.at().node) {
            return Decision::HOLD;
        }
        let (gate, notice) = (
            self.swarm.shape.gate(),
            bays.timetable.latest().map(LogEntry::notice),
        );
        let mut decision = self
            .navigator
            .decide(step, notice, |_, _| Some(gate.entry()), notes);
        if decision.to == Some(gate.exit().across()) {
            if let Some(change) = bays.leave_shape(step, &self.swarm) {
                notes.push(Note::Courier { change });
                decision.role = Role::Courier;
            }
        } else if decision.to.is_some() {
            bays.driver = None;
        }
        decision
    }

    pub(super) fn drive_in_station(&mut self, wake: &Wake, answer: &mut Answer) {
        let Some(bays) = &mut self.bays else {
            return;
        };
        let (Some(driver), timetable) = (&mut bays.driver, &bays.timetable) else {
            return;
        };
        let now = self.clock.to_swarm(wake.now);
        if let Some(departure) = driver.poll_drive(now, wake.senses.position, timetable) {
            let depart = self.clock.to_local(departure.at);
            answer.action.tick_drive = Some(TickDrive {
                to: departure.to,
                depart,
                step: departure.step,
            });
        }
        if let Some(position) = driver.poll_report(now, timetable) {
            self.transceiver
                .send(&Message::PositionReport(position), &mut answer.frames);
        }
        let due = self.clock.to_local(driver.next_wake(timetable));
        answer.wake_at = answer.wake_at.min(due.max(wake.now + Span::from_micros(1)));
    }

    fn observe_log_version(&mut self, from: RobotId, version: NoticeVersion, heard: LocalTime) {
        self.notice_flood.observe(from, version, heard);
        if version < self.notice_flood.version() {
            self.notice_flood.persist(&self.timing);
        }
    }
}
