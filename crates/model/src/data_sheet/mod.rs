//! The figures of real radios. `docs/real-radios.md` says where each comes from.

mod lora;

use self::lora::Lora;
pub use self::lora::SPREADING_FACTORS;
use crate::preset::Preset;
use crate::signal::Propagation;
use crate::spec::RadioSpec;
use crate::time::Span;

const WIFI_PREAMBLE: Span = Span::from_micros(192);

impl Preset {
    /// `base`, with the settings that this radio decides.
    pub fn applied_to(self, base: RadioSpec) -> RadioSpec {
        let (bit_rate, max_frame_bytes, carrier_sense) = match self {
            Self::Ieee802154 => (Some(250_000), 116, true),
            Self::Nrf24 => (Some(1_000_000), 32, false),
            Self::Wifi => (Some(1_000_000), 250, true),
            Self::Lora => (None, 255, false),
        };
        let radio = RadioSpec {
            preset: Some(self),
            latency: Span::ZERO,
            jitter: Span::ZERO,
            shared_channel: true,
            bit_rate,
            max_frame_bytes,
            carrier_sense,
            ..base
        };
        radio.with_derived_figures()
    }
}

/// How a radio takes the channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// It sends without listening.
    Aloha,
    /// IEEE 802.15.4's unslotted CSMA-CA.
    CsmaCa,
    /// IEEE 802.11's distributed coordination function, for broadcasts.
    Dcf,
}

impl Access {
    pub const CSMA_SLOT: Span = Span::from_micros(320);
    pub const CSMA_LISTEN: Span = Span::from_micros(128);
    /// In slots, for each try at a frame.
    pub const CSMA_WINDOWS: [u32; 5] = [8, 16, 32, 32, 32];
    pub const DCF_SLOT: Span = Span::from_micros(20);
    /// The quiet that comes before any slot is counted.
    pub const DIFS: Span = Span::from_micros(50);
    pub const DCF_WINDOW: u32 = 32;

    /// On a clear channel.
    fn mean_wait(self) -> Span {
        match self {
            Self::Aloha => Span::ZERO,
            Self::CsmaCa => Self::CSMA_LISTEN + Self::CSMA_SLOT * (Self::CSMA_WINDOWS[0] - 1) / 2,
            Self::Dcf => Self::DIFS + Self::DCF_SLOT * (Self::DCF_WINDOW - 1) / 2,
        }
    }
}

/// What decides whether a radio can read a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reception {
    /// IEEE 802.15.4's formula gives each bit's chance of error.
    BitErrors { noise_floor_dbm: f64 },
    /// The frame must stay `capture_db` above the sum of noise and interference.
    Capture {
        sensitivity_dbm: f64,
        capture_db: f64,
    },
}

impl Reception {
    /// The weakest signal at which nearly every lone frame is read.
    pub fn sensitivity_dbm(self) -> f64 {
        match self {
            // The standard's definition: 1% of 20-byte packets are lost.
            Self::BitErrors { noise_floor_dbm } => noise_floor_dbm + 0.41,
            Self::Capture {
                sensitivity_dbm, ..
            } => sensitivity_dbm,
        }
    }
}

/// A preset's figures, with any that the scenario overrides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DataSheet {
    pub propagation: Propagation,
    pub reception: Reception,
    pub access: Access,
    /// From deciding to send until the first bit, and again from the last bit until it can hear.
    pub turnaround: Span,
    /// A much stronger frame takes the receiver over, if it begins this soon after the first.
    pub capture_window: Span,
}

impl DataSheet {
    pub fn range_m(&self) -> f64 {
        self.propagation
            .distance_m(self.reception.sensitivity_dbm())
    }
}

impl RadioSpec {
    /// None without a preset.
    pub fn data_sheet(&self) -> Option<DataSheet> {
        let capture = |sensitivity_dbm, capture_db| Reception::Capture {
            sensitivity_dbm: self.sensitivity_dbm.unwrap_or(sensitivity_dbm),
            capture_db: self.capture_db.unwrap_or(capture_db),
        };
        let propagation = |tx_power_dbm| Propagation {
            tx_power_dbm: self.tx_power_dbm.unwrap_or(tx_power_dbm),
            path_loss_exponent: self.path_loss_exponent.unwrap_or(3.0),
            shadowing_db: self.shadowing_db.unwrap_or(0.0),
        };
        let listening = |access| match self.carrier_sense {
            true => access,
            false => Access::Aloha,
        };
        Some(match self.preset? {
            Preset::Ieee802154 => DataSheet {
                propagation: propagation(0.0),
                reception: Reception::BitErrors {
                    noise_floor_dbm: self.noise_floor_dbm.unwrap_or(-106.99),
                },
                access: listening(Access::CsmaCa),
                turnaround: Span::from_micros(192),
                capture_window: Span::ZERO,
            },
            Preset::Nrf24 => DataSheet {
                propagation: propagation(0.0),
                reception: match self.bit_rate {
                    Some(..=250_000) => capture(-94.0, 12.0),
                    Some(..=1_000_000) => capture(-85.0, 12.0),
                    _ => capture(-82.0, 12.0),
                },
                access: Access::Aloha,
                turnaround: Span::from_micros(130),
                capture_window: Span::ZERO,
            },
            Preset::Wifi => DataSheet {
                propagation: propagation(20.0),
                reception: capture(-98.0, 10.0),
                access: listening(Access::Dcf),
                turnaround: Span::from_micros(5),
                capture_window: WIFI_PREAMBLE,
            },
            Preset::Lora => DataSheet {
                propagation: propagation(14.0),
                reception: capture(self.lora().sensitivity_dbm(), 6.0),
                access: Access::Aloha,
                turnaround: Span::ZERO,
                capture_window: self.lora().preamble(),
            },
        })
    }

    /// With a preset, the range and LoRa's bit rate follow from the other settings.
    pub fn with_derived_figures(mut self) -> Self {
        if let Some(sheet) = self.data_sheet() {
            self.range_m = sheet.range_m().min(Self::LONGEST_RANGE_M);
        }
        if self.preset == Some(Preset::Lora) {
            self.bit_rate = Some(self.lora().bit_rate());
        }
        self
    }

    /// The mean time from handing a frame to an idle radio until its last bit, on a clear channel.
    pub fn sending_time(&self, bytes: usize) -> Span {
        let wait = |sheet: DataSheet| sheet.access.mean_wait() + sheet.turnaround;
        self.data_sheet().map_or(Span::ZERO, wait) + self.airtime(bytes)
    }

    /// With the preamble, header and checksum.
    pub(crate) fn airtime_with_overhead(&self, preset: Preset, bytes: usize) -> Span {
        match preset {
            Preset::Ieee802154 => self.time_for_bits(8 * (17 + bytes)),
            // A preamble, an address of five bytes, a checksum of two, and nine control bits.
            Preset::Nrf24 => self.time_for_bits(8 * (1 + 5 + 2 + bytes) + 9),
            Preset::Wifi => WIFI_PREAMBLE + self.time_for_bits(8 * (43 + bytes)),
            Preset::Lora => self.lora().airtime(bytes),
        }
    }

    fn lora(&self) -> Lora {
        Lora::new(self.spreading_factor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn radio(preset: Preset) -> RadioSpec {
        preset.applied_to(RadioSpec::default())
    }

    /// The figures are from the tests of lora-rs.
    #[test]
    fn lora_airtimes_are_exact() {
        for (factor, micros) in [(7, 82_176), (9, 267_264), (12, 1_974_272)] {
            let radio = RadioSpec {
                spreading_factor: Some(factor),
                ..radio(Preset::Lora)
            };
            assert_eq!(radio.airtime(38), Span::from_micros(micros));
        }
    }

    #[test]
    fn each_preset_has_its_own_name_longest_frame_and_range() {
        let expected = [(4_256, 99), (329, 19), (2_536, 238), (399_616, 1_025)];
        for (&(name, preset), (micros, metres)) in Preset::NAMES.iter().zip(expected) {
            let radio = radio(preset);
            let longest = radio.airtime(radio.max_frame_bytes.into());
            assert_eq!(preset.name(), name);
            assert_eq!(longest, Span::from_micros(micros), "{name}");
            assert_eq!(radio.range_m.round(), f64::from(metres), "{name}");
        }
    }
}
