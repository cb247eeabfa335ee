//! A frame on a real channel, as each other robot meets it: from its first bit to its fate.

use std::mem;

use rand::Rng;
use rand_distr::Exp1;
use sculpt_model::robot::RobotId;
use sculpt_model::signal::Rssi;
use sculpt_model::time::{Span, TrueTime};
use sculpt_model::traffic::LossCause;

use super::demodulator::Demodulator;
use super::{Listener, RadioEvent, RealChannel, data_sheet};
use crate::world::Floor;
use crate::world::air::fate::Link;
use crate::world::air::frames::Airtime;
use crate::world::air::{Air, Transmission};

/// Further than any two robots can be. A frame that is too weak to be heard still interferes.
const EVERYWHERE_M: f64 = 1e5;

#[derive(Clone, Copy, Debug)]
struct Signal {
    receiver: RobotId,
    rssi: Rssi,
    milliwatts: f32,
    /// Whether the receiver could lock on to it, were the channel quiet.
    is_in_range: bool,
    /// A signal that is stopped on its way does not interfere either.
    stopped_by: Option<LossCause>,
}

/// In order of receiver.
#[derive(Debug, Default)]
pub(super) struct Signals(Vec<Signal>);

impl Signals {
    fn in_range(&self) -> impl Iterator<Item = &Signal> + Clone {
        self.0.iter().filter(|signal| signal.is_in_range)
    }

    /// Counts the frame as sent, and returns its serial number.
    fn begin_frame(&self, air: &mut Air, sent: &Transmission) -> u64 {
        air.counter.partial.count_sent(sent.frame);
        let serial = air.begin_frame(sent, self.in_range().map(|it| it.receiver));
        air.watcher
            .note_strengths(self.in_range().map(|it| (it.receiver, it.rssi)));
        serial
    }
}

impl RealChannel {
    /// Overwrites `signals` with those of a frame that begins `now`.
    fn survey(
        &mut self,
        air: &Air,
        sender: RobotId,
        now: TrueTime,
        floor: &mut impl Floor,
        signals: &mut Signals,
    ) {
        let shadowing = &mut self.stations[sender.index()].shadowing;
        let common = data_sheet(&air.settings.common).propagation;
        let signal = |&(receiver, reach_squared): &(RobotId, f64)| {
            let link = match air.settings.are_uniform() {
                true => common,
                false => data_sheet(&air.settings.of_link(sender, receiver, now)).propagation,
            };
            let mean_dbm = link.received_dbm(reach_squared * EVERYWHERE_M.powi(2));
            let rssi = Rssi::from_dbm(mean_dbm + shadowing.gain_db(receiver, link.shadowing_db));
            let milliwatts = rssi.milliwatts() as f32;
            Signal {
                receiver,
                rssi,
                milliwatts,
                is_in_range: self.demodulator.can_lock(milliwatts.into(), 0.0),
                stopped_by: None,
            }
        };
        signals.0.clear();
        let others = floor.in_range(sender, EVERYWHERE_M, now);
        signals.0.extend(others.iter().map(signal));
    }

    /// For a frame that never goes on the air.
    pub(super) fn lose_unsent(
        &mut self,
        air: &mut Air,
        sent: &Transmission,
        floor: &mut impl Floor,
    ) {
        let mut signals = Signals::default();
        self.survey(air, sent.sender, sent.decided, floor, &mut signals);
        signals.begin_frame(air, sent);
        if let Err(cause) = sent.airtime {
            signals
                .in_range()
                .for_each(|it| air.lose(sent.sender, it.receiver, cause));
        }
    }

    pub(super) fn begin_signals(
        &mut self,
        air: &mut Air,
        sender: RobotId,
        now: TrueTime,
        floor: &mut impl Floor,
    ) {
        let mut signals = mem::take(&mut self.stations[sender.index()].signals);
        self.survey(air, sender, now, floor, &mut signals);
        if !air.cuts.is_empty() || !air.walls.is_empty() {
            let origin = floor.position(sender, now);
            for signal in &mut signals.0 {
                let wall_loss = air.wall_loss(origin, floor.position(signal.receiver, now));
                signal.stopped_by = air.pass_obstacles(sender, signal.receiver, wall_loss).err();
            }
        }
        for signal in signals.0.iter().filter(|it| it.stopped_by.is_none()) {
            let antenna = &mut self.listeners[signal.receiver.index()].antenna;
            antenna.begin_signal(sender, signal.milliwatts.into(), now, &self.demodulator);
            self.sense(signal.receiver, now);
        }
        self.stations[sender.index()].signals = signals;
    }

    pub(super) fn end_signals(
        &mut self,
        air: &mut Air,
        sent: &Transmission,
        airtime: Airtime,
        mut wakes: impl FnMut(RobotId, TrueTime),
    ) {
        let (sender, now) = (sent.sender, sent.decided);
        let signals = mem::take(&mut self.stations[sender.index()].signals);
        let serial = signals.begin_frame(air, sent);
        let mut arrives = |receiver, at| {
            if sent.frame.is_urgent {
                wakes(receiver, at);
            }
        };
        // Receivers share one copy of the frame for as long as their links have the same latency.
        let (mut spec, mut frame, mut deliveries) = (air.settings.common, air.frames.reserve(), 0);
        for signal in &signals.0 {
            let reception = self.end_signal(sender, signal, now, airtime.end - airtime.start);
            if !signal.is_in_range {
                continue;
            }
            let receiver = signal.receiver;
            if !air.settings.are_uniform() {
                let own = air.settings.of_link(sender, receiver, now);
                if own.latency != spec.latency {
                    air.keep(sent, frame, serial, spec.latency, deliveries);
                    (frame, deliveries) = (air.frames.reserve(), 0);
                }
                spec = own;
            }
            let link = Link {
                frame,
                receiver,
                spec: &spec,
                rssi: Some(signal.rssi),
            };
            let fate = reception.and_then(|()| air.pass_chance_losses(link, 0.0, airtime));
            deliveries += air.carry(sent, link, fate.map(|()| airtime), &mut arrives);
        }
        air.keep(sent, frame, serial, spec.latency, deliveries);
        self.stations[sender.index()].signals = signals;
    }

    #[inline]
    fn end_signal(
        &mut self,
        sender: RobotId,
        signal: &Signal,
        now: TrueTime,
        length: Span,
    ) -> Result<(), LossCause> {
        signal.stopped_by.map_or(Ok(()), Err)?;
        let (listener, power) = (
            &mut self.listeners[signal.receiver.index()],
            signal.milliwatts.into(),
        );
        let antenna = &mut listener.antenna;
        let errors = antenna.end_signal(sender, power, now, &self.demodulator);
        let reception = listener.read(errors, power, length, &self.demodulator);
        self.sense(signal.receiver, now);
        reception
    }

    /// A radio that counts quiet slots must hear of every change in the channel.
    #[inline]
    fn sense(&mut self, robot: RobotId, now: TrueTime) {
        let listener = &mut self.listeners[robot.index()];
        if let Some(back_off) = &mut listener.back_off
            && let Some(due) = back_off.sense(listener.antenna.is_busy(&self.demodulator), now)
        {
            self.reminders.push((due, robot, RadioEvent::BackOffOver));
        }
    }
}

impl Listener {
    /// `errors` is None if it was not locked on to the frame. Distance is to blame only where noise
    /// alone would have spoilt the frame.
    #[inline]
    fn read(
        &mut self,
        errors: Option<f64>,
        signal: f64,
        length: Span,
        demodulator: &Demodulator,
    ) -> Result<(), LossCause> {
        match errors {
            _ if self.has_crashed => Err(LossCause::Crashed),
            Some(0.0) => Ok(()),
            _ => {
                let first_error: f64 = self.bit_errors.sample(Exp1);
                if errors.is_some_and(|errors| errors < first_error) {
                    Ok(())
                } else if demodulator.errors(signal, 0.0, length) > first_error {
                    Err(LossCause::Distance)
                } else {
                    Err(LossCause::Collision)
                }
            }
        }
    }
}
