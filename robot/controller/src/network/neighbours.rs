//! The robots that have lately been heard, and the version of the notice that each holds.

use std::array;

use sculpt_model::prefetch::{prefetch, prefetch_whole};
use sculpt_model::robot::RobotId;
use sculpt_model::time::LocalTime;

use crate::message::NoticeVersion;

/// As many ids as two vector instructions compare.
const FEW: usize = 16;

#[derive(Clone, Copy, Debug)]
struct Neighbour {
    id: RobotId,
    heard: LocalTime,
    version: NoticeVersion,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Neighbours {
    /// In order of id.
    known: Vec<Neighbour>,
    index: Index,
}

/// A quick guess at where an id is among the known neighbours. A wrong guess costs only time.
#[derive(Clone, Debug)]
enum Index {
    /// Their ids, padded with the greatest.
    Few([u16; FEW]),
    /// Their places, by the low bits of their ids. Its length is a power of two.
    Crowd(Box<[u16]>),
}

impl Default for Index {
    fn default() -> Self {
        Self::of(&[])
    }
}

impl Index {
    fn of(known: &[Neighbour]) -> Self {
        if known.len() <= FEW {
            let id = |place| known.get(place).map_or(u16::MAX, |it: &Neighbour| it.id.0);
            return Self::Few(array::from_fn(id));
        }
        let mut index = Self::Crowd(vec![0; 2 * known.len().next_power_of_two()].into());
        (0..known.len()).for_each(|place| index.correct(known, place));
        index
    }

    /// Makes the guess right for one neighbour. In a crowd, those that it has displaced wait until
    /// they are next heard, so that a newcomer costs little.
    fn correct(&mut self, known: &[Neighbour], place: usize) {
        match self {
            Self::Crowd(places) if places.len() >= 2 * known.len() => {
                places[known[place].id.index() & (places.len() - 1)] = place as u16;
            }
            _ => *self = Self::of(known),
        }
    }

    #[inline(always)]
    fn guess(&self, id: RobotId) -> usize {
        usize::from(match self {
            // This has no branch, and so compiles to vector instructions.
            Self::Few(ids) => (ids.iter().zip(0..))
                .map(|(&known, place)| place * u16::from(known == id.0))
                .fold(0, |a, b| a | b),
            Self::Crowd(places) => places[id.index() & (places.len() - 1)],
        })
    }
}

impl Neighbours {
    /// Returns the newest version that the neighbour has reported, since frames can overtake each other.
    #[inline(always)]
    pub(crate) fn hear(
        &mut self,
        id: RobotId,
        version: NoticeVersion,
        heard: LocalTime,
    ) -> NoticeVersion {
        match self.known.get_mut(self.index.guess(id)) {
            Some(known) if known.id == id && known.version == version => {
                known.heard = heard;
                version
            }
            _ => self.look_up(id, version, heard),
        }
    }

    /// For news, and after a wrong guess.
    #[inline(never)]
    fn look_up(&mut self, id: RobotId, version: NoticeVersion, heard: LocalTime) -> NoticeVersion {
        let place = id.find_in(&self.known, |it| it.id).unwrap_or_else(|place| {
            self.known.insert(place, Neighbour { id, heard, version });
            place
        });
        self.index.correct(&self.known, place);
        let known = &mut self.known[place];
        (known.heard, known.version) = (heard, known.version.max(version));
        known.version
    }

    pub(crate) fn versions(&self) -> impl Iterator<Item = NoticeVersion> {
        self.known.iter().map(|known| known.version)
    }

    #[inline]
    pub(crate) fn forget_before(&mut self, time: LocalTime) {
        if self.known.iter().any(|known| known.heard < time) {
            self.known.retain(|known| known.heard >= time);
            self.index = Index::of(&self.known);
        }
    }

    /// A crowd's beacons would otherwise each wait for their own part of the table.
    #[inline]
    pub(crate) fn expect_frames(&self, count: usize) {
        if count > FEW {
            prefetch_whole(self.known.as_slice());
        }
    }

    #[inline]
    pub(crate) fn prefetch(&self) {
        prefetch(self.known.as_slice());
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use rand::{Rng, SeedableRng};
    use sculpt_model::random::Stream;
    use sculpt_model::time::Span;

    use super::*;

    #[test]
    fn the_table_agrees_with_a_map_as_crowds_come_and_go() {
        let mut random = Stream::seed_from_u64(1);
        let (mut table, mut map) = (Neighbours::default(), BTreeMap::new());
        // With a stride of 256, most ids have the same low bits.
        for (round, (count, stride)) in (0..).zip([(5, 1), (300, 1), (17, 3), (200, 256), (9, 7)]) {
            for tick in round * 2_000..(round + 1) * 2_000 {
                let now = LocalTime::ZERO + Span::from_millis(tick);
                let id = RobotId(u16::MAX - stride * random.random_range(0..count));
                let version = NoticeVersion::from((random.random_range(0..3), 0, 0));
                let known = map.entry(id).or_insert((now, version));
                *known = (now, known.1.max(version));
                assert_eq!(table.hear(id, version, now), known.1);
                if tick % 100 == 0 {
                    let oldest = now - Span::from_millis(400);
                    table.forget_before(oldest);
                    map.retain(|_, known| known.0 >= oldest);
                }
                assert!(table.versions().eq(map.values().map(|known| known.1)));
            }
        }
    }
}
