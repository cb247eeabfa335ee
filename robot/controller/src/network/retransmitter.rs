//! A method's messages that have yet to be sent, or to be acknowledged.

use sculpt_model::time::LocalTime;

use crate::message::{Message, Unicast, UnicastId};

#[derive(Clone, Debug)]
pub(crate) struct Pending {
    pub(crate) message: Message,
    pub(crate) due: LocalTime,
    /// How often it has been sent.
    pub(crate) tries: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Retransmitter {
    pending: Vec<Pending>,
}

impl Retransmitter {
    pub(crate) fn push(&mut self, pending: Pending) {
        let unicast = pending.message.as_unicast();
        if unicast.is_some_and(Unicast::supersedes_others) {
            self.give_up();
        }
        self.pending.push(pending);
    }

    pub(crate) fn give_up(&mut self) {
        self.pending.clear();
    }

    pub(crate) fn acknowledge(&mut self, id: UnicastId) {
        self.pending
            .retain(|it| it.message.as_unicast().is_none_or(|it| it.id() != id));
    }

    #[inline]
    pub(crate) fn next_send(&self) -> LocalTime {
        let times = self.pending.iter().map(|it| it.due);
        times.min().unwrap_or(LocalTime::NEVER)
    }

    /// Removes the messages that are due. Pass one to [`Self::push`] to schedule a retry.
    pub(crate) fn take_due(&mut self, now: LocalTime) -> Vec<Pending> {
        self.pending.extract_if(.., |it| it.due <= now).collect()
    }
}
