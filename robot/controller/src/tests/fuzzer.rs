//! Generates bad frames. Fields are often nearly valid, to get past the first check.

use bytes::BufMut;
use rand::Rng;
use sculpt_grid::{Cell, CellSet, Difference, Edit, Heading, Node, Reshape};
use sculpt_model::paper::FrameKind;
use sculpt_model::random::{self, Purpose, Stream};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{LocalTime, Span, SwarmTime};
use sculpt_model::{Payload, codec};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::swarm::{STEPS, Target};
use crate::message::{
    Address, Beacon, Datagram, Echo, HeadingCommand, LogEntry, LogUpdate, Message, Notice,
    NoticeVersion, PositionReport, Stamp, Unicast,
};

pub(super) struct Fuzzer(Stream);

impl Fuzzer {
    pub(super) fn new(seed: u64) -> Self {
        Self(random::stream(seed, Purpose::Loss, RobotId(0)))
    }

    /// The step in which garbage begins, and its chance on each wake.
    pub(super) fn onset(&mut self) -> (u32, f64) {
        let step = self.0.random_range(0..STEPS);
        (self.pick([0, step]), self.pick([0.01, 0.1, 0.5]))
    }

    pub(super) fn happens(&mut self, chance: f64) -> bool {
        self.0.random_bool(chance)
    }

    pub(super) fn noise(&mut self) -> Payload {
        let max_length = self.pick([4, 12, 80]);
        (0..self.0.random_range(0..max_length))
            .map(|_| self.byte())
            .collect::<Vec<u8>>()
            .into()
    }

    /// A message or noise in pieces, under headers that may be wrong or cut short.
    pub(super) fn fragments(&mut self, target: &Target) -> Vec<Payload> {
        let whole = if self.happens(0.5) {
            codec::encode(&self.message(target)).into()
        } else {
            self.noise()
        };
        let pieces = whole.chunks(self.0.random_range(1..20));
        let (sender, serial, count) = (self.id().0, self.id().0, pieces.len() as u16);
        let fragment = |(piece, index): (&[u8], u16)| {
            let mut bytes = vec![0xff];
            for field in [sender, serial, count, index] {
                bytes.put_u16(if self.happens(0.1) {
                    self.id().0
                } else {
                    field
                });
            }
            bytes.put_slice(piece);
            if self.happens(0.1) {
                bytes.truncate(self.0.random_range(1..bytes.len()));
            }
            Payload::from(bytes)
        };
        pieces.zip(0..).map(fragment).collect()
    }

    /// A recent frame, replayed with up to three bytes changed, added or removed.
    pub(super) fn mutant(&mut self, target: &Target) -> Payload {
        let recent = target
            .overheard
            .iter()
            .rev()
            .nth(self.0.random_range(0..30));
        let mut bytes = recent.map_or_else(|| vec![0], |frame| frame.to_vec());
        for _ in 0..self.0.random_range(0..=3).min(bytes.len()) {
            let at = self.0.random_range(0..bytes.len());
            match self.0.random_range(0..4) {
                0 => bytes[at] ^= 1 << self.0.random_range(0..8),
                1 => bytes[at] = self.byte(),
                2 => bytes.insert(at, self.byte()),
                _ => _ = bytes.remove(at),
            }
        }
        bytes.into()
    }

    /// Boxes near the shape, so that some are legal, and tiles from anywhere.
    fn reshape(&mut self) -> Difference {
        let [added, removed] = [(); 2].map(|()| match self.happens(0.2) {
            true => from_fields(&vec![(
                (self.coordinate(), self.coordinate()),
                self.0.random::<u64>(),
            )]),
            false => CellSet::from_iter(
                (0..self.0.random_range(0..3))
                    .map(|_| Cell::new(self.0.random_range(0..3), self.0.random_range(0..2))),
            ),
        });
        Difference::Reshape(Reshape { added, removed }.into())
    }

    pub(super) fn message(&mut self, target: &Target) -> Message {
        let (change, step) = (self.count(1), self.count(target.step));
        let far = Node::new(self.coordinate(), self.coordinate());
        let node = self.pick([target.node, target.node, far]);
        let heading = self.pick([Heading::Along, Heading::Across]);
        let command = HeadingCommand {
            step,
            node,
            heading,
        };
        match self.0.random_range(0..11) {
            0 => {
                let version = from_fields(&(change, self.happens(0.5), step));
                Message::Beacon(Beacon {
                    from: self.id(),
                    stamp: self.stamp(target.now),
                    version,
                })
            }
            1 => {
                let cell = Cell::new(self.coordinate(), self.coordinate());
                let difference = match self.happens(0.3) {
                    true => self.reshape(),
                    false => self.pick([Edit::Add(cell), Edit::Remove(cell)]).into(),
                };
                let resume = self.happens(0.5).then(|| self.count(target.step));
                Message::Notice(
                    self.id(),
                    Notice {
                        change,
                        difference,
                        start: step,
                        resume,
                    },
                )
            }
            2 => {
                // The trail's length and its bits need not agree.
                let steps = self.0.random_range(0..16);
                let trail = from_fields(&(self.count(steps), self.noise().to_vec()));
                Message::Unicast(Unicast::Memory {
                    change,
                    node,
                    trail,
                })
            }
            6 => Message::StationBeacon(
                Beacon {
                    from: self.id(),
                    stamp: self.stamp(target.now),
                    version: NoticeVersion::default(),
                },
                step,
            ),
            7 => {
                let cell = Cell::new(self.coordinate(), self.coordinate());
                let entry = LogEntry {
                    change,
                    edit: self.pick([Edit::Add(cell), Edit::Remove(cell)]),
                    announced: self.count(target.step),
                    has_courier: self.happens(0.5),
                    start: step,
                    hold: self.count(0),
                };
                Message::Log(LogUpdate {
                    from: self.id(),
                    version: entry.version(),
                    entry,
                    follows: NoticeVersion::default(),
                })
            }
            8 => Message::PositionReport(PositionReport {
                tick: self.wide_number(4 * i64::from(target.step)),
                node,
                next: far,
                is_station_bound: self.happens(0.5),
            }),
            9 => Message::Retreat,
            10 => {
                let to = self.pick([
                    Address::Everyone { change },
                    Address::Holding { change, node },
                    Address::Moving {
                        next_step: step,
                        node,
                    },
                ]);
                let (from, serial, bytes) = (self.id(), self.0.random(), self.noise());
                let datagram = Datagram { to, bytes };
                match self.happens(0.5) {
                    true => Message::Datagram(datagram),
                    false => Message::Unicast(Unicast::Custom {
                        from,
                        serial,
                        datagram,
                    }),
                }
            }
            3 => Message::Unicast(Unicast::PassBack(command)),
            4 => Message::Unicast(Unicast::Claim(command)),
            _ => Message::Ack(from_fields(&(
                self.pick(FrameKind::ALL),
                self.pick([change, step]),
                node,
            ))),
        }
    }

    fn stamp(&mut self, now: LocalTime) -> Stamp {
        Stamp {
            time: SwarmTime::ZERO + Span::from_nanos(self.wide_number(now.since_zero().as_nanos())),
            lineage: self.id(),
            echo: self.happens(0.8).then(|| Echo {
                of: self.id(),
                age_us: self.wide_number(20_000),
            }),
        }
    }

    fn wide_number(&mut self, valid: i64) -> i64 {
        let any = self.0.random::<i64>() >> self.0.random_range(0..40);
        self.pick([valid, any, any, 0, i64::MIN, i64::MAX - 1, i64::MAX])
    }

    fn count(&mut self, valid: u32) -> u32 {
        let (near, any) = (valid + self.0.random_range(0..3), self.0.random());
        let extreme = self.pick([0, any, u32::MAX / 2, u32::MAX - 1, u32::MAX]);
        self.pick([valid, near, extreme])
    }

    fn coordinate(&mut self) -> i32 {
        let near = self.0.random_range(-1..3);
        let extreme = self.pick([i32::MIN, i32::MIN / 2, i32::MAX / 2 + 1, i32::MAX]);
        self.pick([near, near, extreme])
    }

    fn id(&mut self) -> RobotId {
        let near = self.0.random_range(0..24);
        RobotId(self.pick([0, near, near, u16::MAX]))
    }

    /// Often a valid tag, or the prefix of a long number.
    fn byte(&mut self) -> u8 {
        let choices = [
            self.0.random_range(0..4),
            self.0.random_range(250..=255),
            self.0.random(),
        ];
        self.pick(choices)
    }

    fn pick<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.0.random_range(0..N)]
    }
}

/// Builds a type with private fields by decoding a tuple, which is encoded as a struct is.
fn from_fields<T: DeserializeOwned>(fields: &impl Serialize) -> T {
    codec::decode(&codec::encode(fields)).unwrap()
}
