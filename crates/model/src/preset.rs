//! The real radios that a scenario can name.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Preset {
    Ieee802154,
    Nrf24,
    /// Broadcasts, as ESP-NOW makes them.
    Wifi,
    Lora,
}

impl Preset {
    pub const NAMES: &[(&str, Self)] = &[
        ("802.15.4", Self::Ieee802154),
        ("nrf24", Self::Nrf24),
        ("wifi", Self::Wifi),
        ("lora", Self::Lora),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}
