//! The usual broadcast, in which every robot in range gets one copy over an equal link.
//!
//! It draws and counts just as the general one would. It draws every delay before it delivers any
//! copy, since in a short loop the processor can work on several receivers at once.

use sculpt_model::robot::RobotId;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::TrueTime;

use super::frames::Airtime;
use super::inbox::Delivery;
use super::{Air, Transmission, delays};

impl Air {
    /// For equal links with no walls between.
    #[inline(always)]
    pub(super) fn is_lossless(&self) -> bool {
        let spec = &self.settings.common;
        let chances = [spec.loss, spec.edge_loss, spec.burst_share, spec.duplicate];
        self.cuts.is_empty() && !spec.shared_channel && chances == [0.0; 4]
    }

    /// It does not tell the watcher of any fate.
    #[inline(always)]
    pub(super) fn broadcast_without_loss(
        &mut self,
        sent: &Transmission,
        airtime: Airtime,
        in_range: &[(RobotId, f64)],
        arrives: &mut impl FnMut(RobotId, TrueTime),
    ) {
        let serial = self.begin_frame(sent, in_range.iter().map(|it| it.0));
        let (spec, frame) = (&{ self.settings.common }, self.frames.reserve());
        let (woke, is_urgent) = (sent.times.woke, sent.frame.is_urgent);
        let receivers = self.receivers.as_mut_slice();
        let latencies = in_range.iter().map(|(robot, _)| {
            let delay = delays::draw(spec, &mut receivers[robot.index()].jitter);
            airtime.end - woke + delay.max(RadioSpec::SHORTEST_DELAY)
        });
        let latencies = self.counter.count_delivered(latencies, spec.latency);
        for (&(robot, _), &latency) in in_range.iter().zip(latencies) {
            receivers[robot.index()].inbox.push(Delivery {
                arrives: woke + latency,
                frame,
                rssi: None,
                is_urgent,
                is_duplicate: false,
            });
            arrives(robot, woke + latency);
        }
        self.keep(sent, frame, serial, spec.latency, in_range.len() as u32);
    }
}
