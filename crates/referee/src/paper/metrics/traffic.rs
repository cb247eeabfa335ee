//! The frames of each kind that were sent.

use sculpt_model::paper::FrameKind;
use sculpt_model::traffic::{RadioCounts, Traffic};

use crate::radio::TrafficByKind;

pub(super) fn sent_since(before: &RadioCounts, after: &RadioCounts) -> TrafficByKind {
    let between = |kind: FrameKind| {
        let (before, after) = (before.sent(kind.label()), after.sent(kind.label()));
        let (frames, bytes) = (after.frames - before.frames, after.bytes - before.bytes);
        (kind.name(), Traffic { frames, bytes })
    };
    FrameKind::ALL.map(between).into()
}
