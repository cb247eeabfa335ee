//! The ranges that many keys share.

use sculpt_model::time::Span;

use crate::kinds::{Integer, Time};
use crate::limits;

pub(super) const STEPS: Integer<u32> = Integer(1..=limits::STEPS);
pub(crate) const DELAY: Time = Time(Span::ZERO..=limits::DELAY);
pub(crate) const PERIOD: Time = Time(limits::SHORTEST_PERIOD..=limits::DELAY);
