//! From the air to a robot: handing over what has arrived, and losing what never will.

use sculpt_model::prefetch::{Depth, prefetch, prefetch_end, prefetch_start};
use sculpt_model::robot::{Heard, RobotId};
use sculpt_model::time::{LocalTime, Span, TrueTime};
use sculpt_model::traffic::LossCause;

use super::Air;
use super::frames::Origin;

impl Air {
    /// Empties a robot's receive buffer into `heard`, in order of arrival.
    #[inline(always)]
    pub(crate) fn receive(
        &mut self,
        robot: RobotId,
        now: TrueTime,
        mut stamp: impl FnMut(TrueTime) -> LocalTime,
        heard: &mut Vec<Heard>,
    ) {
        let inbox = &mut self.receivers[robot.index()].inbox;
        let arrived = inbox.arrived(now);
        // Overwriting the last wake's frames is quicker than building new ones.
        heard.resize_with(arrived.len(), Heard::default);
        for (heard, delivery) in heard.iter_mut().zip(arrived) {
            let frame = self.frames.release(delivery.frame);
            (heard.at, heard.label) = (stamp(delivery.arrives), frame.label);
            heard.rssi = delivery.rssi;
            heard.bytes.clone_from(&frame.bytes);
        }
        inbox.remove_first(heard.len());
    }

    /// When the next frame that wakes the robot arrives.
    #[inline]
    pub(crate) fn next_urgent(&self, robot: RobotId) -> TrueTime {
        self.receivers[robot.index()].inbox.next_urgent()
    }

    /// Keeps only the newest `most` of the frames that have arrived. A robot that sleeps, or has
    /// ended, would otherwise pile them up.
    pub(crate) fn drop_unread(&mut self, robot: RobotId, now: TrueTime, most: usize) {
        let inbox = &mut self.receivers[robot.index()].inbox;
        if inbox.may_hold_more_than(most) {
            let dropped = inbox.arrived(now).iter().rev().skip(most);
            let dropped = dropped.inspect(|it| _ = self.frames.release(it.frame));
            let count = dropped.count();
            inbox.remove_first(count);
        }
    }

    /// The delay that the host added to each frame which a robot woken `now` will find. An urgent
    /// frame should have woken the robot on arrival, so its wait also counts as latency.
    pub(crate) fn hand_over_late(&mut self, robot: RobotId, now: TrueTime) -> Vec<Span> {
        let inbox = &mut self.receivers[robot.index()].inbox;
        let (counts, mut delays) = (self.counter.counts(), Vec::new());
        for delivery in inbox.arrived(now) {
            if !delivery.is_duplicate {
                let Origin {
                    times, configured, ..
                } = *self.frames.origin(delivery.frame);
                let latency = delivery.arrives - times.woke;
                let wait = (now - delivery.arrives) * u32::from(delivery.is_urgent);
                counts.take_back_delivered(latency, configured);
                counts.count_deliveries(1, configured);
                counts.count_latencies(&[latency + wait]);
                delays.push(times.answered - times.woke + wait);
            }
        }
        delays
    }

    /// Loses what was on its way to a robot that has crashed.
    pub(crate) fn silence(&mut self, robot: RobotId, now: TrueTime) {
        self.destroy(robot, LossCause::Crashed, now, |_| true);
        if let Some(channel) = &mut self.real {
            channel.crash(robot);
        }
    }

    /// Loses frames that have already been counted as delivered, and have not arrived by `now`.
    #[inline(never)]
    pub(super) fn destroy(
        &mut self,
        robot: RobotId,
        cause: LossCause,
        now: TrueTime,
        is_lost: impl Fn(&Origin) -> bool,
    ) {
        let inbox = &mut self.receivers[robot.index()].inbox;
        for delivery in inbox.take_if(now, |it| is_lost(self.frames.origin(it.frame))) {
            let (frame, counts) = (self.frames.origin(delivery.frame), self.counter.counts());
            self.watcher
                .note_destroyed(robot, frame, delivery.is_duplicate, cause);
            if delivery.is_duplicate {
                counts.duplicated -= 1;
            } else {
                let latency = delivery.arrives - frame.times.woke;
                counts.take_back_delivered(latency, frame.configured);
                counts.lost[cause as usize] += 1;
            }
            self.frames.release(delivery.frame);
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, robot: RobotId, in_range: &[(RobotId, f64)], depth: Depth) {
        let own = &self.receivers[robot.index()];
        let neighbours = in_range.iter().map(|it| &self.receivers[it.0.index()]);
        match depth {
            Depth::Entries => {
                let radio = &self.radios[robot.index()];
                prefetch_start(own);
                prefetch(&radio.queue);
                prefetch(&radio.contender.waiting);
            }
            Depth::Lists => prefetch(own.inbox.recent()),
            Depth::Listed => {
                let frames = own.inbox.recent().iter().map(|it| &self.frames[it.frame]);
                frames.for_each(prefetch_start);
                neighbours.for_each(prefetch_start);
            }
            Depth::NeighboursLists => neighbours.for_each(|it| prefetch_end(it.inbox.recent())),
        }
    }
}
