//! What follows from LoRa's spreading factor.

use std::ops::RangeInclusive;

use crate::time::Span;

pub const SPREADING_FACTORS: RangeInclusive<u8> = 7..=12;
/// By spreading factor.
const SENSITIVITIES_DBM: [f64; 6] = [-123.0, -126.0, -129.0, -132.0, -133.0, -136.0];
const BANDWIDTH_HZ: u32 = 125_000;
const PREAMBLE_SYMBOLS: u32 = 8;

/// At a coding rate of 4/5, with an explicit header and a checksum.
#[derive(Clone, Copy)]
pub(super) struct Lora {
    spreading_factor: u32,
}

impl Lora {
    pub(super) fn new(spreading_factor: Option<u8>) -> Self {
        let (least, most) = SPREADING_FACTORS.into_inner();
        let factor = spreading_factor.unwrap_or(least).clamp(least, most);
        Self {
            spreading_factor: factor.into(),
        }
    }

    pub(super) fn preamble(self) -> Span {
        self.symbol() * PREAMBLE_SYMBOLS
    }

    fn symbol(self) -> Span {
        Span::from_secs(1 << self.spreading_factor) / BANDWIDTH_HZ
    }

    pub(super) fn bit_rate(self) -> u32 {
        (self.spreading_factor * BANDWIDTH_HZ * 4 / 5) >> self.spreading_factor
    }

    pub(super) fn sensitivity_dbm(self) -> f64 {
        SENSITIVITIES_DBM[(self.spreading_factor - u32::from(*SPREADING_FACTORS.start())) as usize]
    }

    /// Semtech's formula.
    pub(super) fn airtime(self, bytes: usize) -> Span {
        let factor = self.spreading_factor as usize;
        // Symbols of over 16 ms carry two bits fewer, to bear the crystals' drift.
        let bits_per_symbol = if factor >= 11 { factor - 2 } else { factor };
        let bits = (8 * bytes + 28 + 16).saturating_sub(4 * factor);
        let symbols = 8 + 5 * bits.div_ceil(4 * bits_per_symbol) as u32;
        // The synchronisation word takes four symbols and a quarter.
        self.symbol() * (4 * (PREAMBLE_SYMBOLS + symbols) + 17) / 4
    }
}
