//! Rounds figures to six decimal places for output, which hides floating-point noise.

use sculpt_model::time::{Span, TrueTime};
use serde::Serializer;

pub fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

pub fn seconds(span: Span) -> f64 {
    rounded(span.as_secs_f64())
}

pub fn millis(span: Span) -> f64 {
    span.as_micros() as f64 / 1e3
}

pub(crate) fn serialize_time<S: Serializer>(
    time: &TrueTime,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(seconds(time.since_zero()))
}

pub(crate) fn least(values: impl Iterator<Item = f64>) -> Option<f64> {
    values.reduce(f64::min).map(rounded)
}
