//! The frames on their way to one robot, and those waiting in its receive buffer.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use sculpt_model::signal::Rssi;
use sculpt_model::time::TrueTime;

use super::frames::FrameId;

/// A wake looks through at most this many deliveries that an earlier wake has looked at.
const MOST_KEPT: usize = 16;
/// Sorting by insertion is given up once a delivery has overtaken this many.
const MOST_OVERTAKEN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Delivery {
    pub(super) arrives: TrueTime,
    pub(super) frame: FrameId,
    pub(super) rssi: Option<Rssi>,
    pub(super) is_urgent: bool,
    pub(super) is_duplicate: bool,
}

/// Gives out deliveries in order of arrival. Those that arrive together keep the order of their sending.
#[derive(Debug)]
pub(super) struct Inbox {
    /// Sorted only when the robot wakes, so that a push reads none of them.
    recent: Vec<Delivery>,
    /// How many of those, from the first, are known to have arrived, and so can no longer be lost.
    settled: usize,
    next_urgent: TrueTime,
    /// Deliveries that were sent before the recent ones. Only a long delay fills this.
    backlog: Option<Box<Backlog>>,
}

#[derive(Debug, Default)]
struct Backlog {
    /// By arrival, and then by how many were pushed before. A heap would miss the cache more often.
    deliveries: BTreeMap<(TrueTime, u64), Delivery>,
    pushed: u64,
    /// When the urgent ones arrive.
    urgent: BinaryHeap<Reverse<TrueTime>>,
}

impl Inbox {
    pub(super) fn new() -> Self {
        Self {
            recent: Vec::new(),
            settled: 0,
            next_urgent: TrueTime::NEVER,
            backlog: None,
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, delivery: Delivery) {
        if delivery.is_urgent {
            self.next_urgent = self.next_urgent.min(delivery.arrives);
        }
        self.recent.push(delivery);
    }

    #[inline]
    pub(super) fn next_urgent(&self) -> TrueTime {
        self.next_urgent
    }

    /// The deliveries that the next wake will look at.
    #[inline]
    pub(super) fn recent(&self) -> &[Delivery] {
        &self.recent
    }

    pub(super) fn may_hold_more_than(&self, count: usize) -> bool {
        self.recent.len() > count || self.backlog.is_some()
    }

    /// The deliveries that have arrived, in order.
    #[inline(always)]
    pub(super) fn arrived(&mut self, now: TrueTime) -> &[Delivery] {
        if let Some(backlog) = &mut self.backlog {
            backlog.move_arrived(now, &mut self.recent);
            // An empty one would cost every later wake a cache miss.
            self.backlog.take_if(|it| it.deliveries.is_empty());
        }
        sort_by_arrival(&mut self.recent);
        self.settled = 0;
        let to_come = self.recent.iter().rev().take_while(|it| it.arrives > now);
        &self.recent[..self.recent.len() - to_come.count()]
    }

    /// Removes the first `count` of those that [`Self::arrived`] has just given.
    #[inline(always)]
    pub(super) fn remove_first(&mut self, count: usize) {
        for index in count..self.recent.len() {
            self.recent[index - count] = self.recent[index];
        }
        self.recent.truncate(self.recent.len() - count);
        if self.recent.len() > MOST_KEPT {
            let backlog = self.backlog.get_or_insert_default();
            backlog.extend(self.recent.drain(..));
        }
        if self.next_urgent < TrueTime::NEVER {
            self.find_next_urgent();
        }
    }

    /// Takes from the deliveries that have not arrived by `now`, which must never go back.
    pub(super) fn take_if(
        &mut self,
        now: TrueTime,
        is_lost: impl Fn(&Delivery) -> bool,
    ) -> Vec<Delivery> {
        if let Some(mut backlog) = self.backlog.take() {
            backlog.move_arrived(TrueTime::NEVER, &mut self.recent);
            self.settled = 0;
        }
        // In a crowd the list is long, and only its last few can still be lost.
        let unchecked = self.recent[self.settled..].iter();
        self.settled += unchecked.take_while(|it| it.arrives <= now).count();
        let is_lost = |it: &mut Delivery| it.arrives > now && is_lost(it);
        let taken = Vec::from_iter(self.recent.extract_if(self.settled.., is_lost));
        if taken.iter().any(|it| it.is_urgent) {
            self.find_next_urgent();
        }
        taken
    }

    fn find_next_urgent(&mut self) {
        let recent = self.recent.iter().filter(|it| it.is_urgent);
        let older = self.backlog.as_ref().and_then(|it| it.urgent.peek());
        let arrivals = recent.map(|it| it.arrives).chain(older.map(|it| it.0));
        self.next_urgent = arrivals.min().unwrap_or(TrueTime::NEVER);
    }
}

/// Stable. Frames mostly arrive in about the order of their sending, which suits insertion.
#[inline(always)]
fn sort_by_arrival(deliveries: &mut [Delivery]) {
    for next in 1..deliveries.len() {
        let (delivery, mut place) = (deliveries[next], next);
        while place > 0 && deliveries[place - 1].arrives > delivery.arrives {
            deliveries[place] = deliveries[place - 1];
            place -= 1;
        }
        deliveries[place] = delivery;
        if next - place > MOST_OVERTAKEN {
            return deliveries.sort_by_key(|delivery| delivery.arrives);
        }
    }
}

impl Backlog {
    #[cold]
    fn extend(&mut self, deliveries: impl Iterator<Item = Delivery>) {
        for delivery @ Delivery { arrives, .. } in deliveries {
            self.urgent
                .extend(delivery.is_urgent.then_some(Reverse(arrives)));
            self.deliveries.insert((arrives, self.pushed), delivery);
            self.pushed += 1;
        }
    }

    /// They go before the `recent` ones, which were sent later.
    #[cold]
    fn move_arrived(&mut self, now: TrueTime, recent: &mut Vec<Delivery>) {
        let mut arrived = Vec::new();
        while let Some(first) = self.deliveries.first_entry().filter(|it| it.key().0 <= now) {
            let delivery = first.remove();
            if delivery.is_urgent {
                self.urgent.pop();
            }
            arrived.push(delivery);
        }
        recent.splice(..0, arrived);
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use sculpt_model::random::Stream;
    use sculpt_model::time::Span;

    use super::*;

    #[test]
    fn deliveries_leave_by_arrival_and_then_by_sending_however_long_the_jitter() {
        let mut random = Stream::seed_from_u64(1);
        for jitter_ms in [1, 5, 100] {
            let (mut inbox, mut expected) = (Inbox::new(), Vec::new());
            for serial in 0..5_000 {
                let now = TrueTime::ZERO + Span::from_millis(i64::from(serial) / 10);
                let delivery = Delivery {
                    arrives: now + Span::from_millis(random.random_range(1..=jitter_ms)),
                    frame: FrameId(random.random()),
                    rssi: None,
                    is_urgent: serial % 50 == 0,
                    is_duplicate: false,
                };
                inbox.push(delivery);
                expected.push(delivery);
                expected.sort_by_key(|it| it.arrives);
                if serial % 13 == 0 {
                    inbox.take_if(now, |it| it.frame.0 % 4 == 0);
                    expected.retain(|it| it.arrives <= now || it.frame.0 % 4 != 0);
                }
                let urgent = expected.iter().find(|it| it.is_urgent);
                assert_eq!(
                    inbox.next_urgent(),
                    urgent.map_or(TrueTime::NEVER, |it| it.arrives)
                );
                if serial % 37 == 0 {
                    let arrived = Vec::from_iter(expected.extract_if(.., |it| it.arrives <= now));
                    assert_eq!(inbox.arrived(now), arrived);
                    inbox.remove_first(arrived.len());
                }
            }
        }
    }
}
