//! Messages on a byte stream: a big-endian `u32` length, then that many bytes.

use bytes::{Buf, BytesMut};
use sculpt_model::codec;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::LinkError;

const HEADER_BYTES: usize = size_of::<u32>();

/// Overwrites `bytes`.
pub(crate) fn frame(message: &impl Serialize, bytes: &mut Vec<u8>) -> Result<(), LinkError> {
    bytes.resize(HEADER_BYTES, 0);
    codec::encode_onto(message, bytes);
    let length = bytes.len() - HEADER_BYTES;
    check_length(length, codec::MAX_BYTES)?;
    bytes[..HEADER_BYTES].copy_from_slice(&(length as u32).to_be_bytes());
    Ok(())
}

fn check_length(bytes: usize, limit: usize) -> Result<(), LinkError> {
    if bytes > limit {
        return Err(LinkError::Oversized { bytes, limit });
    }
    Ok(())
}

/// Received bytes that are not yet decoded. The buffer grows only as bytes arrive, never by the
/// length that a header claims.
#[derive(Debug, Default)]
pub(crate) struct ReceiveBuffer(BytesMut);

impl ReceiveBuffer {
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// The next message, if all of it is here.
    pub(crate) fn pop<T: DeserializeOwned>(
        &mut self,
        limit: usize,
    ) -> Result<Option<T>, LinkError> {
        let Some((header, rest)) = self.0.split_first_chunk::<HEADER_BYTES>() else {
            return Ok(None);
        };
        let length = u32::from_be_bytes(*header) as usize;
        check_length(length, limit)?;
        let Some(body) = rest.get(..length) else {
            return Ok(None);
        };
        let message = codec::decode(body)?;
        self.0.advance(HEADER_BYTES + length);
        Ok(Some(message))
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use sculpt_model::layer::{AnyConfig, AnySetup};
    use sculpt_model::paper::{Action, Advance, Answer, FloorReport, Wake};
    use sculpt_model::random::Stream;
    use sculpt_model::robot::{RobotMessage, Timer};
    use sculpt_model::spec::Timebase;

    use super::*;
    use crate::handshake::Hello;
    use crate::relay_message::RelayMessage;

    #[test]
    fn messages_survive_being_cut_anywhere() {
        let sent = ["north", "", "south-west"];
        let (mut wire, mut framed) = (Vec::new(), Vec::new());
        for text in sent {
            frame(&text, &mut framed).unwrap();
            wire.extend_from_slice(&framed);
        }
        for piece_bytes in 1..=wire.len() {
            let mut buffer = ReceiveBuffer::default();
            let mut received = Vec::new();
            for piece in wire.chunks(piece_bytes) {
                buffer.push(piece);
                while let Some(text) = buffer.pop::<String>(64).unwrap() {
                    received.push(text);
                }
            }
            assert_eq!(received, sent, "in pieces of {piece_bytes}");
        }
    }

    #[test]
    fn an_oversized_message_is_refused_from_its_header_alone() {
        let mut buffer = ReceiveBuffer::default();
        buffer.push(&64_u32.to_be_bytes());
        assert!(matches!(buffer.pop::<String>(64), Ok(None)));
        assert!(matches!(
            buffer.pop::<String>(63),
            Err(LinkError::Oversized { bytes: 64, .. })
        ));
    }

    #[test]
    fn garbage_is_refused_or_decodes_to_a_valid_message() {
        feed_garbage::<Hello>();
        feed_garbage::<(AnySetup, Timebase)>();
        feed_garbage::<Advance>();
        feed_garbage::<RelayMessage<FloorReport>>();
        feed_garbage::<(AnyConfig, Timer)>();
        feed_garbage::<RobotMessage<Action>>();
        feed_garbage::<Wake>();
        feed_garbage::<Answer>();
    }

    fn feed_garbage<T: Serialize + DeserializeOwned>() {
        for seed in 0..20_000 {
            let body = garbage(&mut Stream::seed_from_u64(seed));
            let mut buffer = ReceiveBuffer::default();
            buffer.push(&(body.len() as u32).to_be_bytes());
            buffer.push(&body);
            match buffer.pop::<T>(body.len()) {
                Ok(Some(message)) => {
                    let again = codec::decode::<T>(&codec::encode(&message));
                    assert!(again.is_ok(), "seed {seed}");
                }
                other => assert!(matches!(other, Err(LinkError::Malformed(_))), "seed {seed}"),
            }
        }
    }

    /// Mostly small bytes, which pass for tags and lengths and so reach deep into a decoder.
    fn garbage(random: &mut Stream) -> Vec<u8> {
        let length = random.random_range(0..96);
        let byte = |_| match random.random_range(0..8) {
            0 => random.random(),
            1 => random.random_range(251..=255),
            _ => random.random_range(0..3),
        };
        (0..length).map(byte).collect()
    }
}
