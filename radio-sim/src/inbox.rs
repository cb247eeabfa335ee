//! The frames on their way to one robot, and those waiting in its receive buffer.

use sculpt_link::Payload;
use sculpt_link::time::{Span, TrueTime};

/// From the first bit leaving the sender to the last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Airtime {
    pub(crate) start: TrueTime,
    pub(crate) end: TrueTime,
}

impl Airtime {
    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Parcel {
    pub(crate) bytes: Payload,
    pub(crate) airtime: Airtime,
    pub(crate) arrives: TrueTime,
    /// From the sender's hand-over, so with any wait in its queue.
    pub(crate) latency: Span,
    /// The part of that which the host added.
    pub(crate) held_up: Span,
    pub(crate) is_urgent: bool,
    pub(crate) is_duplicate: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Inbox {
    /// In order of arrival.
    parcels: Vec<Parcel>,
}

impl Inbox {
    pub(crate) fn push(&mut self, parcel: Parcel) {
        let earlier = self
            .parcels
            .iter()
            .rposition(|other| other.arrives <= parcel.arrives);
        self.parcels.insert(earlier.map_or(0, |i| i + 1), parcel);
    }

    pub(crate) fn next_urgent(&self) -> TrueTime {
        let urgent = self.parcels.iter().find(|parcel| parcel.is_urgent);
        urgent.map_or(TrueTime::NEVER, |parcel| parcel.arrives)
    }

    pub(crate) fn arrived(&self, now: TrueTime) -> &[Parcel] {
        &self.parcels[..self.parcels.partition_point(|parcel| parcel.arrives <= now)]
    }

    pub(crate) fn take_arrived(&mut self, now: TrueTime) -> impl Iterator<Item = Parcel> + '_ {
        self.parcels.drain(..self.arrived(now).len())
    }

    pub(crate) fn take_if(
        &mut self,
        doomed: impl Fn(&Parcel) -> bool,
    ) -> impl Iterator<Item = Parcel> {
        self.parcels.extract_if(.., move |parcel| doomed(parcel))
    }
}
