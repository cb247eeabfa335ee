//! What one real radio hears: the sum of all signals, and the one frame that it has locked on to.

use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::demodulator::Demodulator;

#[derive(Clone, Copy, Debug)]
struct Lock {
    sender: RobotId,
    signal: f64,
    began: TrueTime,
    /// The mean number of errors up to `counted_until`.
    errors: f64,
    counted_until: TrueTime,
}

/// Powers are in milliwatts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Antenna {
    power: f64,
    lock: Option<Lock>,
    deaf_until: TrueTime,
}

impl Antenna {
    #[inline]
    pub(super) fn begin_signal(
        &mut self,
        sender: RobotId,
        signal: f64,
        now: TrueTime,
        demodulator: &Demodulator,
    ) {
        self.count_errors(now, demodulator);
        let is_free = self.lock.is_none_or(|lock| {
            now <= lock.began + demodulator.capture_window && signal > lock.signal
        });
        if is_free && self.deaf_until <= now && demodulator.can_lock(signal, self.power) {
            self.lock = Some(Lock {
                sender,
                signal,
                began: now,
                errors: 0.0,
                counted_until: now,
            });
        }
        self.power += signal;
    }

    /// Returns the mean number of errors in the frame, if the radio was locked on to it.
    #[inline]
    pub(super) fn end_signal(
        &mut self,
        sender: RobotId,
        signal: f64,
        now: TrueTime,
        demodulator: &Demodulator,
    ) -> Option<f64> {
        self.count_errors(now, demodulator);
        self.power = (self.power - signal).max(0.0);
        let lock = self.lock.take_if(|lock| lock.sender == sender)?;
        Some(lock.errors)
    }

    /// A radio cannot listen while it talks.
    pub(super) fn deafen(&mut self, until: TrueTime) {
        (self.lock, self.deaf_until) = (None, until);
    }

    pub(super) fn is_busy(&self, demodulator: &Demodulator) -> bool {
        self.lock.is_some() || self.power > demodulator.busy_above
    }

    /// The interference has been constant since the last signal began or ended.
    #[inline]
    fn count_errors(&mut self, now: TrueTime, demodulator: &Demodulator) {
        if let Some(lock) = &mut self.lock {
            let interference = (self.power - lock.signal).max(0.0);
            lock.errors += demodulator.errors(lock.signal, interference, now - lock.counted_until);
            lock.counted_until = now;
        }
    }
}
