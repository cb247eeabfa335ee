//! The radio's counts. Latencies are added to them in batches.
//!
//! The bucket of a latency is known only at the end of a long sum. To count each at once would
//! hold up the next delivery's work until then.

use sculpt_model::time::Span;
use sculpt_model::traffic::RadioCounts;

const BATCH: usize = 256;

#[derive(Debug, Default)]
pub(crate) struct Counter {
    /// Up to date, except in its latencies.
    pub(super) partial: RadioCounts,
    latencies: Vec<Span>,
}

impl Counter {
    /// Counts a delivery for each latency, and hands them back. `configured` is the links' setting.
    #[inline(always)]
    pub(super) fn count_delivered(
        &mut self,
        latencies: impl Iterator<Item = Span>,
        configured: Span,
    ) -> &[Span] {
        if self.latencies.len() >= BATCH {
            self.counts();
        }
        let before = self.latencies.len();
        self.latencies.extend(latencies);
        let added = &self.latencies[before..];
        self.partial.count_deliveries(added.len(), configured);
        added
    }

    #[inline(never)]
    pub(crate) fn counts(&mut self) -> &mut RadioCounts {
        self.partial.count_latencies(&self.latencies);
        self.latencies.clear();
        &mut self.partial
    }
}
