//! Tells a hung peer from a slow one.

use std::pin::pin;
use std::time::Duration;

use tokio::time::{self, Instant, Interval, MissedTickBehavior};

const TICK: Duration = Duration::from_secs(1);
const TIMEOUT_TICKS: u32 = 10;

#[derive(Debug, thiserror::Error)]
#[error("no answer for {:?}", Self::AFTER)]
pub struct Hung;

impl Hung {
    pub const AFTER: Duration = TICK.saturating_mul(TIMEOUT_TICKS);
}

/// Like tokio's `timeout`, but time that this process spends suspended counts as one tick at most.
pub async fn timeout_while_running<T>(limit: Duration, work: impl Future<Output = T>) -> Option<T> {
    let (mut work, mut left) = (pin!(work), limit);
    loop {
        let tick = left.min(TICK);
        if let Ok(output) = time::timeout(tick, &mut work).await {
            return Some(output);
        }
        left -= tick;
        if left.is_zero() {
            return None;
        }
    }
}

/// Counts ticks instead of setting deadlines. A wait then costs no timer of its own, and time
/// that this process spends suspended does not count towards the timeout.
#[derive(Debug)]
pub struct Watchdog(Interval);

impl Watchdog {
    #[expect(clippy::new_without_default, reason = "it needs a running runtime")]
    pub fn new() -> Self {
        let mut ticks = time::interval_at(Instant::now() + TICK, TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Self(ticks)
    }

    pub async fn guard<T>(&mut self, work: impl Future<Output = T>) -> Result<T, Hung> {
        tokio::select! {
            biased;
            output = work => Ok(output),
            hung = self.stalled(|| 0) => Err(hung),
        }
    }

    /// Resolves once `progress` has not changed for [`Hung::AFTER`].
    pub(crate) async fn stalled(&mut self, progress: impl Fn() -> u64) -> Hung {
        loop {
            if let Err(hung) = self.await_progress(&progress).await {
                return hung;
            }
        }
    }

    /// Resolves at the first tick by which `progress` has changed, or fails after [`Hung::AFTER`].
    pub(crate) async fn await_progress(&mut self, progress: impl Fn() -> u64) -> Result<(), Hung> {
        let before = progress();
        for _ in 0..TIMEOUT_TICKS {
            self.0.tick().await;
            if progress() != before {
                return Ok(());
            }
        }
        Err(Hung)
    }
}
