//! Figures as they are written to files: rounded to the micro-unit, so that no noise shows.

use sculpt_link::time::{Span, TrueTime};
use serde::Serializer;

pub(crate) fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

/// For a person: three significant digits, or a whole number.
pub(crate) fn brief(value: f64) -> String {
    if value.is_infinite() {
        return if value > 0.0 { "∞" } else { "-∞" }.to_owned();
    }
    let places = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as i32;
    let scale = 10_f64.powi(places);
    // Adding zero turns -0 into 0.
    ((value * scale).round() / scale + 0.0).to_string()
}

pub(crate) fn seconds(span: Span) -> f64 {
    rounded(span.as_secs_f64())
}

pub(crate) fn millis(span: Span) -> f64 {
    span.as_micros() as f64 / 1e3
}

pub(crate) fn serialize_time<S: Serializer>(
    time: &TrueTime,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(seconds(time.since_zero()))
}
