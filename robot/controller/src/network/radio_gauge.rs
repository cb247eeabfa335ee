//! Measures the radio's latency and loss from the beacons that a robot hears.
//!
//! Each beacon carries a serial number, whose gaps give the loss, and a reading of its sender's own
//! oscillator. How old that reading looks on arrival is the delay plus the oscillators' difference.
//! Neighbours tell each other those ages, and from the two directions each finds the difference.
//! From then on it knows the delay of every single beacon, and sees a change at once.

use sculpt_grid::Node;
use sculpt_model::robot::RobotId;
use sculpt_model::spec::{JitterModel, RadioSpec};
use sculpt_model::time::{LocalTime, Span};

use crate::message::{Echo, Probe};

/// The latency is an average over about this many beacons.
const DELAYS_AVERAGED: u32 = 16;
/// The loss is an average over about this many.
const BEACONS_AVERAGED: f64 = 256.0;
/// Until it has measured, a robot believes the nominal loss as if it had seen this many beacons.
const NOMINAL_BEACONS: f64 = 4.0;
/// Waits allow for this many standard errors of the measured loss.
const LOSS_ERRORS: f64 = 2.0;
/// A neighbour is forgotten after this many of the robot's own beacons, which also bounds a gap.
const SILENT_BEACONS: u8 = 48;

#[derive(Clone, Copy, Debug)]
struct Neighbour {
    id: RobotId,
    serial: u8,
    /// Where it was from this robot, in nodes.
    offset: [i32; 2],
    /// How old its last reading looked on arrival.
    age: Span,
    /// The part of an age that is the oscillators' difference. None until the first round trip.
    difference: Option<Span>,
    /// In this robot's own beacons: since the neighbour was heard, and since it was sent an echo.
    silent_for: u8,
    unanswered_for: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct RadioGauge {
    id: RobotId,
    serial: u8,
    neighbours: Vec<Neighbour>,
    /// The mean delay, and the mean distance from it. None until the first round trip.
    delay: Option<(Span, Span)>,
    expected: f64,
    lost: f64,
}

impl RadioGauge {
    pub(crate) fn new(id: RobotId, nominal: &RadioSpec) -> Self {
        Self {
            id,
            serial: 0,
            neighbours: Vec::new(),
            delay: None,
            expected: NOMINAL_BEACONS,
            lost: NOMINAL_BEACONS * nominal.loss,
        }
    }

    /// What this robot, on `node`, adds to a beacon that it sends `now`.
    pub(crate) fn probe(&mut self, node: Node, now: LocalTime) -> Probe {
        self.neighbours.retain_mut(|neighbour| {
            neighbour.silent_for += 1;
            neighbour.unanswered_for = neighbour.unanswered_for.saturating_add(1);
            neighbour.silent_for <= SILENT_BEACONS
        });
        // Only an age that is fresh, since the latency may have changed since an old one.
        let echo = |_| {
            let fresh = self
                .neighbours
                .iter_mut()
                .filter(|it| it.silent_for <= 2 && it.unanswered_for > 0);
            let neighbour = fresh.max_by_key(|it| it.unanswered_for)?;
            neighbour.unanswered_for = 0;
            Some(Echo {
                of: neighbour.id,
                age_us: neighbour.age.as_micros(),
            })
        };
        let echoes = std::array::from_fn(echo);
        self.serial = self.serial.wrapping_add(1);
        Probe {
            serial: self.serial,
            node,
            sent_us: now.since_zero().as_micros(),
            echoes,
        }
    }

    /// Returns how long the beacon took, or the best guess at that. None if there is no guess yet.
    pub(crate) fn hear(
        &mut self,
        from: RobotId,
        probe: &Probe,
        own: Node,
        arrived: LocalTime,
    ) -> Option<Span> {
        let age = arrived.since_zero() - Span::from_micros(probe.sent_us);
        let offset = [
            probe.node.x.wrapping_sub(own.x),
            probe.node.y.wrapping_sub(own.y),
        ];
        let mut heard = Neighbour {
            id: from,
            serial: probe.serial,
            offset,
            age,
            difference: None,
            silent_for: 0,
            unanswered_for: u8::MAX,
        };
        if let Some(index) = self.neighbours.iter().position(|it| it.id == from) {
            let known = self.neighbours.swap_remove(index);
            (heard.difference, heard.unanswered_for) = (known.difference, known.unanswered_for);
            match probe.serial.wrapping_sub(known.serial) {
                // A second copy.
                0 => {}
                // It was overtaken, and has been counted as lost.
                128.. => (heard.serial, self.lost) = (known.serial, (self.lost - 1.0).max(0.0)),
                // A neighbour that has moved may have been out of range meanwhile.
                sent if known.offset == offset => self.count(sent),
                _ => {}
            }
        }
        if let Some(echo) = probe
            .echoes
            .iter()
            .flatten()
            .find(|echo| echo.of == self.id)
        {
            heard.difference = Some((age - Span::from_micros(echo.age_us)) / 2);
        }
        self.neighbours.push(heard);
        let delay = heard.difference.map(|difference| age - difference);
        if let Some(delay) = delay.map(|it| it.max(Span::ZERO)) {
            let (mean, spread) = self.delay.get_or_insert((delay, Span::ZERO));
            *spread += ((delay - *mean).abs() - *spread) / DELAYS_AVERAGED;
            *mean += (delay - *mean) / DELAYS_AVERAGED;
        }
        delay.or(self.delay.map(|(mean, _)| mean))
    }

    /// The nominal radio, with what has been measured in place of what was told.
    pub(crate) fn radio(&self, nominal: &RadioSpec) -> RadioSpec {
        let loss = self.lost / self.expected;
        let error = (loss * (1.0 - loss) / self.expected).max(0.0).sqrt();
        let mut radio = RadioSpec {
            loss: (loss + LOSS_ERRORS * error).min(1.0),
            edge_loss: 0.0,
            // Bursts are in the measured loss. Their nominal length still counts.
            burst_loss: 0.0,
            ..*nominal
        };
        if let Some((mean, spread)) = self.delay {
            // Uniform jitter reaches twice as far as its mean distance.
            (radio.latency, radio.jitter, radio.jitter_model) =
                (mean, spread * 2, JitterModel::Uniform);
        }
        radio
    }

    /// One beacon has come, of the `sent` since the last.
    fn count(&mut self, sent: u8) {
        self.expected += f64::from(sent);
        self.lost += f64::from(sent - 1);
        let kept = (BEACONS_AVERAGED / self.expected).min(1.0);
        (self.expected, self.lost) = (self.expected * kept, self.lost * kept);
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use sculpt_model::random::Stream;

    use super::*;

    #[test]
    fn two_robots_find_the_latency_and_loss_whatever_their_clocks_read() {
        let (nominal, mut random) = (RadioSpec::default(), Stream::seed_from_u64(1));
        let mut gauges = [0, 1].map(|id| RadioGauge::new(RobotId(id), &nominal));
        let mut second = 0;
        for (latency_ms, loss) in [(500, 0.7), (30, 0.1)] {
            for turn in 0..2000 {
                second += 1;
                let (from, to) = (turn % 2, 1 - turn % 2);
                let clock =
                    |robot: usize| LocalTime::ZERO + Span::from_secs(second + 77 * robot as i64);
                let node = |robot: usize| Node::new(robot as i32, 0);
                let probe = gauges[from].probe(node(from), clock(from));
                if !random.random_bool(loss) {
                    let arrived = clock(to) + Span::from_millis(latency_ms);
                    gauges[to].hear(RobotId(from as u16), &probe, node(to), arrived);
                }
            }
            let measured = gauges[0].radio(&nominal);
            assert_eq!(measured.latency.as_millis_f64().round(), latency_ms as f64);
            assert!(
                (loss - 0.02..loss + 0.12).contains(&measured.loss),
                "{}",
                measured.loss
            );
        }
    }
}
