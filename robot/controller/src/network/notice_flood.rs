//! Floods the latest notice, and repeats it until every neighbour reports the same version.

use std::collections::BTreeSet;

use sculpt_model::paper::{Senders, Timing};
use sculpt_model::random::Stream;
use sculpt_model::robot::RobotId;
use sculpt_model::time::{LocalTime, Span};

use super::neighbours::Neighbours;
use crate::message::{Notice, NoticeVersion};

#[derive(Clone, Copy, Debug)]
enum SendState {
    Idle,
    /// The first send is unconditional, since it also tells the neighbours this robot's version.
    Announcing {
        at: LocalTime,
    },
    Repeating {
        at: LocalTime,
        tries_left: u32,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct NoticeFlood {
    notice: Option<Notice>,
    /// The version of the notice or, with bays, of the log entry that it stands for.
    version: NoticeVersion,
    neighbours: Neighbours,
    state: SendState,
    /// In a crowd, how long the next reply to a neighbour that lags will wait, since all will reply.
    reply_delay: Span,
}

impl NoticeFlood {
    pub(crate) fn new() -> Self {
        Self {
            notice: None,
            version: NoticeVersion::default(),
            neighbours: Neighbours::default(),
            state: SendState::Idle,
            reply_delay: Span::ZERO,
        }
    }

    pub(crate) fn notice(&self) -> Option<&Notice> {
        self.notice.as_ref()
    }

    pub(crate) fn version(&self) -> NoticeVersion {
        self.version
    }

    /// Keeps `notice` if it is newer than the one held, and schedules its announcement for `at`.
    pub(crate) fn adopt(&mut self, notice: Notice, version: NoticeVersion, at: LocalTime) {
        if version > self.version {
            (self.notice, self.version) = (Some(notice), version);
            self.state = SendState::Announcing { at };
        }
    }

    /// Records the notice version that a neighbour has reported.
    #[inline(always)]
    pub(crate) fn observe(&mut self, id: RobotId, version: NoticeVersion, heard: LocalTime) {
        let version = self.neighbours.hear(id, version, heard);
        // A neighbour that missed the whole flood gets one repeat whenever it reports an old
        // version.
        if version != self.version
            && version < self.version
            && matches!(self.state, SendState::Idle)
        {
            self.state = SendState::Repeating {
                at: heard + self.reply_delay,
                tries_left: 1,
            };
        }
    }

    /// News that no neighbour has yet is this robot's to start. Otherwise all may be passing it on.
    pub(crate) fn senders_of(&self, version: NoticeVersion) -> Senders {
        match self.neighbours.versions().any(|theirs| theirs >= version) {
            true => Senders::Crowd,
            false => Senders::Few,
        }
    }

    /// The versions that neighbours have reported and that are older than this robot's, each once.
    pub(crate) fn lagging_versions(&self) -> BTreeSet<NoticeVersion> {
        let versions = self.neighbours.versions();
        versions.filter(|&version| version < self.version).collect()
    }

    /// Keeps sending for a whole round of tries, if a neighbour lags. A robot that is only passing
    /// may not be heard from again.
    pub(crate) fn persist(&mut self, timing: &Timing) {
        if let SendState::Repeating { tries_left, .. } = &mut self.state {
            *tries_left = timing.tries();
        }
    }

    #[inline]
    pub(crate) fn expect_frames(&self, count: usize) {
        self.neighbours.expect_frames(count);
    }

    #[inline]
    pub(crate) fn prefetch_neighbours(&self) {
        self.neighbours.prefetch();
    }

    pub(crate) fn is_announcing(&self) -> bool {
        matches!(self.state, SendState::Announcing { .. })
    }

    pub(crate) fn forget_neighbours_before(&mut self, time: LocalTime) {
        self.neighbours.forget_before(time);
    }

    pub(crate) fn next_send(&self) -> LocalTime {
        match self.state {
            SendState::Idle => LocalTime::NEVER,
            SendState::Announcing { at } | SendState::Repeating { at, .. } => at,
        }
    }

    /// The notice to send now, if any.
    pub(crate) fn poll(
        &mut self,
        now: LocalTime,
        timing: &Timing,
        random: &mut Stream,
    ) -> Option<Notice> {
        if now < self.next_send() {
            return None;
        }
        let version = self.version();
        let someone_lacks_it = self.neighbours.versions().any(|theirs| theirs < version);
        let tries_left = match self.state {
            SendState::Announcing { .. } => timing.tries(),
            SendState::Repeating { tries_left, .. } if someone_lacks_it => tries_left,
            SendState::Repeating { .. } | SendState::Idle => 0,
        };
        let Some(tries_left) = tries_left.checked_sub(1) else {
            self.state = SendState::Idle;
            return None;
        };
        let at = now + timing.retry(self.senders_of(version), random);
        let reply_delay = timing.crowd_hold_off(Senders::Crowd, random);
        self.reply_delay = reply_delay.unwrap_or_default();
        self.state = SendState::Repeating { at, tries_left };
        self.notice.clone()
    }
}
