//! A priority queue of turns, in which a push and a pop cost the same in any size of swarm.
//!
//! Turns wait unsorted in buckets of time, and a bucket is sorted when it comes up.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};

/// When a robot wakes.
pub type Turn = (TrueTime, RobotId);

/// A bucket covers 2 to this power in nanoseconds, which is 17 ms. The wheel covers 2 s.
const BUCKET_BITS: u32 = 24;
const BUCKETS: i64 = u128::BITS as i64;
/// Buckets are sorted early until this many turns are in order, so that they can be looked ahead at.
const LEAST_SORTED: usize = 8;

#[derive(Debug)]
pub(super) struct TimeWheel {
    /// The turns of the buckets that have come up.
    sorted: VecDeque<Turn>,
    /// The number of the first bucket that has not.
    next_bucket: i64,
    /// Each turn is packed as its time within the bucket, and then its robot, to sort quickly.
    buckets: Box<[Vec<u64>; BUCKETS as usize]>,
    /// One bit for each bucket that holds a turn.
    occupied: u128,
    /// The turns that were too soon or too late for the wheel.
    others: BinaryHeap<Reverse<Turn>>,
}

impl TimeWheel {
    pub(super) fn new() -> Self {
        Self {
            sorted: VecDeque::new(),
            next_bucket: 0,
            buckets: Box::new(std::array::from_fn(|_| Vec::new())),
            occupied: 0,
            others: BinaryHeap::new(),
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, turn @ (at, robot): Turn) {
        let nanos = at.since_zero().as_nanos();
        let bucket = nanos >> BUCKET_BITS;
        if !(self.next_bucket..self.next_bucket + BUCKETS).contains(&bucket) {
            return self.others.push(Reverse(turn));
        }
        let (slot, within) = (slot_of(bucket), nanos - (bucket << BUCKET_BITS));
        self.buckets[slot].push((within as u64) << u16::BITS | u64::from(robot.0));
        self.occupied |= 1 << slot;
        if self.sorted.is_empty() {
            self.top_up();
        }
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<Turn> {
        match (self.sorted.front(), self.others.peek()) {
            (Some(&sorted), Some(&Reverse(other))) => Some(sorted.min(other)),
            (sorted, other) => sorted.or(other.map(|it| &it.0)).copied(),
        }
    }

    #[inline(always)]
    pub(super) fn pop_before(&mut self, limit: TrueTime) -> Option<Turn> {
        let turn = self.peek().filter(|&(at, _)| at < limit)?;
        if self.sorted.pop_front_if(|first| *first == turn).is_none() {
            self.others.pop();
            let bucket = turn.0.since_zero().as_nanos() >> BUCKET_BITS;
            self.next_bucket = self.next_bucket.max(bucket + 1);
        }
        if self.sorted.len() < LEAST_SORTED {
            self.top_up();
        }
        Some(turn)
    }

    /// A guess, which leaves out the turns that are not on the wheel.
    #[inline]
    pub(super) fn upcoming(&self, turns_ahead: usize) -> Option<Turn> {
        self.sorted.get(turns_ahead).copied()
    }

    /// Sorts the next bucket, unless a turn that is off the wheel comes before it. The wheel would
    /// then run ahead of the swarm, and every new turn would be too soon for it.
    fn top_up(&mut self) {
        let from_next = self.occupied.rotate_right(slot_of(self.next_bucket) as u32);
        let bucket = self.next_bucket + i64::from(from_next.trailing_zeros());
        let start = TrueTime::ZERO + Span::from_nanos(bucket.saturating_mul(1 << BUCKET_BITS));
        if from_next == 0 || self.others.peek().is_some_and(|other| other.0.0 < start) {
            return;
        }
        self.next_bucket = bucket + 1;
        self.occupied &= !(1 << slot_of(bucket));
        let unpack = |packed: u64| {
            let within = Span::from_nanos((packed >> u16::BITS) as i64);
            (start + within, RobotId(packed as u16))
        };
        let turns = &mut self.buckets[slot_of(bucket)];
        turns.sort_unstable();
        // The whole swarm starts a step in one bucket. Each bucket must not keep room for that.
        let room = 2 * turns.len();
        self.sorted.extend(turns.drain(..).map(unpack));
        if turns.capacity() > 4 * room.max(LEAST_SORTED) {
            turns.shrink_to(room);
        }
    }
}

fn slot_of(bucket: i64) -> usize {
    bucket.rem_euclid(BUCKETS) as usize
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use sculpt_model::random::Stream;

    use super::*;

    #[test]
    fn turns_come_up_as_they_would_from_a_heap() {
        let mut random = Stream::seed_from_u64(1);
        for (turns, longest_ms) in [(1, 10), (3, 5_000), (50, 1), (50, 3_000), (500, 100_000)] {
            let (mut wheel, mut heap) = (TimeWheel::new(), BinaryHeap::new());
            let mut now = TrueTime::ZERO;
            for _ in 0..20_000 {
                if heap.len() < random.random_range(0..=2 * turns) {
                    let sleep = Span::from_millis(random.random_range(0..=longest_ms));
                    let turn = (now + sleep, RobotId(random.random()));
                    wheel.push(turn);
                    heap.push(Reverse(turn));
                } else if let Some(Reverse(turn)) = heap.pop() {
                    now = turn.0;
                    assert_eq!(wheel.pop_before(now), None);
                    assert_eq!(wheel.pop_before(TrueTime::NEVER), Some(turn));
                }
                assert_eq!(wheel.peek(), heap.peek().map(|first| first.0));
            }
        }
    }
}
