//! The frames that each link has carried and lost.

use std::{iter, mem};

use rustc_hash::FxHashMap;
use sculpt_model::robot::RobotId;
use sculpt_model::trace::LinkCount;

/// A robot that was in range of a sender's last frame.
#[derive(Clone, Copy, Debug)]
struct Member {
    id: RobotId,
    unreported: u32,
    lost: u64,
    /// The number of frames that had been sent when it came into range.
    since: u64,
}

/// One sender's links. A link's total is brought up to date only when its robots part, which saves
/// a look-up for each delivery and each loss.
#[derive(Clone, Debug, Default)]
struct Receivers {
    /// In order of id.
    members: Vec<Member>,
    frames: u64,
    has_unreported: bool,
}

#[derive(Debug, Default)]
pub(super) struct LinkCounts {
    /// One for each sender. Empty unless links are watched.
    receivers: Vec<Receivers>,
    /// For each link, the frames in range and the frames lost, until its robots last parted.
    totals: FxHashMap<[RobotId; 2], [u64; 2]>,
    /// The losses since the last report that no member holds.
    losses: Vec<(RobotId, RobotId, u32)>,
}

impl LinkCounts {
    pub(super) fn watch(&mut self, robots: usize) {
        self.receivers.resize(robots, Receivers::default());
    }

    #[inline]
    pub(super) fn count_frame(
        &mut self,
        from: RobotId,
        in_range: impl Iterator<Item = RobotId> + Clone,
    ) {
        let Some(receivers) = self.receivers.get(from.index()) else {
            return;
        };
        if !in_range
            .clone()
            .eq(receivers.members.iter().map(|it| it.id))
        {
            self.change_members(from, in_range);
        }
        self.receivers[from.index()].frames += 1;
    }

    pub(super) fn count_loss(&mut self, from: RobotId, to: RobotId) {
        let Some(receivers) = self.receivers.get_mut(from.index()) else {
            return;
        };
        if let Ok(index) = to.find_in(&receivers.members, |it| it.id) {
            let member = &mut receivers.members[index];
            member.lost += 1;
            member.unreported = member.unreported.saturating_add(1);
            receivers.has_unreported = true;
        } else {
            self.totals.entry([from, to]).or_default()[1] += 1;
            self.losses.push((from, to, 1));
        }
    }

    pub(super) fn take_losses(&mut self) -> Vec<(RobotId, RobotId, u32)> {
        for (from, receivers) in RobotId::all().zip(&mut self.receivers) {
            if mem::take(&mut receivers.has_unreported) {
                let losers = receivers.members.iter_mut().filter(|it| it.unreported > 0);
                let loss = |it: &mut Member| (from, it.id, mem::take(&mut it.unreported));
                self.losses.extend(losers.map(loss));
            }
        }
        mem::take(&mut self.losses)
    }

    /// In order of sender and then of receiver.
    pub(super) fn into_totals(mut self) -> Vec<LinkCount> {
        for from in RobotId::all().take(self.receivers.len()) {
            self.change_members(from, iter::empty());
        }
        let count = |([from, to], [in_range, lost]): ([RobotId; 2], [u64; 2])| LinkCount {
            from,
            to,
            delivered: in_range.saturating_sub(lost),
            lost,
        };
        let mut links = Vec::from_iter(self.totals.into_iter().map(count));
        links.sort_unstable_by_key(|link| (link.from, link.to));
        links
    }

    #[cold]
    fn change_members(&mut self, from: RobotId, in_range: impl Iterator<Item = RobotId>) {
        let Receivers {
            members, frames, ..
        } = &mut self.receivers[from.index()];
        let mut part = |member: Member| {
            let [in_range, lost] = self.totals.entry([from, member.id]).or_default();
            *in_range += *frames - member.since;
            *lost += member.lost;
            let loss = (from, member.id, member.unreported);
            self.losses.extend((member.unreported > 0).then_some(loss));
        };
        let mut before = mem::take(members).into_iter().peekable();
        let member = |id| {
            iter::from_fn(|| before.next_if(|it| it.id < id)).for_each(&mut part);
            before.next_if(|it| it.id == id).unwrap_or(Member {
                id,
                unreported: 0,
                lost: 0,
                since: *frames,
            })
        };
        *members = in_range.map(member).collect();
        before.for_each(part);
    }
}
