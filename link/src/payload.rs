//! The bytes of a radio frame.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Enough for a beacon.
pub(crate) const INLINE_BYTES: usize = 30;

/// Every receiver gets a clone, so a short frame is kept inline: no allocation, no shared count.
#[derive(Clone, PartialEq, Eq)]
pub struct Payload(Storage);

#[derive(Clone, PartialEq, Eq)]
enum Storage {
    Inline(u8, [u8; INLINE_BYTES]),
    Shared(Arc<[u8]>),
}

impl From<&[u8]> for Payload {
    fn from(bytes: &[u8]) -> Self {
        let mut inline = [0; INLINE_BYTES];
        Self(match inline.get_mut(..bytes.len()) {
            Some(used) => {
                used.copy_from_slice(bytes);
                Storage::Inline(bytes.len() as u8, inline)
            }
            None => Storage::Shared(bytes.into()),
        })
    }
}

impl From<Vec<u8>> for Payload {
    fn from(bytes: Vec<u8>) -> Self {
        bytes.as_slice().into()
    }
}

impl Default for Payload {
    fn default() -> Self {
        Self(Storage::Inline(0, [0; INLINE_BYTES]))
    }
}

impl Deref for Payload {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match &self.0 {
            Storage::Inline(length, bytes) => &bytes[..usize::from(*length)],
            Storage::Shared(bytes) => bytes,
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
