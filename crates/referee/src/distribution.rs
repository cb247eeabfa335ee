//! Percentiles of a stream of times, in memory that does not grow with the stream.

use hdrhistogram::Histogram;
use sculpt_model::time::Span;

use crate::rounding::millis;

const SIGNIFICANT_DIGITS: u8 = 3;

#[derive(Clone, Debug)]
pub struct Distribution {
    micros: Histogram<u64>,
    max: Option<Span>,
}

impl Default for Distribution {
    fn default() -> Self {
        Self {
            micros: Histogram::new(SIGNIFICANT_DIGITS).expect("up to 5 digits are allowed"),
            max: None,
        }
    }
}

impl Distribution {
    pub fn record(&mut self, span: Span) {
        let micros = span.as_micros().unsigned_abs();
        self.micros
            .record(micros)
            .expect("the histogram grows to fit");
        self.max = self.max.max(Some(span));
    }

    pub fn max(&self) -> Option<Span> {
        self.max
    }

    pub fn quantile_ms(&self, quantile: f64) -> Option<f64> {
        // The top bucket's edge can lie above anything recorded.
        let bucket_edge = Span::from_micros(self.micros.value_at_quantile(quantile) as i64);
        self.max.map(|max| millis(bucket_edge.min(max)))
    }
}
