//! The binary encoding of messages and radio frames. No other module uses bincode.

use bincode::config;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::payload::{INLINE_BYTES, Payload};

/// The most that decoding may allocate. Without a limit, eight bad bytes abort the process.
pub const MAX_BYTES: usize = 64 << 20;

/// Anything that travels between processes.
pub trait Message: Serialize + DeserializeOwned + std::fmt::Debug + Send + Sync + 'static {}

impl<T: Serialize + DeserializeOwned + std::fmt::Debug + Send + Sync + 'static> Message for T {}

#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    #[error("malformed message: {0}")]
    Malformed(String),
    #[error("{0} stray bytes after the message")]
    Trailing(usize),
}

pub fn encode<T: Serialize>(value: &T) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(32);
    encode_onto(value, &mut bytes);
    bytes
}

pub fn encode_onto<T: Serialize>(value: &T, bytes: &mut Vec<u8>) {
    bincode::serde::encode_into_std_write(value, bytes, config::standard())
        .expect("messages are plain data, and a Vec takes any write");
}

/// The same bytes as [`encode`] gives.
pub fn encode_payload<T: Serialize>(value: &T) -> Payload {
    let mut short = [0; INLINE_BYTES];
    match bincode::serde::encode_into_slice(value, &mut short, config::standard()) {
        Ok(length) => short[..length].into(),
        Err(_) => encode(value).into(),
    }
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, DecodeError> {
    let limited = config::standard().with_limit::<MAX_BYTES>();
    let (value, used) = bincode::serde::decode_from_slice(bytes, limited)
        .map_err(|error| DecodeError::Malformed(error.to_string()))?;
    match bytes.len() - used {
        0 => Ok(value),
        stray => Err(DecodeError::Trailing(stray)),
    }
}

/// Reads a message's numbers one by one, several times faster than [`decode`]. A variant's index,
/// a flag and an option's tag are numbers too.
///
/// It reads only a payload that is stored inline, whose fixed size spares most checks of bounds. A
/// number may come from the padding, so none can be trusted unless [`Self::is_at_end`] follows.
#[derive(Debug)]
pub struct Numbers<'a> {
    payload: &'a Payload,
    read: usize,
}

impl<'a> Numbers<'a> {
    #[inline]
    pub fn new(payload: &'a Payload) -> Self {
        Self { payload, read: 0 }
    }

    #[inline]
    pub fn is_at_end(&self) -> bool {
        self.read == self.payload.inline_length()
    }

    #[inline]
    pub fn unsigned<T: TryFrom<u64>>(&mut self) -> Option<T> {
        let wide = match self.take::<1>()? {
            [small @ ..=250] => small.into(),
            [251] => u16::from_le_bytes(self.take()?).into(),
            [252] if size_of::<T>() >= 4 => u32::from_le_bytes(self.take()?).into(),
            [253] if size_of::<T>() >= 8 => u64::from_le_bytes(self.take()?),
            _ => return None,
        };
        T::try_from(wide).ok()
    }

    #[inline]
    pub fn signed(&mut self) -> Option<i64> {
        let zigzag: u64 = self.unsigned()?;
        Some((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    #[inline]
    pub fn flag(&mut self) -> Option<bool> {
        let [byte] = self.take()?;
        (byte <= 1).then_some(byte == 1)
    }

    #[inline]
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let bytes = *self.payload.padded().get(self.read..)?.first_chunk()?;
        self.read += N;
        Some(bytes)
    }
}

/// Writes numbers as [`encode`] would, several times faster. Each method gives None if the payload
/// has grown too long to be stored inline.
#[derive(Debug)]
pub struct NumberWriter<'a> {
    payload: &'a mut Payload,
    length: usize,
}

impl<'a> NumberWriter<'a> {
    /// `empty` is filled where it is. To move it just after so many small writes would stall.
    #[inline]
    pub fn new(empty: &'a mut Payload) -> Self {
        Self {
            payload: empty,
            length: 0,
        }
    }

    #[inline]
    pub fn unsigned(&mut self, number: impl Into<u64>) -> Option<()> {
        match number.into() {
            number @ ..=250 => self.put([number as u8]),
            number @ ..=0xffff => self.put([251]).and(self.put((number as u16).to_le_bytes())),
            number @ ..=0xffff_ffff => self.put([252]).and(self.put((number as u32).to_le_bytes())),
            number => self.put([253]).and(self.put(number.to_le_bytes())),
        }
    }

    #[inline]
    pub fn signed(&mut self, number: i64) -> Option<()> {
        self.unsigned(((number << 1) ^ (number >> 63)) as u64)
    }

    #[inline]
    pub fn finish(self) {
        self.payload.set_inline_length(self.length);
    }

    #[inline]
    fn put<const N: usize>(&mut self, bytes: [u8; N]) -> Option<()> {
        self.payload.append_inline(&mut self.length, bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trailing_bytes_are_refused() {
        let mut bytes = encode(&7_u32);
        assert_eq!(decode::<u32>(&bytes).unwrap(), 7);
        bytes.push(0);
        assert!(matches!(
            decode::<u32>(&bytes),
            Err(DecodeError::Trailing(1))
        ));
    }

    #[test]
    fn a_huge_claimed_length_is_an_error_not_an_abort() {
        let bytes = encode(&(u64::MAX / 2));
        assert!(decode::<String>(&bytes).is_err());
        assert!(decode::<Payload>(&bytes).is_err());
    }
}
