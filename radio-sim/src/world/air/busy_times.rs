//! On a shared channel, when a robot's antenna is busy, sending or receiving.

use std::mem;

use sculpt_model::time::TrueTime;

use super::frames::Airtime;

#[derive(Clone, Debug, Default)]
pub(super) struct BusyTimes {
    /// Apart from the others, which have nearly always ended.
    last: Airtime,
    others: Vec<Airtime>,
}

impl BusyTimes {
    /// Returns whether the antenna was clear for all of `airtime`.
    #[inline(always)]
    pub(super) fn occupy(&mut self, airtime: Airtime, now: TrueTime) -> bool {
        let last = mem::replace(&mut self.last, airtime);
        if last.end <= now && self.others.is_empty() {
            return true;
        }
        self.others.push(last);
        self.others.retain(|other| other.end > now);
        !self.others.iter().any(|other| other.overlaps(airtime))
    }

    pub(super) fn contain(&self, now: TrueTime) -> bool {
        let mut airtimes = self.others.iter().chain([&self.last]);
        airtimes.any(|it| (it.start..it.end).contains(&now))
    }
}
