//! Repeats a unicast until it is acknowledged. A robot never has more than one pending.

use sculpt_model::time::LocalTime;

use crate::message::{Unicast, UnicastId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Retransmitter {
    pending: Option<Box<(Unicast, LocalTime)>>,
}

impl Retransmitter {
    pub(crate) fn send_at(&mut self, unicast: Unicast, at: LocalTime) {
        self.pending = Some((unicast, at).into());
    }

    pub(crate) fn give_up(&mut self) {
        self.pending = None;
    }

    pub(crate) fn acknowledge(&mut self, id: UnicastId) {
        self.pending.take_if(|pending| pending.0.id() == id);
    }

    pub(crate) fn next_send(&self) -> LocalTime {
        self.pending
            .as_deref()
            .map_or(LocalTime::NEVER, |&(_, at)| at)
    }

    /// Removes the pending unicast if it is due. Pass it to [`Self::send_at`] to schedule a retry.
    pub(crate) fn take_due(&mut self, now: LocalTime) -> Option<Unicast> {
        let (unicast, _) = *self.pending.take_if(|pending| pending.1 <= now)?;
        Some(unicast)
    }
}
