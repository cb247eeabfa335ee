//! Keeps the fate of each frame, and the counts of each link, for whoever has asked.

use std::collections::VecDeque;
use std::mem;

use sculpt_model::robot::RobotId;
use sculpt_model::signal::Rssi;
use sculpt_model::time::TrueTime;
use sculpt_model::trace::{Fate, TracedFrame, Watch, Watched};
use sculpt_model::traffic::LossCause;

use super::frames::Origin;
use super::link_counts::LinkCounts;
use super::sending::Transmission;

#[derive(Debug, Default)]
pub(crate) struct Watcher {
    watch: Watch,
    pub(crate) is_ending: bool,
    /// Frames that a collision or a crash could still destroy, or that went out after such a frame.
    frames: VecDeque<TracedFrame>,
    /// The serial number of the first of those.
    first_serial: u64,
    links: LinkCounts,
}

impl Watcher {
    pub(crate) fn start(&mut self, watch: Watch, robots: usize) {
        self.watch = watch;
        self.links.watch(robots * usize::from(watch.links));
    }

    #[inline]
    pub(super) fn keeps_fates(&self) -> bool {
        self.watch.frames
    }

    /// Returns the frame's serial number. The fates that are noted next are its own.
    #[inline]
    pub(super) fn begin_frame(
        &mut self,
        sent: &Transmission,
        in_range: impl Iterator<Item = RobotId> + Clone,
    ) -> u64 {
        self.links.count_frame(sent.sender, in_range);
        let serial = self.first_serial + self.frames.len() as u64;
        if self.watch.frames {
            self.frames.push_back(TracedFrame {
                sent: sent.times.woke,
                from: sent.sender,
                label: sent.frame.label,
                bytes: sent.frame.bytes.clone(),
                fates: Vec::new(),
                strengths: Vec::new(),
            });
        }
        serial
    }

    pub(super) fn note_strengths(&mut self, strengths: impl Iterator<Item = (RobotId, Rssi)>) {
        if let Some(frame) = self.frames.back_mut() {
            frame.strengths.extend(strengths);
        }
    }

    #[inline]
    pub(super) fn note(&mut self, from: RobotId, to: RobotId, fate: Fate) {
        if let Fate::Lost(_) = fate {
            self.links.count_loss(from, to);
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
            self.links.count_loss(sent.from, to);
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
            losses: self.links.take_losses(),
        }
    }

    fn into_watched(mut self) -> Watched {
        Watched {
            frames: self.frames.into(),
            losses: self.links.take_losses(),
            links: self.links.into_totals(),
        }
    }
}
