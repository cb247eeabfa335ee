//! How much noise and interference a real radio can read a frame through.

use std::sync::LazyLock;

use sculpt_model::data_sheet::{DataSheet, Reception};
use sculpt_model::signal::milliwatts;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::Span;

/// IEEE 802.15.4 locks on to a frame above this ratio of signal to interference and noise.
const LEAST_SINR_DB: f64 = -5.0;
/// It finds the channel busy this far above its sensitivity, as the standard says.
const BUSY_ABOVE_SENSITIVITY_DB: f64 = 10.0;
/// Above this ratio, fewer than one bit in 10^16 is wrong.
const FLAWLESS_SINR: usize = 4;
const ROWS_PER_UNIT: usize = 256;

/// The formula is too slow for every receiver of every frame.
static ERRORS_PER_BIT: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let sinrs = (0..=FLAWLESS_SINR * ROWS_PER_UNIT).map(|row| row as f64 / ROWS_PER_UNIT as f64);
    sinrs.map(|it| -libm::log1p(-bit_error_rate(it))).collect()
});

/// IEEE 802.15.4-2006, E.4.1.8.
fn bit_error_rate(sinr: f64) -> f64 {
    let (mut signed_binomial, mut sum) = (-16.0, 0.0);
    for k in (2..=16).map(f64::from) {
        signed_binomial *= (k - 17.0) / k;
        sum += signed_binomial * libm::exp(20.0 * sinr * (1.0 / k - 1.0));
    }
    (sum / 30.0).min(0.5)
}

/// Powers are in milliwatts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Demodulator {
    noise: f64,
    least_sinr: f64,
    /// Bits a nanosecond. None for a radio that reads all of a frame above `least_sinr`.
    bit_rate: Option<f64>,
    pub(super) busy_above: f64,
    pub(super) capture_window: Span,
}

impl Demodulator {
    pub(super) fn new(radio: &RadioSpec, sheet: &DataSheet) -> Self {
        let (noise_dbm, least_sinr_db, bit_rate) = match sheet.reception {
            Reception::BitErrors { noise_floor_dbm } => {
                (noise_floor_dbm, LEAST_SINR_DB, radio.bit_rate)
            }
            Reception::Capture {
                sensitivity_dbm,
                capture_db,
            } => (sensitivity_dbm - capture_db, capture_db, None),
        };
        Self {
            noise: milliwatts(noise_dbm),
            least_sinr: milliwatts(least_sinr_db),
            bit_rate: bit_rate.map(|rate| f64::from(rate) / 1e9),
            busy_above: milliwatts(sheet.reception.sensitivity_dbm() + BUSY_ABOVE_SENSITIVITY_DB),
            capture_window: sheet.capture_window,
        }
    }

    #[inline]
    pub(super) fn can_lock(&self, signal: f64, interference: f64) -> bool {
        signal > self.least_sinr * (self.noise + interference)
    }

    /// The mean number of errors in a stretch of a frame. The chance of none is e to the minus this.
    #[inline]
    pub(super) fn errors(&self, signal: f64, interference: f64, stretch: Span) -> f64 {
        let background = self.noise + interference;
        match self.bit_rate {
            None if stretch == Span::ZERO || self.can_lock(signal, interference) => 0.0,
            None => f64::INFINITY,
            Some(_) if signal >= FLAWLESS_SINR as f64 * background => 0.0,
            Some(rate) => errors_per_bit(signal / background) * rate * stretch.as_nanos() as f64,
        }
    }
}

fn errors_per_bit(sinr: f64) -> f64 {
    let place = sinr * ROWS_PER_UNIT as f64;
    let row = place as usize;
    match ERRORS_PER_BIT.get(row..row + 2) {
        Some(&[below, above]) => below + (above - below) * (place - row as f64),
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_follows_the_formula() {
        for sinr in (1..400).map(|hundredths| f64::from(hundredths) / 100.0) {
            let exact = -libm::log1p(-bit_error_rate(sinr));
            assert!((errors_per_bit(sinr) / exact - 1.0).abs() < 3e-4, "{sinr}");
        }
    }
}
