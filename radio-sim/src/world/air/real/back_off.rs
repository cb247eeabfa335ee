//! How long a real radio waits for the channel, and whether it gives up.

use rand::Rng;
use sculpt_model::data_sheet::Access;
use sculpt_model::random::Stream;
use sculpt_model::time::TrueTime;

/// The wait of the first frame in a radio's queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum BackOff {
    /// It sends at this time, whatever it hears.
    Aloha(TrueTime),
    /// It listens at `until`. `tries` have found the channel busy.
    CsmaCa { until: TrueTime, tries: usize },
    /// It sends after `slots` quiet slots. They count from `quiet_since`, and not while that is None.
    Dcf {
        slots: u32,
        quiet_since: Option<TrueTime>,
    },
}

/// What a radio does when its wait is over.
pub(super) enum Outcome {
    Send,
    Wait(BackOff),
    GiveUp,
}

impl BackOff {
    pub(super) fn begin(access: Access, now: TrueTime, is_busy: bool, random: &mut Stream) -> Self {
        match access {
            Access::Aloha => Self::Aloha(now),
            Access::CsmaCa => Self::csma_try(0, now, random),
            Access::Dcf => Self::Dcf {
                slots: random.random_range(0..Access::DCF_WINDOW),
                quiet_since: (!is_busy).then_some(now),
            },
        }
    }

    fn csma_try(tries: usize, now: TrueTime, random: &mut Stream) -> Self {
        let slots = random.random_range(0..Access::CSMA_WINDOWS[tries]);
        let until = now + Access::CSMA_SLOT * slots + Access::CSMA_LISTEN;
        Self::CsmaCa { until, tries }
    }

    /// None while it waits for the channel to fall quiet.
    pub(super) fn due(self) -> Option<TrueTime> {
        match self {
            Self::Aloha(until) | Self::CsmaCa { until, .. } => Some(until),
            Self::Dcf { slots, quiet_since } => {
                Some(quiet_since? + Access::DIFS + Access::DCF_SLOT * slots)
            }
        }
    }

    pub(super) fn end(self, is_busy: bool, random: &mut Stream) -> Outcome {
        match self {
            Self::CsmaCa { until, tries } if is_busy => match tries + 1 {
                tries if tries == Access::CSMA_WINDOWS.len() => Outcome::GiveUp,
                tries => Outcome::Wait(Self::csma_try(tries, until, random)),
            },
            _ => Outcome::Send,
        }
    }

    /// Stops or restarts the count of quiet slots. Returns the new time at which it is due, if any.
    pub(super) fn sense(&mut self, is_busy: bool, now: TrueTime) -> Option<TrueTime> {
        let Self::Dcf { slots, quiet_since } = self else {
            return None;
        };
        match (*quiet_since, is_busy) {
            (Some(since), true) => {
                let counted = (now - since - Access::DIFS).ratio(Access::DCF_SLOT) as u32;
                (*slots, *quiet_since) = (slots.saturating_sub(counted), None);
            }
            (None, false) => *quiet_since = Some(now),
            _ => return None,
        }
        self.due()
    }
}
