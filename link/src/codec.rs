//! The binary encoding of messages and radio frames. Nothing else names bincode.

use bincode::config;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The most that decoding may allocate. Without a limit, eight bad bytes abort the process.
pub const MAX_BYTES: usize = 64 << 20;

#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    #[error("malformed message: {0}")]
    Malformed(String),
    #[error("{0} stray bytes after the message")]
    Trailing(usize),
}

pub fn encode<T: Serialize>(value: &T) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(32);
    bincode::serde::encode_into_std_write(value, &mut bytes, config::standard())
        .expect("messages are plain data, and a Vec takes any write");
    bytes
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
        assert!(decode::<bytes::Bytes>(&bytes).is_err());
    }
}
