//! Signal strength, and how it falls with distance.

use std::array;
use std::f64::consts::LOG10_E;
use std::fmt;
use std::num::NonZeroU16;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

pub fn milliwatts(dbm: f64) -> f64 {
    libm::exp10(dbm / 10.0)
}

/// Log-distance path loss with log-normal shadowing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Propagation {
    pub tx_power_dbm: f64,
    pub path_loss_exponent: f64,
    /// The standard deviation of a link's own gain.
    pub shadowing_db: f64,
}

impl Propagation {
    /// At 1 m and nearer. It is ns-3's default.
    const NEAR_LOSS_DB: f64 = 46.6777;

    /// Without shadowing. The distance is in metres.
    #[inline]
    pub fn received_dbm(self, distance_squared: f64) -> f64 {
        let decades = libm::log(distance_squared.max(1.0)) * (LOG10_E / 2.0);
        self.tx_power_dbm - Self::NEAR_LOSS_DB - 10.0 * self.path_loss_exponent * decades
    }

    /// How far away a signal is still as strong as `dbm`, without shadowing.
    pub fn distance_m(self, dbm: f64) -> f64 {
        match self.received_dbm(1.0) - dbm {
            ..0.0 => 0.0,
            spare_db => libm::exp10(spare_db / (10.0 * self.path_loss_exponent)),
        }
    }
}

/// A frame's strength at its receiver, to a hundredth of a dB. It is small, since every delivery
/// has room for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rssi(NonZeroU16);

impl Rssi {
    /// In hundredths of a dBm. The stored number counts up from here.
    const LEAST: f64 = -40_000.0;

    #[inline]
    pub fn from_dbm(dbm: f64) -> Self {
        let above_least = (100.0 * dbm - Self::LEAST + 0.5) as u16;
        Self(NonZeroU16::new(above_least).unwrap_or(NonZeroU16::MIN))
    }

    pub fn dbm(self) -> f64 {
        (f64::from(self.0.get()) + Self::LEAST) / 100.0
    }

    /// It is looked up a byte at a time, since every receiver of every frame needs it.
    #[inline]
    pub fn milliwatts(self) -> f64 {
        static FACTORS: LazyLock<[[f64; 256]; 2]> = LazyLock::new(|| {
            [(Rssi::LEAST, 256.0), (0.0, 1.0)].map(|(least, unit)| {
                array::from_fn(|byte| milliwatts((least + unit * byte as f64) / 100.0))
            })
        });
        let ([coarse, fine], [high, low]) = (&*FACTORS, self.0.get().to_be_bytes());
        coarse[usize::from(high)] * fine[usize::from(low)]
    }
}

impl fmt::Display for Rssi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2}", self.dbm())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strength_that_is_looked_up_is_the_one_that_is_worked_out() {
        for dbm in (-20_000..=4_000).map(|hundredths| f64::from(hundredths) / 100.0) {
            let ratio = Rssi::from_dbm(dbm).milliwatts() / milliwatts(dbm);
            assert!((ratio - 1.0).abs() < 1e-12, "{dbm}");
        }
    }
}
