//! Tells a program that is stuck from one that a busy host has not let run.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use rustix::process::Pid;

/// How often a silent program is looked at. If the whole run is suspended, that counts as one tick.
pub(crate) const TICK: Duration = Duration::from_millis(250);
/// The unit of the times in `/proc`, which is the same on every Linux.
const CLOCK_TICK: Duration = Duration::from_millis(10);

/// Time spent waiting for a core counts at this fraction. A whole swarm that is stuck in the same
/// loop would otherwise take minutes to use up its limits.
const WAITING_DISCOUNT: u32 = 4;

/// How long a program may spend loading libraries in one turn. It takes a hang to reach this.
const LOADING_LIMIT: Duration = Duration::from_secs(600);

/// Adds up the time that a silent program has spent computing, or waiting for something else.
#[derive(Debug)]
pub(crate) struct StallTimer {
    last_look: Instant,
    last_cpu_time: Option<Duration>,
    /// The program is starting, as all the others are, so waiting for a core does not count.
    is_starting: bool,
    silent_for: Duration,
    loading_for: Duration,
}

impl StallTimer {
    pub(crate) fn start() -> Self {
        Self {
            last_look: Instant::now(),
            last_cpu_time: None,
            is_starting: false,
            silent_for: Duration::ZERO,
            loading_for: Duration::ZERO,
        }
    }

    pub(crate) fn start_patiently() -> Self {
        Self {
            is_starting: true,
            ..Self::start()
        }
    }

    pub(crate) fn has_run_out(&mut self, pid: Pid, limit: Duration, is_loading: bool) -> bool {
        if self.last_look.elapsed() >= TICK {
            self.last_look = Instant::now();
            let activity = match Path::new("/proc/self/stat").exists() {
                true => cpu_time_if_runnable(pid).map_or(Activity::Asleep, Activity::Runnable),
                false => Activity::Unknown,
            };
            self.count_tick(activity, is_loading);
        }
        self.silent_for >= limit || self.loading_for >= limit.max(LOADING_LIMIT)
    }

    fn count_tick(&mut self, activity: Activity, is_loading: bool) {
        let waiting = TICK / WAITING_DISCOUNT * u32::from(!self.is_starting);
        let before = self.last_cpu_time.take();
        match activity {
            _ if is_loading => self.loading_for += TICK,
            Activity::Unknown if self.is_starting => self.loading_for += TICK,
            Activity::Unknown => self.silent_for += waiting,
            Activity::Asleep => self.silent_for += TICK,
            Activity::Runnable(now) => {
                self.silent_for += now.saturating_sub(before.unwrap_or(now)).max(waiting);
                self.last_cpu_time = Some(now);
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Activity {
    /// With the processor time that it has had.
    Runnable(Duration),
    Asleep,
    /// The system has no `/proc`.
    Unknown,
}

/// None if the process is asleep. Waiting for a disk counts as runnable.
fn cpu_time_if_runnable(pid: Pid) -> Option<Duration> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|&state| matches!(state, "R" | "D"))?;
    let user_and_system = fields.skip(10).take(2).map(|it| it.parse::<u32>().ok());
    Some(CLOCK_TICK * user_and_system.sum::<Option<u32>>()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neither_loading_nor_an_unseen_start_counts_towards_a_stall() {
        let silence = |mut timer: StallTimer, activity, is_loading| {
            (0..8).for_each(|_| timer.count_tick(activity, is_loading));
            timer.silent_for
        };
        assert_eq!(
            silence(StallTimer::start(), Activity::Asleep, false),
            TICK * 8
        );
        assert_eq!(
            silence(StallTimer::start(), Activity::Asleep, true),
            Duration::ZERO
        );
        assert_eq!(
            silence(StallTimer::start(), Activity::Unknown, false),
            TICK * 2
        );
        assert_eq!(
            silence(StallTimer::start_patiently(), Activity::Unknown, false),
            Duration::ZERO
        );
    }
}
