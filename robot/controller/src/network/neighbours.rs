//! The robots that have lately been heard, and the version of the notice that each holds.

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

#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    /// In order of id.
    known: Vec<Neighbour>,
    /// The first few of their ids, padded with the greatest.
    first_ids: [u16; FEW],
}

impl Default for Neighbours {
    fn default() -> Self {
        Self {
            known: Vec::new(),
            first_ids: [u16::MAX; FEW],
        }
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
        // This has no branch, and so compiles to vector instructions.
        let matches = self
            .first_ids
            .iter()
            .zip(0..)
            .map(|(&known, index)| index * u16::from(known == id.0));
        match self
            .known
            .get_mut(usize::from(matches.fold(0, |a, b| a | b)))
        {
            Some(known) if known.id == id && known.version == version => {
                known.heard = heard;
                version
            }
            _ => self.look_up(id, version, heard),
        }
    }

    /// For news, and for every beacon in a crowd.
    #[inline(never)]
    fn look_up(&mut self, id: RobotId, version: NoticeVersion, heard: LocalTime) -> NoticeVersion {
        match id.find_in(&self.known, |known| known.id) {
            Ok(index) => {
                let known = &mut self.known[index];
                (known.heard, known.version) = (heard, known.version.max(version));
                known.version
            }
            Err(index) => {
                self.known.insert(index, Neighbour { id, heard, version });
                self.copy_first_ids();
                version
            }
        }
    }

    fn copy_first_ids(&mut self) {
        self.first_ids = [u16::MAX; FEW];
        for (id, known) in self.first_ids.iter_mut().zip(&self.known) {
            *id = known.id.0;
        }
    }

    pub(crate) fn versions(&self) -> impl Iterator<Item = NoticeVersion> {
        self.known.iter().map(|known| known.version)
    }

    #[inline]
    pub(crate) fn forget_before(&mut self, time: LocalTime) {
        if self.known.iter().any(|known| known.heard < time) {
            self.known.retain(|known| known.heard >= time);
            self.copy_first_ids();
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
