//! A method's messages that have yet to be sent, or to be acknowledged.

use sculpt_model::time::LocalTime;

use crate::message::{Message, Unicast, UnicastId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Retransmitter {
    pending: Vec<(Message, LocalTime)>,
}

impl Retransmitter {
    pub(crate) fn send_at(&mut self, message: Message, at: LocalTime) {
        if message.as_unicast().is_some_and(Unicast::supersedes_others) {
            self.give_up();
        }
        self.pending.push((message, at));
    }

    pub(crate) fn give_up(&mut self) {
        self.pending.clear();
    }

    pub(crate) fn acknowledge(&mut self, id: UnicastId) {
        self.pending
            .retain(|(message, _)| message.as_unicast().is_none_or(|it| it.id() != id));
    }

    #[inline]
    pub(crate) fn next_send(&self) -> LocalTime {
        let times = self.pending.iter().map(|&(_, at)| at);
        times.min().unwrap_or(LocalTime::NEVER)
    }

    /// Removes the messages that are due. Pass one to [`Self::send_at`] to schedule a retry.
    pub(crate) fn take_due(&mut self, now: LocalTime) -> Vec<Message> {
        let due = self.pending.extract_if(.., |&mut (_, at)| at <= now);
        due.map(|(message, _)| message).collect()
    }
}
