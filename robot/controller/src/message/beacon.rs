//! What beacons carry. Nearly every frame is a plain beacon, so that has a fast path round the codec.

use sculpt_grid::Node;
use sculpt_model::Payload;
use sculpt_model::codec::{NumberWriter, Numbers};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, SwarmTime};
use serde::{Deserialize, Serialize};

use super::notice::{NoticeVersion, VersionParts};

/// The index of `Message::Beacon`, with which its encoding starts.
const VARIANT: u8 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Beacon {
    pub(crate) from: RobotId,
    pub(crate) stamp: Stamp,
    pub(crate) version: NoticeVersion,
}

/// The sender's clock at the moment that it sends a beacon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stamp {
    pub(crate) time: SwarmTime,
    /// The robot from whose boot-time clock this time descends.
    pub(crate) lineage: RobotId,
    pub(crate) echo: Option<Echo>,
}

/// How old one neighbour's last stamp looked on arrival: the latency, plus the clocks' difference.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Echo {
    pub(crate) of: RobotId,
    pub(crate) age_us: i64,
}

/// What a beacon carries so that neighbours can measure the radio. Its times are by the robots' own
/// oscillators, which no correction disturbs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Probe {
    pub(crate) serial: u8,
    pub(crate) node: Node,
    pub(crate) sent_us: i64,
    pub(crate) echoes: [Option<Echo>; 2],
}

impl Beacon {
    /// Writes the whole message. None if it is too long for the fast path.
    #[inline(always)]
    pub(crate) fn encode(self, empty: &mut Payload) -> Option<()> {
        let (stamp, (change, flags, start)): (_, VersionParts) = (self.stamp, self.version.into());
        let mut numbers = NumberWriter::new(empty);
        numbers.unsigned(VARIANT)?;
        numbers.unsigned(self.from.0)?;
        numbers.signed(stamp.time.since_zero().as_nanos())?;
        numbers.unsigned(stamp.lineage.0)?;
        numbers.unsigned(stamp.echo.is_some())?;
        if let Some(echo) = stamp.echo {
            numbers.unsigned(echo.of.0)?;
            numbers.signed(echo.age_us)?;
        }
        numbers.unsigned(change)?;
        numbers.unsigned(flags)?;
        numbers.unsigned(start)?;
        numbers.finish();
        Some(())
    }

    /// None for any other message, and for a beacon that is too long for the fast path.
    #[inline(always)]
    pub(crate) fn decode(bytes: &Payload) -> Option<Self> {
        let mut numbers = Numbers::new(bytes);
        numbers
            .unsigned()
            .filter(|&variant: &u8| variant == VARIANT)?;
        let beacon = Self {
            from: RobotId(numbers.unsigned()?),
            stamp: Stamp {
                time: SwarmTime::ZERO + Span::from_nanos(numbers.signed()?),
                lineage: RobotId(numbers.unsigned()?),
                echo: match numbers.flag()? {
                    false => None,
                    true => Some(Echo {
                        of: RobotId(numbers.unsigned()?),
                        age_us: numbers.signed()?,
                    }),
                },
            },
            version: (
                numbers.unsigned()?,
                numbers.unsigned()?,
                numbers.unsigned()?,
            )
                .into(),
        };
        numbers.is_at_end().then_some(beacon)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use sculpt_model::codec;

    use super::*;
    use crate::message::Message;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5_000,
            rng_seed: RngSeed::Fixed(1),
            ..Default::default()
        })]

        #[test]
        fn the_fast_path_writes_and_reads_beacons_as_the_codec_does(
            numbers: [(i64, u8); 7],
            has_echo: bool,
            flags: u16,
            at: usize,
            damage: u8,
        ) {
            let [a, b, c, d, e, f, g] = numbers.map(|(bits, shift)| bits >> (shift % 64));
            let echo = has_echo.then_some(Echo { of: RobotId(d as u16), age_us: e });
            let time = SwarmTime::ZERO + Span::from_nanos(b);
            let stamp = Stamp { time, lineage: RobotId(c as u16), echo };
            let version = NoticeVersion::from((f as u32, flags & 0x1ff, g as u32));
            let beacon = Beacon { from: RobotId(a as u16), stamp, version };

            let mut bytes = codec::encode(&Message::Beacon(beacon));
            let mut payload = Payload::default();
            let written = beacon.encode(&mut payload).map(|()| payload);
            let is_short = bytes.len() < 32;
            prop_assert_eq!(written, is_short.then(|| bytes.clone().into()));
            prop_assert_eq!(Beacon::decode(&bytes.clone().into()), is_short.then_some(beacon));
            let at = at % bytes.len();
            bytes[at] = damage;
            for bytes in [&bytes, &bytes[..at]].into_iter().filter(|it| it.len() < 32) {
                let by_codec = codec::decode(bytes).ok().filter(|it| matches!(it, Message::Beacon(_)));
                prop_assert_eq!(Beacon::decode(&bytes.into()).map(Message::Beacon), by_codec);
            }
        }
    }
}
