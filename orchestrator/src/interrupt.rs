//! Ctrl-C, as a flag that long jobs look at between pieces of work.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use sculpt_link::time::TrueTime;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::director::Observer;
use crate::status::Status;

#[derive(Clone, Debug, Default)]
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// How often anything that waits looks at the flag.
    pub(crate) const POLL: Duration = Duration::from_millis(50);

    /// The first signal raises the flag. A second ends the program at once.
    pub(crate) fn listen() -> io::Result<Self> {
        let raised = Arc::default();
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_shutdown(
                signal,
                Status::EmulatorFailed as i32,
                Arc::clone(&raised),
            )?;
            flag::register(signal, Arc::clone(&raised))?;
        }
        Ok(Self(raised))
    }

    pub(crate) fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) async fn raised(&self) {
        while !self.is_raised() {
            tokio::time::sleep(Self::POLL).await;
        }
    }
}

/// Sees nothing, but stops a run.
impl Observer for Interrupt {
    fn may_advance(&mut self, _: TrueTime) -> bool {
        !self.is_raised()
    }
}
