//! Counts of what the radio carried and lost.

use serde::{Deserialize, Serialize};

use crate::latency::LatencyHistogram;
use crate::robot::{Frame, FrameLabel};
use crate::time::Span;

/// Why a frame did not reach a robot that was in range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LossCause {
    Oversize,
    QueueFull,
    Blackout,
    Partition,
    Random,
    Distance,
    Burst,
    Collision,
    Crashed,
    Wall,
    ChannelBusy,
}

impl LossCause {
    pub const ALL: [Self; 11] = [
        Self::Oversize,
        Self::QueueFull,
        Self::Blackout,
        Self::Partition,
        Self::Random,
        Self::Distance,
        Self::Burst,
        Self::Collision,
        Self::Crashed,
        Self::Wall,
        Self::ChannelBusy,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Oversize => "oversize",
            Self::QueueFull => "queue_full",
            Self::Blackout => "blackout",
            Self::Partition => "partition",
            Self::Random => "random",
            Self::Distance => "distance",
            Self::Burst => "burst",
            Self::Collision => "collision",
            Self::Crashed => "crashed",
            Self::Wall => "wall",
            Self::ChannelBusy => "channel_busy",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Traffic {
    pub frames: u64,
    pub bytes: u64,
}

/// Totals since boot. `in_range` equals `delivered` plus every loss, and a frame that is still on
/// its way counts as delivered.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RadioCounts {
    /// Indexed by [`FrameLabel`], as far as the highest that has been used.
    sent: Vec<Traffic>,
    /// One for each robot in range of each frame.
    pub in_range: u64,
    pub delivered: u64,
    /// Indexed by [`LossCause`].
    pub lost: [u64; LossCause::ALL.len()],
    /// Second copies. They are in no other count.
    pub duplicated: u64,
    /// From sending to arrival, over every delivered frame.
    pub total_latency_ns: u128,
    pub latencies: LatencyHistogram,
    /// The `latency` setting that was in force, over the same frames.
    pub total_configured_ns: u128,
}

impl RadioCounts {
    #[inline]
    pub fn count_sent(&mut self, frame: &Frame) {
        let label = usize::from(frame.label.0);
        if label >= self.sent.len() {
            self.sent.resize(label + 1, Traffic::default());
        }
        self.sent[label].frames += 1;
        self.sent[label].bytes += frame.bytes.len() as u64;
    }

    pub fn sent(&self, label: FrameLabel) -> Traffic {
        let traffic = self.sent.get(usize::from(label.0));
        traffic.copied().unwrap_or_default()
    }

    pub fn total_sent(&self) -> Traffic {
        Traffic {
            frames: self.sent.iter().map(|sent| sent.frames).sum(),
            bytes: self.sent.iter().map(|sent| sent.bytes).sum(),
        }
    }

    pub fn total_lost(&self) -> u64 {
        self.lost.iter().sum()
    }

    /// Its latency must be counted too.
    #[inline]
    pub fn count_deliveries(&mut self, count: usize, configured: Span) {
        self.delivered += count as u64;
        self.total_configured_ns += count as u128 * configured.as_nanos() as u128;
    }

    pub fn count_latencies(&mut self, latencies: &[Span]) {
        let nanos = latencies.iter().map(|latency| latency.as_nanos() as u128);
        self.total_latency_ns += nanos.sum::<u128>();
        self.latencies.add(latencies);
    }

    pub fn take_back_delivered(&mut self, latency: Span, configured: Span) {
        self.delivered -= 1;
        self.total_latency_ns -= latency.as_nanos() as u128;
        self.total_configured_ns -= configured.as_nanos() as u128;
        self.latencies.remove(latency);
    }

    pub fn mean_latency(&self) -> Option<Span> {
        self.per_delivery(self.total_latency_ns)
    }

    pub fn mean_configured_latency(&self) -> Option<Span> {
        self.per_delivery(self.total_configured_ns)
    }

    fn per_delivery(&self, total_ns: u128) -> Option<Span> {
        Some(Span::from_nanos(
            total_ns.checked_div(self.delivered.into())? as i64,
        ))
    }
}
