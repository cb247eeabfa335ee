//! The frames that are on their way. Each is stored once, however many robots it will reach.

use std::hint::select_unpredictable;
use std::mem;
use std::ops::Index;

use sculpt_model::Payload;
use sculpt_model::robot::{Frame, FrameLabel, RobotId};
use sculpt_model::time::{Span, TrueTime};

use crate::world::ActionTimes;

/// From the first bit leaving the sender to the last.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Airtime {
    pub(crate) start: TrueTime,
    pub(crate) end: TrueTime,
}

impl Airtime {
    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }
}

/// What every receiver reads. It fills one cache line.
#[derive(Debug, Default)]
#[repr(align(64))]
pub(super) struct SentFrame {
    pub(super) bytes: Payload,
    /// How many inboxes still hold it.
    deliveries: u32,
    /// Once its slot is free, the next free one. The list ends with the slot that is to be added next.
    next_free: u32,
    pub(super) label: FrameLabel,
}

/// What is needed to take a frame's deliveries back out of the counts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    pub(super) from: RobotId,
    /// The frame's number, if frames are being watched.
    pub(super) serial: u64,
    pub(super) airtime: Airtime,
    /// Latency counts from when the sender woke, so it includes any wait in the send queue.
    pub(super) times: ActionTimes,
    /// The `latency` setting of its links.
    pub(super) configured: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FrameId(pub(super) u32);

#[derive(Debug, Default)]
pub(super) struct Frames {
    slots: Vec<SentFrame>,
    origins: Vec<Origin>,
    first_free: u32,
}

impl Frames {
    /// Sets a slot aside, so that deliveries can name it before their number is known.
    #[inline]
    pub(super) fn reserve(&mut self) -> FrameId {
        if self.first_free as usize == self.slots.len() {
            self.add_slot();
        }
        let next_free = self.slots[self.first_free as usize].next_free;
        FrameId(mem::replace(&mut self.first_free, next_free))
    }

    /// Keeps the frame in its reserved slot until each of its deliveries has been released.
    #[inline(always)]
    pub(super) fn fill(&mut self, id: FrameId, frame: &Frame, origin: Origin, deliveries: u32) {
        let slot = &mut self.slots[id.0 as usize];
        if deliveries == 0 {
            slot.next_free = mem::replace(&mut self.first_free, id.0);
            return;
        }
        slot.bytes.clone_from(&frame.bytes);
        (slot.label, slot.deliveries) = (frame.label, deliveries);
        self.origins[id.0 as usize] = origin;
    }

    #[cold]
    fn add_slot(&mut self) {
        self.slots.push(SentFrame {
            next_free: self.first_free + 1,
            ..SentFrame::default()
        });
        self.origins.push(Origin::default());
    }

    pub(super) fn origin(&self, id: FrameId) -> &Origin {
        &self.origins[id.0 as usize]
    }

    /// Ends one delivery. The last one frees the frame's slot.
    #[inline(always)]
    pub(super) fn release(&mut self, id: FrameId) -> &SentFrame {
        let frame = &mut self.slots[id.0 as usize];
        frame.deliveries -= 1;
        // No processor can guess which delivery is the last, so this has no branch.
        frame.next_free = self.first_free;
        self.first_free = select_unpredictable(frame.deliveries == 0, id.0, self.first_free);
        frame
    }
}

impl Index<FrameId> for Frames {
    type Output = SentFrame;

    #[inline(always)]
    fn index(&self, id: FrameId) -> &SentFrame {
        &self.slots[id.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use sculpt_model::paper::FrameKind;

    use super::*;

    #[test]
    fn a_slot_is_used_again_only_after_its_last_delivery() {
        let (mut frames, frame) = (
            Frames::default(),
            FrameKind::Notice.frame(Payload::default()),
        );
        let store = |frames: &mut Frames, deliveries| {
            let id = frames.reserve();
            frames.fill(id, &frame, Origin::default(), deliveries);
            id.0
        };
        assert_eq!([2, 0, 1].map(|count| store(&mut frames, count)), [0, 1, 1]);
        frames.release(FrameId(0));
        assert_eq!(store(&mut frames, 1), 2);
        frames.release(FrameId(0));
        frames.release(FrameId(2));
        assert_eq!([1; 3].map(|count| store(&mut frames, count)), [2, 0, 3]);
    }
}
