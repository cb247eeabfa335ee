//! Between the world and one robot of any kind. A robot learns nothing that is not in a [`Wake`].

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::payload::Payload;
use crate::signal::Rssi;
use crate::time::LocalTime;

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct RobotId(pub u16);

impl RobotId {
    /// Counts up from 0, to zip with a list that is in order of id.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..=u16::MAX).map(Self)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// A binary search of a list that is in order of id. It is quickest where few ids are missing,
    /// as in a crowd, since an entry is then no further before its id than their number.
    #[inline]
    pub fn find_in<T>(self, list: &[T], id_of: impl Fn(&T) -> Self) -> Result<usize, usize> {
        let ids = list.last().map_or(0, |last| id_of(last).index() + 1);
        let end = list.len().min(self.index() + 1);
        let start = self.index().saturating_sub(ids - list.len()).min(end);
        let found = list[start..end].binary_search_by_key(&self, id_of);
        found.map(|at| start + at).map_err(|at| start + at)
    }
}

impl fmt::Display for RobotId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Who keeps a robot's alarm. Its process needs to know, and its controller is never told.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Timer {
    Relay,
    /// The robot's process does. Its oscillator counts `rate` seconds for each of the host's.
    Own {
        rate: f64,
    },
}

/// What a robot sends to the relay.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum RobotMessage<A> {
    /// Its program has started.
    Ready,
    /// Its program is still starting, or still taking its turn.
    Busy,
    /// Its own timer has rung, and it wants to read its clock, sensors and receive buffer.
    Alarm,
    Answer(Answer<A>),
}

/// What a robot finds when it wakes. `S` is what its kind of robot can sense.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Wake<S> {
    pub now: LocalTime,
    /// A robot that runs ahead is given all that will reach it before this time, and may act until
    /// then. For any other robot it is `now`.
    pub horizon: LocalTime,
    /// The receive buffer, oldest first.
    pub heard: Vec<Heard>,
    pub senses: S,
}

/// A frame in the receive buffer, with the time at which it arrived.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Heard {
    pub at: LocalTime,
    pub label: FrameLabel,
    /// None unless the radio has a preset.
    pub rssi: Option<Rssi>,
    pub bytes: Payload,
}

/// What a robot does before it sleeps again. `A` is what its kind of robot can do besides talk.
#[must_use]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer<A> {
    pub frames: Vec<Frame>,
    pub wake_at: LocalTime,
    pub action: A,
    /// What a robot that runs ahead does before its horizon, in order of time.
    pub later: Vec<(LocalTime, Act<A>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Act<A> {
    Send(Frame),
    Do(A),
}

/// One radio broadcast. The world never looks at its bytes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub label: FrameLabel,
    /// An urgent frame wakes its receivers. Any other waits in their buffers.
    pub is_urgent: bool,
    pub bytes: Payload,
}

/// The heading under which a frame is counted. The sender chooses it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FrameLabel(pub u8);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_found_where_a_plain_search_finds_it_in_every_short_list() {
        for members in 0..=u8::MAX {
            let list = Vec::from_iter((0..8).filter(|id| members >> id & 1 == 1).map(RobotId));
            for id in (0..10).map(RobotId) {
                assert_eq!(id.find_in(&list, |&it| it), list.binary_search(&id));
            }
        }
    }
}
