//! Ctrl-C, as a flag that long jobs look at between pieces of work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// How often anything that waits looks at the flag.
    pub const POLL: Duration = Duration::from_millis(50);

    /// The flag, for a signal handler to set.
    pub fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.0)
    }

    pub fn wait(&self) {
        while !self.is_raised() {
            thread::sleep(Self::POLL);
        }
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub async fn raised(&self) {
        while !self.is_raised() {
            tokio::time::sleep(Self::POLL).await;
        }
    }
}
