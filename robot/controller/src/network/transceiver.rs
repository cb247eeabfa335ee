//! Turns messages into frames and back, in fragments where one frame is too small.
//!
//! A repeated message keeps its serial number, so that its fragments add up across tries.

use std::collections::{BTreeMap, VecDeque};
use std::hint::cold_path;

use bytes::{Buf, BufMut};
use sculpt_model::paper::{FRAGMENT_HEADER_BYTES, FrameKind, fragment_bytes};
use sculpt_model::robot::{Frame, RobotId};
use sculpt_model::{Payload, codec};

use crate::message::{Beacon, Message};

/// Starts a fragment. No encoded message starts with it.
const MARKER: u8 = 0xff;
/// How many incomplete messages are kept: two from each of eight neighbours.
const MAX_PARTIALS: usize = 16;

/// The sender, serial number and count of fragments.
type MessageKey = [u16; 3];

#[derive(Clone, Debug, Default)]
struct Sent {
    bytes: Payload,
    serial: u16,
    tries: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Transceiver {
    id: RobotId,
    max_frame_bytes: u16,
    fragmenter: Box<Fragmenter>,
}

#[derive(Clone, Debug, Default)]
struct Fragmenter {
    serial: u16,
    /// The last fragmented message of each kind, to recognise a repeat.
    last_fragmented: [Sent; FrameKind::ALL.len()],
    /// Incomplete messages, the least recently heard first.
    partials: VecDeque<(MessageKey, BTreeMap<u16, Vec<u8>>)>,
}

impl Transceiver {
    pub(crate) fn new(id: RobotId, max_frame_bytes: u16) -> Self {
        Self {
            id,
            max_frame_bytes,
            fragmenter: Box::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn send_beacon(&mut self, beacon: Beacon, frames: &mut Vec<Frame>) {
        let bytes = &mut frames
            .push_mut(FrameKind::Beacon.frame(Payload::default()))
            .bytes;
        if beacon.encode(bytes).is_none() || bytes.len() > self.max_frame_bytes.into() {
            cold_path();
            frames.pop();
            self.send(&Message::Beacon(beacon), frames);
        }
    }

    pub(crate) fn send(&mut self, message: &Message, frames: &mut Vec<Frame>) {
        let (kind, bytes) = (message.kind(), codec::encode_payload(message));
        debug_assert!(
            bytes.first() != Some(&MARKER),
            "no message starts with the fragment marker"
        );
        if bytes.len() <= self.max_frame_bytes.into() {
            return frames.push(kind.frame(bytes));
        }
        let fragmenter = &mut *self.fragmenter;
        let sent = &mut fragmenter.last_fragmented[kind as usize];
        if sent.bytes != bytes {
            fragmenter.serial = fragmenter.serial.wrapping_add(1);
            let serial = fragmenter.serial;
            *sent = Sent {
                bytes,
                serial,
                tries: 0,
            };
        }
        let pieces = sent.bytes.chunks(fragment_bytes(self.max_frame_bytes));
        let (first, count) = (frames.len(), pieces.len());
        for (index, piece) in pieces.enumerate() {
            let mut fragment = vec![MARKER];
            for field in [self.id.0, sent.serial, count as u16, index as u16] {
                fragment.put_u16(field);
            }
            fragment.put_slice(piece);
            assert!(
                fragment.len() <= usize::from(self.max_frame_bytes).max(FRAGMENT_HEADER_BYTES + 1),
                "a fragment fits any frame limit that has room for more than its header"
            );
            frames.push(kind.frame(fragment.into()));
        }
        // A short send queue drops the tail, so each try starts one fragment further on.
        frames[first..].rotate_left(sent.tries % count);
        sent.tries += 1;
    }

    /// The message that this frame is or completes. Garbage is dropped, as a checksum would.
    pub(crate) fn receive(&mut self, frame: &Payload) -> Option<Message> {
        if let Some(beacon) = Beacon::decode(frame) {
            Some(Message::Beacon(beacon))
        } else if frame.first() == Some(&MARKER) {
            codec::decode(&self.fragmenter.reassemble(frame)?).ok()
        } else {
            codec::decode(frame).ok()
        }
    }
}

impl Fragmenter {
    fn reassemble(&mut self, fragment: &[u8]) -> Option<Vec<u8>> {
        let mut header = fragment.get(1..FRAGMENT_HEADER_BYTES)?;
        let key @ [_, _, count]: MessageKey = std::array::from_fn(|_| header.get_u16());
        let index = Some(header.get_u16()).filter(|&index| index < count)?;

        let known = self.partials.iter().position(|(known, _)| *known == key);
        let (_, mut pieces) = known
            .and_then(|i| self.partials.remove(i))
            .unwrap_or_default();
        pieces.insert(index, fragment[FRAGMENT_HEADER_BYTES..].to_vec());
        if pieces.len() == usize::from(count) {
            return Some(Vec::from_iter(pieces.into_values()).concat());
        }
        if self.partials.len() == MAX_PARTIALS {
            self.partials.pop_front();
        }
        self.partials.push_back((key, pieces));
        assert!(
            self.partials.len() <= MAX_PARTIALS,
            "the number of incomplete messages is bounded"
        );
        None
    }
}

#[cfg(test)]
mod tests {
    use sculpt_grid::{Heading, Node};

    use super::*;
    use crate::message::Unicast;
    use crate::trail::Trail;

    #[test]
    fn fragments_add_up_across_tries_through_a_short_queue() {
        let mut trail = Trail::default();
        for step in 0..10_000 {
            trail.push([Heading::Along, Heading::Across, Heading::Along][step % 3]);
        }
        let node = Node::new(4, 5);
        let message = Message::Unicast(Unicast::Memory {
            change: 1,
            node,
            trail,
        });
        let mut sender = Transceiver::new(RobotId(1), 64);
        let mut receiver = Transceiver::new(RobotId(2), 64);

        let heard = (1..=30).find_map(|tries| {
            let mut frames = Vec::new();
            sender.send(&message, &mut frames);
            assert_eq!(frames.len(), 23);
            assert!(frames.iter().all(|frame| frame.bytes.len() <= 64));
            let whole = frames[..8]
                .iter()
                .find_map(|frame| receiver.receive(&frame.bytes));
            whole.map(|message| (tries, message))
        });
        assert_eq!(heard, Some((16, message)));
    }
}
