//! The whole robot: wires the navigator, the clock and the radio together.

mod beacons;
mod with_bays;

use std::sync::Arc;

use sculpt_grid::{Edit, Station};
use sculpt_model::paper::{
    Answer, Belief, Gesture, LAST_STEP, Motion, Note, Protocol, RobotConfig, Role, SwarmSpec,
    Timing, Wake,
};
use sculpt_model::prefetch::{Depth, prefetch};
use sculpt_model::random::{self, Purpose, Stream};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{LocalTime, Span, SwarmTime};

use crate::bays::BayPlanner;
use crate::guarded::{ClockJumpFilter, Guard};
use crate::leds::LedPanel;
use crate::message::{LogEntry, Message, Notice, NoticeVersion, Unicast};
use crate::navigator::Navigator;
use crate::network::clock_sync::SwarmClock;
use crate::network::notice_flood::NoticeFlood;
use crate::network::radio_gauge::RadioGauge;
use crate::network::retransmitter::Retransmitter;
use crate::network::transceiver::Transceiver;
use crate::shared_routes::SharedRoutes;
use crate::step::Decision;

const LOW_BATTERY: f32 = 0.1;

/// A robot as a state machine: a [`Wake`] goes in and an [`Answer`] comes out.
///
/// What a robot needs only once in a step is boxed. Most wakes then touch few cache lines.
#[derive(Debug)]
#[repr(align(64))]
pub struct Controller {
    id: RobotId,
    swarm: Arc<SwarmSpec>,
    timing: Box<Timing>,
    /// This and `next_step_starts` are copied out of the timing, since every wake reads them.
    neighbour_lifetime: Span,
    random: Stream,
    clock: SwarmClock,
    transceiver: Transceiver,
    notice_flood: NoticeFlood,
    retransmitter: Retransmitter,
    navigator: Box<Navigator>,
    led_panel: LedPanel,
    /// None unless the timing is adaptive.
    gauge: Option<Box<RadioGauge>>,
    /// None with a rail.
    bays: Option<Box<BayPlanner>>,
    /// `guard` and `clock_jump_filter` are None under the paper's protocol.
    guard: Option<Box<Guard>>,
    clock_jump_filter: Option<Box<ClockJumpFilter>>,
    /// None until the first wake.
    next_beacon: Option<LocalTime>,
    /// Only ever rises, so that no correction of the clock repeats a step. None after the last
    /// step, and for the spare: the odd robot that stays parked.
    next_step: Option<u32>,
    next_step_starts: SwarmTime,
    battery_is_low: bool,
}

impl Controller {
    pub fn new(config: RobotConfig, routes: SharedRoutes) -> Self {
        let RobotConfig {
            id,
            node,
            seed,
            swarm,
        } = config;
        let is_guarded = swarm.protocol == Protocol::Guarded;
        let is_spare =
            matches!(swarm.station(), Station::Rail(rail) if rail.spare_node() == Some(node));
        let timing = Timing::new(&swarm);
        Self {
            id,
            neighbour_lifetime: timing.neighbour_lifetime(),
            next_step_starts: timing.start_of(1),
            timing: timing.into(),
            random: random::stream(seed, Purpose::Controller, id),
            clock: SwarmClock::new(id, &swarm),
            transceiver: Transceiver::new(id, swarm.radio.max_frame_bytes),
            notice_flood: NoticeFlood::new(),
            retransmitter: Retransmitter::default(),
            navigator: Navigator::new(&swarm, node, routes).into(),
            led_panel: LedPanel::default(),
            gauge: swarm
                .timing
                .adaptive
                .then(|| RadioGauge::new(id, &swarm.radio).into()),
            bays: swarm
                .station()
                .bays()
                .map(|bays| BayPlanner::new(&swarm, bays, node).into()),
            guard: is_guarded.then(|| Guard::new(&swarm).into()),
            clock_jump_filter: is_guarded.then(|| ClockJumpFilter::new(swarm.slack()).into()),
            next_beacon: None,
            next_step: (!is_spare).then_some(1),
            battery_is_low: false,
            swarm,
        }
    }

    pub fn handle(&mut self, wake: &Wake) -> Answer {
        let mut answer = Answer::default();
        self.handle_into(wake, &mut answer);
        answer
    }

    /// Overwrites an earlier answer, and so reuses its memory.
    #[inline]
    pub fn handle_into(&mut self, wake: &Wake, answer: &mut Answer) {
        answer.frames.clear();
        answer.action.clear();
        let Some(mut clock_jump_filter) = self.clock_jump_filter.take() else {
            return self.handle_wake(wake, answer);
        };
        clock_jump_filter.filter(wake, answer, |wake, answer| self.handle_wake(wake, answer));
        self.clock_jump_filter = Some(clock_jump_filter);
    }

    /// Call some turns before a wake.
    #[inline(always)]
    pub fn prefetch(&self, depth: Depth) {
        match depth {
            Depth::Entries => prefetch(self),
            Depth::Lists => {
                self.notice_flood.prefetch_neighbours();
                if let (Some(guard), Some(filter)) = (&self.guard, &self.clock_jump_filter) {
                    prefetch(&**guard);
                    prefetch(&**filter);
                    prefetch(&*self.navigator);
                }
            }
            Depth::Listed | Depth::NeighboursLists => {}
        }
    }

    fn handle_wake(&mut self, wake: &Wake, answer: &mut Answer) {
        let mut unread = wake.heard.as_slice();
        while let [heard, rest @ ..] = self.hear_leading_beacons(unread) {
            if let Some(message) = self.transceiver.receive(&heard.bytes) {
                self.hear(message, heard.at, wake, answer);
            }
            unread = rest;
        }
        let asked_for = wake.senses.gesture.and_then(|gesture| match gesture {
            Gesture::Pointed(edit) => Some(edit),
            Gesture::Turned => self.led_panel.offer(),
        });
        if let Some(edit) = asked_for {
            self.handle_gesture(edit, wake.now, answer);
        }
        self.watch_battery(wake.senses.battery, answer);
        let next_beacon = self.send_beacon_if_due(wake, answer);
        if wake.now >= self.next_decision() {
            self.take_step(wake, answer);
        }
        if wake.now >= self.next_send() {
            self.send_due(wake.now, answer);
        }

        answer.action.leds = self.led_panel.leds();
        answer.action.clock_correction = self.clock.correction();
        answer.wake_at = next_beacon.min(self.next_decision()).min(self.next_send());
        if self.bays.is_some() {
            self.drive_in_station(wake, answer);
        }
        if let Some(guard) = &mut self.guard {
            guard.recovery.watch(&self.navigator, wake);
            answer.action.grant = guard.driver.poll_grant(wake);
            answer.wake_at = answer.wake_at.min(guard.driver.next_check());
        }
    }

    #[inline(never)]
    fn hear(&mut self, message: Message, arrived: LocalTime, wake: &Wake, answer: &mut Answer) {
        let now = wake.now;
        match message {
            Message::Beacon(beacon) => self.hear_beacon(beacon, arrived),
            Message::StationBeacon(beacon, synced_in) => {
                self.hear_beacon_with_bays(beacon, Some(synced_in), arrived);
            }
            Message::ProbingBeacon(beacon, synced_in, probe) => {
                self.hear_probing_beacon(beacon, synced_in, &probe, arrived, wake);
            }
            Message::Log(update) => self.hear_log_update(update, arrived, now, answer),
            Message::PositionReport(position) => self.hear_position(position),
            Message::Retreat => {
                if let (Some(guard), Some(step)) = (&mut self.guard, self.next_step)
                    && guard.recovery.hear_retreat(step)
                {
                    self.transceiver.send(&Message::Retreat, &mut answer.frames);
                }
            }
            // With bays, news travels only as log entries.
            Message::Notice(..) if self.bays.is_some() => {}
            Message::Notice(from, notice) => {
                let change = notice.change;
                if self
                    .notice_flood
                    .notice()
                    .is_none_or(|held| held.change < change)
                {
                    answer.action.notes.push(Note::Heard { change });
                }
                self.announce(notice, now);
                self.notice_flood.observe(from, notice.version(), arrived);
            }
            Message::Unicast(unicast) => self.handle_unicast(&unicast, now, answer),
            Message::Ack(id) => self.retransmitter.acknowledge(id),
        }
    }

    fn handle_unicast(&mut self, unicast: &Unicast, now: LocalTime, answer: &mut Answer) {
        let Some(response) = self.navigator.hear(unicast, &mut answer.action.notes) else {
            return;
        };
        if let Some(onward) = response.unicast {
            self.queue_unicast(onward, now);
        }
        // With bays, the hold ends at a step that was fixed in advance.
        if response.calls_resume && self.bays.is_none() {
            self.announce_resume(now, answer);
        }
        self.transceiver
            .send(&Message::Ack(unicast.id()), &mut answer.frames);
    }

    #[cold]
    fn handle_gesture(&mut self, edit: Edit, now: LocalTime, answer: &mut Answer) {
        if self.bays.is_some() {
            return self.propose_log_entry(edit, now, answer);
        }
        // A guarded robot ignores a repeated gesture, which a person makes when the first seems to
        // have gone unnoticed. The spare ignores all gestures: it parks too far away to know the
        // current change number.
        let is_repeat = self
            .notice_flood
            .notice()
            .is_some_and(|held| held.edit == edit);
        let is_ignored = self.guard.is_some() && (is_repeat || self.next_step.is_none());
        if is_ignored || self.navigator.shape().edited(edit).is_err() {
            return;
        }
        let change = self.navigator.at().change.saturating_add(1);
        let start = self.first_step_after(now, self.timing.notice(self.navigator.shape()));
        answer.action.notes.push(Note::Sensed { change, start });
        let resume = None;
        self.announce(
            Notice {
                change,
                edit,
                start,
                resume,
            },
            now,
        );
    }

    fn announce_resume(&mut self, now: LocalTime, answer: &mut Answer) {
        let Some(mut notice) = self.notice_flood.notice() else {
            return;
        };
        let resume = self.first_step_after(now, self.timing.resume(self.navigator.shape()));
        let change = notice.change;
        answer
            .action
            .notes
            .push(Note::CalledResume { change, resume });
        notice.resume = Some(resume);
        self.announce(notice, now);
    }

    fn first_step_after(&self, now: LocalTime, wait: Span) -> u32 {
        self.timing.step_at(self.clock.to_swarm(now) + wait) + 1
    }

    fn announce(&mut self, notice: Notice, now: LocalTime) {
        self.announce_as(notice.version(), notice, now);
    }

    fn announce_as(&mut self, version: NoticeVersion, notice: Notice, now: LocalTime) {
        let at = now + self.timing.hold_off(&mut self.random);
        if notice.change > self.navigator.at().change {
            self.led_panel.withdraw_offer();
        }
        self.notice_flood.adopt(notice, version, at);
    }

    fn queue_unicast(&mut self, unicast: Unicast, earliest: LocalTime) {
        let at = earliest + self.timing.hold_off(&mut self.random);
        self.retransmitter.send_at(unicast, at);
    }

    fn watch_battery(&mut self, battery: f32, answer: &mut Answer) {
        let is_low = battery < LOW_BATTERY;
        if is_low && !self.battery_is_low {
            answer.action.notes.push(Note::LowBattery);
        }
        self.battery_is_low = is_low;
    }

    fn next_decision(&self) -> LocalTime {
        self.next_step.map_or(LocalTime::NEVER, |_| {
            self.clock.to_local(self.next_step_starts)
        })
    }

    #[inline(never)]
    fn take_step(&mut self, wake: &Wake, answer: &mut Answer) {
        let Some(next_step) = self.next_step else {
            return;
        };
        let step = self
            .timing
            .step_at(self.clock.to_swarm(wake.now))
            .max(next_step);
        assert!(
            (1..=LAST_STEP).contains(&step),
            "steps run from 1 to LAST_STEP"
        );
        assert!(step > self.navigator.at().step, "steps only rise");
        self.next_step = (step < LAST_STEP).then_some(step + 1);
        self.next_step_starts = self.timing.start_of(step + 1);
        let notice = self.notice_flood.notice();
        let (heading, remembered) = self.navigator.heading_and_memory_size();
        let depart = self
            .clock
            .to_local(self.timing.start_of(step) + self.swarm.lead());
        let Decision { to, role, unicast } =
            self.decide(step, depart, wake, &mut answer.action.notes);
        self.update_leds(step);
        if let Some(guard) = &self.guard
            && guard.recovery.calls_for_retreat(step + 1)
        {
            self.transceiver.send(&Message::Retreat, &mut answer.frames);
        }
        assert!(
            role != Role::Holding || to.is_none(),
            "a holding robot does not drive"
        );
        if let Some(unicast) = unicast {
            self.queue_unicast(unicast, depart + self.swarm.chassis.drive_time());
        } else if role != Role::Holding {
            self.retransmitter.give_up();
        }
        let change = notice.map_or(0, |notice| notice.change);
        let belief = Belief {
            step,
            change,
            role,
            heading,
            remembered,
        };
        answer.action.motion = Some(Motion { to, depart, belief });
    }

    fn decide(
        &mut self,
        step: u32,
        depart: LocalTime,
        wake: &Wake,
        notes: &mut Vec<Note>,
    ) -> Decision {
        let (notice, node) = (self.notice_flood.notice(), self.navigator.at().node);
        if self.bays.is_some() {
            self.decide_with_bays(step, wake, notes)
        } else if let Some(guard) = &mut self.guard {
            let plan =
                guard
                    .recovery
                    .decide(&mut self.navigator, step, notice, &self.timing, wake, notes);
            guard.driver.start(plan.drive, depart);
            if let Some(abandoned) = plan.abandoned {
                self.announce(abandoned, wake.now);
            }
            plan.decision
        } else if wake.senses.position.node() == Some(node) {
            let rail = |flow, in_shape| self.swarm.rail().next(node, flow, in_shape);
            self.navigator.decide(step, notice, rail, notes)
        } else {
            // The robot's last drive is not over, and the paper has no rule for that.
            Decision::HOLD
        }
    }

    fn update_leds(&mut self, step: u32) {
        let notice = match &self.bays {
            Some(bays) if bays.driver.is_some() => {
                return self
                    .led_panel
                    .update_outside(bays.timetable.shape_before(step + 1).0);
            }
            Some(bays) => bays.timetable.latest().map(LogEntry::notice),
            None => self.notice_flood.notice(),
        };
        self.led_panel
            .update(&self.navigator, notice, step, &self.swarm);
    }

    fn next_send(&self) -> LocalTime {
        let notice = self.notice_flood.next_send();
        notice.min(self.retransmitter.next_send())
    }

    #[inline(never)]
    fn send_due(&mut self, now: LocalTime, answer: &mut Answer) {
        if self.bays.is_some() {
            self.send_log_entries(now, answer);
        } else if let Some(notice) = self.notice_flood.poll(now, &self.timing, &mut self.random) {
            self.transceiver
                .send(&Message::Notice(self.id, notice), &mut answer.frames);
        }
        if let Some(unicast) = self.retransmitter.take_due(now)
            && unicast.is_timely(self.timing.step_at(self.clock.to_swarm(now)))
        {
            let first = answer.frames.len();
            self.transceiver
                .send(&Message::Unicast(unicast.clone()), &mut answer.frames);
            let bytes = answer.frames[first..].iter().map(|frame| frame.bytes.len());
            let sent = now + self.swarm.radio.airtime(bytes.sum());
            self.retransmitter
                .send_at(unicast, sent + self.timing.retry(&mut self.random));
        }
    }
}
