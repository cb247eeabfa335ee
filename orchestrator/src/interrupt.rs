//! Ctrl-C, as a flag that long jobs look at between pieces of work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{io, thread};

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

    /// `timeout` sends one signal twice, to the process and to its group.
    const ECHO: Duration = Duration::from_millis(500);

    /// The first signal raises the flag. A later one ends the program at once.
    pub(crate) fn listen() -> io::Result<Self> {
        let (interrupt, is_impatient) = (Self::default(), Arc::<AtomicBool>::default());
        for signal in [SIGINT, SIGTERM] {
            let status = Status::EmulatorFailed as i32;
            flag::register_conditional_shutdown(signal, status, Arc::clone(&is_impatient))?;
            flag::register(signal, Arc::clone(&interrupt.0))?;
        }
        let watched = interrupt.clone();
        thread::Builder::new().spawn(move || {
            watched.wait();
            thread::sleep(Self::ECHO);
            is_impatient.store(true, Ordering::Relaxed);
        })?;
        Ok(interrupt)
    }

    pub(crate) fn wait(&self) {
        while !self.is_raised() {
            thread::sleep(Self::POLL);
        }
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
