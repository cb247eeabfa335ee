//! The bytes of a radio frame.

use std::fmt;
use std::hint::cold_path;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Enough for a beacon.
pub(crate) const INLINE_BYTES: usize = 31;

/// Every receiver gets a clone, so a short frame is stored inline, where cloning needs no allocation
/// or reference count. This is not an enum, because an enum's unaligned layout is slow to copy.
#[derive(Default, PartialEq, Eq)]
pub struct Payload {
    /// The bytes, then zeros, and last their length. As two fields they would be slow to copy too.
    short: [u8; INLINE_BYTES + 1],
    long: Option<Arc<Vec<u8>>>,
}

impl Payload {
    /// The inline bytes, and the zeros after them.
    #[inline]
    pub(crate) fn padded(&self) -> &[u8] {
        &self.short[..INLINE_BYTES]
    }

    /// Zero if the payload is not stored inline.
    #[inline]
    pub(crate) fn inline_length(&self) -> usize {
        usize::from(self.short[INLINE_BYTES]) % self.short.len()
    }

    /// Adds to a payload that is stored inline. None if there is no room.
    #[inline]
    pub(crate) fn append_inline<const N: usize>(
        &mut self,
        length: &mut usize,
        bytes: [u8; N],
    ) -> Option<()> {
        *self.short[..INLINE_BYTES]
            .get_mut(*length..)?
            .first_chunk_mut()? = bytes;
        *length += N;
        Some(())
    }

    #[inline]
    pub(crate) fn set_inline_length(&mut self, length: usize) {
        self.short[INLINE_BYTES] = length as u8;
    }
}

impl Clone for Payload {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            long: self.long.clone(),
            short: self.short,
        }
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        if self.long.is_some() || source.long.is_some() {
            cold_path();
            self.long.clone_from(&source.long);
        }
        self.short = source.short;
    }
}

impl From<&[u8]> for Payload {
    #[inline]
    fn from(bytes: &[u8]) -> Self {
        let mut payload = Self::default();
        match payload.short[..INLINE_BYTES].get_mut(..bytes.len()) {
            Some(used) => {
                used.copy_from_slice(bytes);
                payload.set_inline_length(bytes.len());
            }
            None => payload.long = Some(bytes.to_vec().into()),
        }
        payload
    }
}

impl From<Vec<u8>> for Payload {
    fn from(bytes: Vec<u8>) -> Self {
        bytes.as_slice().into()
    }
}

impl Deref for Payload {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match &self.long {
            Some(bytes) => bytes,
            None => &self.short[..self.inline_length()],
        }
    }
}

impl fmt::Debug for Payload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(&**self))
    }
}

impl Serialize for Payload {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self)
    }
}

impl<'de> Deserialize<'de> for Payload {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&[u8]>::deserialize(deserializer).map(Self::from)
    }
}
