//! Keeps the fate of each frame, and the counts of each link, for whoever has asked.

use std::collections::VecDeque;
use std::{iter, mem};

use rustc_hash::FxHashMap;
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;
use sculpt_model::trace::{Fate, LinkCount, TracedFrame, Watch, Watched};
use sculpt_model::traffic::LossCause;

use super::frames::Origin;
use super::sending::Transmission;

#[derive(Debug, Default)]
pub(crate) struct Watcher {
    watch: Watch,
    pub(crate) is_ending: bool,
    /// Frames that a collision or a crash could still destroy, or that went out after such a frame.
    frames: VecDeque<TracedFrame>,
    /// The serial number of the first of those.
    first_serial: u64,
    /// One for each sender.
    receivers: Vec<Receivers>,
    /// For each link, the frames in range and the frames lost.
    links: LinkTotals,
    losses: Vec<[RobotId; 2]>,
}

type LinkTotals = FxHashMap<[RobotId; 2], [u64; 2]>;

/// Who was in range of a sender's last frame. A link's total is brought up to date only when its
/// robots part, which saves a look-up for each delivery.
#[derive(Clone, Debug, Default)]
struct Receivers {
    /// In order of id, each with the number of frames that had been sent when it came into range.
    members: Vec<(RobotId, u64)>,
    frames: u64,
}

impl Receivers {
    #[cold]
    fn change(&mut self, from: RobotId, in_range: &[(RobotId, f64)], links: &mut LinkTotals) {
        let mut part = |(to, since)| links.entry([from, to]).or_default()[0] += self.frames - since;
        let mut before = mem::take(&mut self.members).into_iter().peekable();
        let member = |&(robot, _): &(RobotId, f64)| {
            iter::from_fn(|| before.next_if(|it| it.0 < robot)).for_each(&mut part);
            before
                .next_if(|it| it.0 == robot)
                .unwrap_or((robot, self.frames))
        };
        self.members = in_range.iter().map(member).collect();
        before.for_each(part);
    }
}

impl Watcher {
    pub(crate) fn start(&mut self, watch: Watch, robots: usize) {
        self.watch = watch;
        self.receivers
            .resize(robots * usize::from(watch.links), Default::default());
    }

    /// Returns the frame's serial number. The fates that are noted next are its own.
    #[inline]
    pub(super) fn begin_frame(&mut self, sent: &Transmission, in_range: &[(RobotId, f64)]) -> u64 {
        let (from, frame, sent) = (sent.sender, sent.frame, sent.times.woke);
        if let Some(receivers) = self.receivers.get_mut(from.index()) {
            let is_same = receivers.members.len() == in_range.len()
                && iter::zip(&receivers.members, in_range).all(|(a, b)| a.0 == b.0);
            if !is_same {
                receivers.change(from, in_range, &mut self.links);
            }
            receivers.frames += 1;
        }
        let serial = self.first_serial + self.frames.len() as u64;
        if self.watch.frames {
            let (label, bytes) = (frame.label, frame.bytes.clone());
            let fates = Vec::with_capacity(in_range.len());
            self.frames.push_back(TracedFrame {
                sent,
                from,
                label,
                bytes,
                fates,
            });
        }
        serial
    }

    #[inline]
    pub(super) fn note(&mut self, from: RobotId, to: RobotId, fate: Fate) {
        if let Fate::Lost(_) = fate {
            self.count_loss(from, to);
        }
        if let Some(frame) = self.frames.back_mut() {
            frame.fates.push((to, fate));
        }
    }

    /// A delivery was lost after all. A second copy then never was.
    pub(super) fn note_destroyed(
        &mut self,
        to: RobotId,
        sent: &Origin,
        is_duplicate: bool,
        cause: LossCause,
    ) {
        if !is_duplicate {
            self.count_loss(sent.from, to);
        }
        let index = sent.serial.checked_sub(self.first_serial);
        if let Some(frame) = index.and_then(|index| self.frames.get_mut(index as usize)) {
            frame
                .fates
                .retain_mut(|(robot, fate)| match (*robot == to, *fate, is_duplicate) {
                    (true, Fate::Duplicate(_), true) => false,
                    (true, Fate::Delivered(_), false) => {
                        *fate = Fate::Lost(cause);
                        true
                    }
                    _ => true,
                });
        }
    }

    pub(crate) fn report(&mut self, now: TrueTime) -> Watched {
        if self.is_ending {
            return mem::take(self).into_watched();
        }
        let is_certain = |frame: &&TracedFrame| {
            frame
                .fates
                .iter()
                .all(|(_, fate)| fate.arrival() <= Some(now))
        };
        let certain = self.frames.iter().take_while(is_certain).count();
        self.first_serial += certain as u64;
        Watched {
            frames: self.frames.drain(..certain).collect(),
            links: Vec::new(),
            losses: mem::take(&mut self.losses),
        }
    }

    fn into_watched(mut self) -> Watched {
        for (from, receivers) in RobotId::all().zip(&mut self.receivers) {
            receivers.change(from, &[], &mut self.links);
        }
        let count = |([from, to], [in_range, lost]): ([RobotId; 2], [u64; 2])| LinkCount {
            from,
            to,
            delivered: in_range.saturating_sub(lost),
            lost,
        };
        let mut links: Vec<LinkCount> = self.links.into_iter().map(count).collect();
        links.sort_unstable_by_key(|link| (link.from, link.to));
        Watched {
            frames: self.frames.into(),
            links,
            losses: self.losses,
        }
    }

    fn count_loss(&mut self, from: RobotId, to: RobotId) {
        if self.watch.links {
            self.links.entry([from, to]).or_default()[1] += 1;
            self.losses.push([from, to]);
        }
    }
}
