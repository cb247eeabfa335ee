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
pub(crate) const FEW_MESSAGES: usize = 16;
/// The same for a custom method, which may have many messages under way at once.
pub(crate) const MANY_MESSAGES: usize = 1_024;

/// The sender, serial number and count of fragments.
type MessageKey = [u16; 3];

#[derive(Clone, Debug)]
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
    /// The last fragmented messages of each kind, the oldest first, to recognise a repeat.
    fragmented: [VecDeque<Sent>; FrameKind::ALL.len()],
    most_partials: usize,
    /// Incomplete messages, the least recently heard first.
    partials: VecDeque<(MessageKey, BTreeMap<u16, Vec<u8>>)>,
}

impl Transceiver {
    pub(crate) fn new(id: RobotId, max_frame_bytes: u16, most_partials: usize) -> Self {
        Self {
            id,
            max_frame_bytes,
            fragmenter: Box::new(Fragmenter {
                most_partials,
                ..Fragmenter::default()
            }),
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
        let sent = self.fragmenter.recall(kind, bytes);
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
    /// The record of a message, which is new unless the message is a repeat.
    fn recall(&mut self, kind: FrameKind, bytes: Payload) -> &mut Sent {
        let earlier = &mut self.fragmented[kind as usize];
        if let Some(index) = earlier.iter().position(|sent| sent.bytes == bytes) {
            return &mut earlier[index];
        }
        // Only a custom method repeats more than its latest message.
        let most = if kind == FrameKind::Custom {
            MANY_MESSAGES
        } else {
            1
        };
        if earlier.len() == most {
            earlier.pop_front();
        }
        self.serial = self.serial.wrapping_add(1);
        earlier.push_back_mut(Sent {
            bytes,
            serial: self.serial,
            tries: 0,
        })
    }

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
        if self.partials.len() == self.most_partials {
            self.partials.pop_front();
        }
        self.partials.push_back((key, pieces));
        assert!(
            self.partials.len() <= self.most_partials,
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
        let mut sender = Transceiver::new(RobotId(1), 64, FEW_MESSAGES);
        let mut receiver = Transceiver::new(RobotId(2), 64, FEW_MESSAGES);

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
