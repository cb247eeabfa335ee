//! How a robot keeps in touch: beacons, a common clock, flooded notices and acknowledged unicasts.

mod clock_sync;
mod neighbours;
mod notice_flood;
mod radio_gauge;
mod retransmitter;
mod transceiver;

use std::borrow::Cow;
use std::sync::Arc;

use rand::Rng;
use sculpt_model::Payload;
use sculpt_model::paper::{Answer, RobotConfig, Senders, SwarmSpec, Timing, Wake};
use sculpt_model::random::{self, Purpose, Stream};
use sculpt_model::robot::{Heard, RobotId};
use sculpt_model::time::{LocalTime, Span};

use self::clock_sync::SwarmClock;
use self::notice_flood::NoticeFlood;
use self::radio_gauge::RadioGauge;
use self::retransmitter::{Pending, Retransmitter};
pub(crate) use self::transceiver::{FEW_MESSAGES, MANY_MESSAGES, Transceiver};
use crate::message::{Address, Beacon, Message, Notice, NoticeVersion, Probe};

/// On a shared channel each beacon period varies by up to this share, so that two neighbours
/// whose beacons overlap once do not overlap for ever.
const BEACON_DITHER: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct Network {
    pub(crate) id: RobotId,
    pub(crate) timing: Box<Timing>,
    pub(crate) clock: SwarmClock,
    pub(crate) flood: NoticeFlood,
    pub(crate) retransmitter: Retransmitter,
    /// Messages that would have gone at once, but for the crowd. A new step does not cancel them.
    held_off: Vec<(LocalTime, Message)>,
    swarm: Arc<SwarmSpec>,
    beacon_period: Span,
    random: Stream,
    transceiver: Transceiver,
    /// Copied out of the timing, since every beacon reads it.
    neighbour_lifetime: Span,
    /// None unless the timing is adaptive, which it can be in any mode.
    gauge: Option<Box<RadioGauge>>,
    /// None until the first wake.
    next_beacon: Option<LocalTime>,
}

impl Network {
    pub(crate) fn new(config: &RobotConfig) -> Self {
        let (id, swarm) = (config.id, &config.swarm);
        let timing = Timing::new(swarm);
        let gauge = || RadioGauge::new(id, &swarm.radio).into();
        let most_partials = swarm
            .method
            .custom()
            .map_or(FEW_MESSAGES, |_| MANY_MESSAGES);
        Self {
            id,
            neighbour_lifetime: timing.neighbour_lifetime(),
            timing: timing.into(),
            clock: SwarmClock::new(id, swarm),
            flood: NoticeFlood::new(),
            retransmitter: Retransmitter::default(),
            held_off: Vec::new(),
            swarm: Arc::clone(swarm),
            beacon_period: swarm.beacon_period(),
            random: random::stream(config.seed, Purpose::Controller, id),
            transceiver: Transceiver::new(id, swarm.radio.max_frame_bytes, most_partials),
            gauge: swarm.timing.adaptive.then(gauge),
            next_beacon: None,
        }
    }

    pub(crate) fn send(&mut self, message: &Message, answer: &mut Answer) {
        self.transceiver.send(message, &mut answer.frames);
    }

    /// For a message that other robots may be sending at the same instant.
    pub(crate) fn send_within(
        &mut self,
        time: Span,
        message: Message,
        now: LocalTime,
        answer: &mut Answer,
    ) {
        let senders = Senders::CrowdWithin(time);
        match self.timing.crowd_hold_off(senders, &mut self.random) {
            Some(wait) => {
                self.held_off.push((now + wait, message));
                answer.wake_at = answer.wake_at.min(now + wait);
            }
            None => self.send(&message, answer),
        }
    }

    pub(crate) fn receive(&mut self, frame: &Payload) -> Option<Message> {
        self.transceiver.receive(frame)
    }

    pub(crate) fn step_at(&self, now: LocalTime) -> u32 {
        self.timing.step_at(self.clock.to_swarm(now))
    }

    pub(crate) fn first_step_after(&self, now: LocalTime, wait: Span) -> u32 {
        self.timing.step_at(self.clock.to_swarm(now) + wait) + 1
    }

    /// Hears the plain beacons that `heard` starts with, and returns what follows them. Nearly every
    /// frame takes this loop, which is kept apart so that it has the registers to itself.
    #[inline(never)]
    pub(crate) fn hear_leading_beacons<'a>(&mut self, mut heard: &'a [Heard]) -> &'a [Heard] {
        while let [first, rest @ ..] = heard
            && let Some(beacon) = Beacon::decode(&first.bytes)
        {
            self.hear_beacon(beacon, first.at);
            heard = rest;
        }
        heard
    }

    #[inline(always)]
    pub(crate) fn hear_beacon(&mut self, beacon: Beacon, arrived: LocalTime) {
        self.flood.observe(beacon.from, beacon.version, arrived);
        self.clock.hear(beacon.from, beacon.stamp, arrived);
    }

    /// Tells the clock how long the beacon with this probe took. False if that is not yet known.
    pub(crate) fn measure(
        &mut self,
        from: RobotId,
        probe: &Probe,
        arrived: LocalTime,
        wake: &Wake,
    ) -> bool {
        let (gauge, node) = (self.gauge.as_mut(), wake.senses.position.nearest_node());
        let delay = gauge.and_then(|gauge| gauge.hear(from, probe, node, arrived));
        delay
            .inspect(|&delay| self.clock.set_latency(delay))
            .is_some()
    }

    /// Returns the time of the next beacon. `synced_in` makes it a [`Message::StationBeacon`].
    #[inline]
    pub(crate) fn send_beacon_if_due(
        &mut self,
        synced_in: Option<u32>,
        wake: &Wake,
        answer: &mut Answer,
    ) -> LocalTime {
        let (now, period) = (wake.now, self.beacon_period);
        let due = self
            .next_beacon
            .unwrap_or_else(|| now + period.scaled(self.random.random()));
        // A clock that has jumped back must not silence the robot.
        let mut due = due.min(now + period * 2);
        if now >= due {
            let dither = if self.swarm.radio.shared_channel {
                period.scaled(self.random.random_range(-BEACON_DITHER..BEACON_DITHER))
            } else {
                Span::ZERO
            };
            due = (due + period + dither).max(now + period / 2);
            self.send_beacon(synced_in, wake, answer);
            self.flood
                .forget_neighbours_before(now - self.neighbour_lifetime);
        }
        // The relay can send any period and any time, and the sum saturates.
        debug_assert!(
            due > now || now + period / 2 <= now,
            "the next beacon lies ahead"
        );
        *self.next_beacon.insert(due)
    }

    #[inline]
    fn send_beacon(&mut self, synced_in: Option<u32>, wake: &Wake, answer: &mut Answer) {
        let beacon = Beacon {
            from: self.id,
            stamp: self.clock.stamp(wake.now),
            version: self.flood.version(),
        };
        let message = match (synced_in, &mut self.gauge) {
            (None, None) => return self.transceiver.send_beacon(beacon, &mut answer.frames),
            (Some(step), None) => Message::StationBeacon(beacon, step),
            (_, Some(gauge)) => {
                let measured = gauge.radio(&self.swarm.radio);
                *self.timing = self.timing.for_radio(&self.swarm, &measured);
                self.neighbour_lifetime = self.timing.neighbour_lifetime();
                let probe = gauge.probe(wake.senses.position.nearest_node(), wake.now);
                Message::ProbingBeacon(beacon, synced_in, probe)
            }
        };
        self.send(&message, answer);
    }

    /// When any message but a beacon is next due.
    #[inline]
    pub(crate) fn next_send(&self) -> LocalTime {
        let next = self.flood.next_send().min(self.retransmitter.next_send());
        self.held_off.iter().fold(next, |next, it| next.min(it.0))
    }

    pub(crate) fn queue_notice(
        &mut self,
        notice: Notice,
        version: NoticeVersion,
        earliest: LocalTime,
    ) {
        let timing = self.timing.for_notice(&self.swarm, &notice.difference);
        let at = earliest + timing.hold_off(self.flood.senders_of(version), &mut self.random);
        self.flood.adopt(notice, version, at);
    }

    /// The notice to send now, if any.
    pub(crate) fn poll_notice(&mut self, now: LocalTime) -> Option<Notice> {
        let timing = match self.flood.notice() {
            Some(notice) => self.timing.for_notice(&self.swarm, &notice.difference),
            None => Cow::Borrowed(&*self.timing),
        };
        self.flood.poll(now, &timing, &mut self.random)
    }

    /// For a method's message.
    pub(crate) fn queue_message(&mut self, message: Message, earliest: LocalTime) {
        let senders = self.senders_of(&message, 0, earliest);
        self.retransmitter.push(Pending {
            due: earliest + self.timing.hold_off(senders, &mut self.random),
            tries: 0,
            message,
        });
    }

    pub(crate) fn send_messages_if_due(&mut self, now: LocalTime, answer: &mut Answer) {
        for (_, message) in self.held_off.extract_if(.., |it| it.0 <= now) {
            self.transceiver.send(&message, &mut answer.frames);
        }
        for mut pending in self.retransmitter.take_due(now) {
            let unicast = pending.message.as_unicast();
            if unicast.is_some_and(|it| !it.address().is_timely(self.step_at(now))) {
                continue;
            }
            let first = answer.frames.len();
            self.send(&pending.message, answer);
            if unicast.is_some() {
                let bytes = answer.frames[first..].iter().map(|frame| frame.bytes.len());
                let sent = now + self.swarm.radio.sending_time(bytes.sum());
                pending.tries = pending.tries.saturating_add(1);
                let senders = self.senders_of(&pending.message, pending.tries, sent);
                pending.due = sent + self.timing.retry(senders, &mut self.random);
                self.retransmitter.push(pending);
            }
        }
    }

    /// Who else may be sending a method's message like this one.
    fn senders_of(&self, message: &Message, tries: u32, now: LocalTime) -> Senders {
        match message.address() {
            Some(Address::Moving { next_step, .. }) => {
                Senders::CrowdWithin(self.timing.start_of(next_step) - self.clock.to_swarm(now))
            }
            // It goes from robot to robot, like the memory message, unless its losses say otherwise.
            Some(Address::Holding { .. }) if tries < self.timing.tries() => Senders::Few,
            _ => Senders::Crowd,
        }
    }
}
