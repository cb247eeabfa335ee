//! Attempts to get a frame to one robot, in words.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;
use sculpt_model::trace::{Fate, TracedFrame};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Attempt {
    pub sent: TrueTime,
    pub from: RobotId,
    /// None if the robot was out of range.
    pub fate: Option<Fate>,
    /// False for a fragment that does not complete its message by itself.
    pub is_whole: bool,
}

impl Attempt {
    pub(crate) fn to(robot: RobotId, frame: &TracedFrame) -> Self {
        // A second copy may be the first to arrive.
        let fates = frame
            .fates
            .iter()
            .filter(|(to, _)| *to == robot)
            .map(|&(_, fate)| fate);
        let fate = fates.min_by_key(|fate| fate.arrival().unwrap_or(TrueTime::NEVER));
        Self {
            sent: frame.sent,
            from: frame.from,
            fate,
            is_whole: true,
        }
    }

    pub(crate) fn arrival(&self) -> Option<TrueTime> {
        self.fate?.arrival()
    }
}

pub(crate) fn write_attempts(
    out: &mut String,
    attempts: &[Attempt],
    deadline: Option<TrueTime>,
) -> fmt::Result {
    for attempt in attempts {
        let fate = match (attempt.fate, attempt.arrival()) {
            (None, _) => "out of range".to_owned(),
            (Some(fate), None) => format!("lost: {}", fate.name()),
            (_, Some(at)) if deadline.is_some_and(|deadline| at > deadline) => {
                format!("arrived too late, at {}", seconds(at))
            }
            (_, Some(at)) => format!("arrived at {}", seconds(at)),
        };
        let (sent, from) = (seconds(attempt.sent), attempt.from);
        let part = if attempt.is_whole {
            ""
        } else {
            " (a fragment)"
        };
        writeln!(out, "    {sent:>12}  from robot {from:<4} {fate}{part}")?;
    }
    Ok(())
}

/// For frames that are too many to list.
pub(crate) fn tally(attempts: &[Attempt]) -> String {
    match attempts.iter().filter(|it| it.arrival().is_some()).count() {
        _ if attempts.is_empty() => {
            "In the last two steps, none was sent within its range.".to_owned()
        }
        arrived => format!(
            "In the last two steps, {arrived} of {} arrived{}.",
            attempts.len(),
            losses(attempts)
        ),
    }
}

/// As in " (lost: 3 burst, 1 random)".
pub(crate) fn losses(attempts: &[Attempt]) -> String {
    let mut causes = BTreeMap::<&str, usize>::new();
    for attempt in attempts.iter().filter(|it| it.arrival().is_none()) {
        *causes
            .entry(attempt.fate.map_or("out of range", Fate::name))
            .or_default() += 1;
    }
    let causes = Vec::from_iter(
        causes
            .iter()
            .map(|(cause, count)| format!("{count} {cause}")),
    );
    if causes.is_empty() {
        String::new()
    } else {
        format!(" (lost: {})", causes.join(", "))
    }
}

pub(crate) fn seconds(time: TrueTime) -> String {
    format!("{:.3} s", time.since_zero().as_secs_f64())
}
