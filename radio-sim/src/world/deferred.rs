//! What has been decided for a later time, kept until the world reaches it.

use std::collections::BTreeMap;

use sculpt_model::robot::{Act, RobotId};
use sculpt_model::time::TrueTime;

use super::air::RadioEvent;

#[derive(Debug)]
pub(crate) enum Task<A> {
    /// From a robot that runs ahead, with the time that it was meant for.
    Act(Act<A>, TrueTime),
    /// On the plain channel, a radio that has backed off listens again.
    Listen,
    Radio(RadioEvent),
}

#[derive(Debug)]
pub(crate) struct Deferred<A> {
    /// By when each is due, whose it is, and its serial number.
    tasks: BTreeMap<(TrueTime, RobotId, u64), Task<A>>,
    serial: u64,
}

impl<A> Deferred<A> {
    pub(crate) fn new() -> Self {
        Self {
            tasks: BTreeMap::new(),
            serial: 0,
        }
    }

    pub(crate) fn push(&mut self, at: TrueTime, robot: RobotId, task: Task<A>) {
        self.serial += 1;
        self.tasks.insert((at, robot, self.serial), task);
    }

    #[inline]
    pub(crate) fn next_due(&self) -> TrueTime {
        if self.tasks.is_empty() {
            return TrueTime::NEVER;
        }
        self.tasks
            .keys()
            .next()
            .map_or(TrueTime::NEVER, |&(at, ..)| at)
    }

    pub(crate) fn pop_before(&mut self, limit: TrueTime) -> Option<(TrueTime, RobotId, Task<A>)> {
        let first = self.tasks.first_entry().filter(|it| it.key().0 < limit)?;
        let ((at, robot, _), task) = first.remove_entry();
        Some((at, robot, task))
    }
}
