//! Clock sync without a root: each robot keeps moving towards the mean of its neighbours.
//!
//! Averaging alone is slow to undo boot offsets along a long chain of robots. So each clock has a
//! lineage: the id of the robot whose boot-time clock it descends from. A robot copies the time of
//! any neighbour with a lower lineage. Soon all share one lineage, and no robot is special.
//!
//! Clock rates are not corrected. An estimate from jittery stamps diverges, and a correction on
//! every beacon keeps up with drift without one.

use std::hint::cold_path;

use sculpt_model::paper::{BEACON_BYTES, Protocol, SwarmSpec};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{LocalTime, Span, SwarmTime};

use crate::message::{Echo, Stamp};

/// Each correction closes this fraction of the gap. Closing all of it would oscillate.
const GAP_DIVISOR: u32 = 2;
/// The latency estimate averages about this many echoes, if the latency is under a beacon period.
const LATENCY_ECHOES: u32 = 16;
/// The smallest `tolerance`: a stamp that is off by less than this is never clamped.
const MIN_TOLERANCE: Span = Span::from_millis(20);
/// Stamps more than a century from zero are ignored. Adopting one would bring the clock near
/// saturation, where the next step is always due.
const MAX_CREDIBLE_TIME: Span = Span::from_secs(100 * 365 * 86_400);

#[derive(Clone, Debug)]
pub(crate) struct SwarmClock {
    id: RobotId,
    enabled: bool,
    /// Whether the clock jumps to a neighbour's time that is far ahead. Only guarded robots do so.
    catches_up: bool,
    lineage: RobotId,
    correction: Span,
    /// Nominal at first, then measured: an error here would drag the whole swarm's rate.
    latency: Span,
    /// Whether the latency is measured here. A robot with a radio gauge supplies it instead.
    measures_latency: bool,
    /// How many echoes the latency estimate averages. A slow radio needs more, because corrections
    /// made while an echo travels feed back into the estimate.
    echoes: u32,
    /// Each stamp's gap is clamped to this, so one faulty clock or late frame does little harm.
    tolerance: Span,
    gap_total: Span,
    gap_count: u32,
    /// The last neighbour to be heard, and how old its stamp looked.
    echo: Option<(RobotId, Span)>,
}

impl SwarmClock {
    pub(crate) fn new(id: RobotId, swarm: &SwarmSpec) -> Self {
        let (radio, beacon) = (&swarm.radio, swarm.beacon_period());
        let spread = radio.long_delay() - radio.min_delay();
        let drift_per_beacon = beacon.scaled(swarm.clock.drift_ppm * 1e-6);
        let beacons_in_flight = radio.mean_delay().ratio(beacon) as u32;
        Self {
            id,
            enabled: swarm.clock.sync,
            catches_up: swarm.protocol == Protocol::Guarded,
            lineage: id,
            correction: Span::ZERO,
            latency: radio.mean_delay() + radio.sending_time(BEACON_BYTES),
            measures_latency: !swarm.timing.adaptive,
            echoes: LATENCY_ECHOES.saturating_mul((1 + beacons_in_flight).saturating_pow(2)),
            tolerance: MIN_TOLERANCE + spread * 2 + drift_per_beacon * 8,
            gap_total: Span::ZERO,
            gap_count: 0,
            echo: None,
        }
    }

    /// How long the next stamp to be heard was on its way.
    pub(crate) fn set_latency(&mut self, latency: Span) {
        self.latency = latency;
    }

    pub(crate) fn correction(&self) -> Span {
        self.correction
    }

    pub(crate) fn to_swarm(&self, local: LocalTime) -> SwarmTime {
        SwarmTime::ZERO + local.since_zero() + self.correction
    }

    pub(crate) fn to_local(&self, swarm: SwarmTime) -> LocalTime {
        LocalTime::ZERO + swarm.since_zero() - self.correction
    }

    #[inline(always)]
    pub(crate) fn hear(&mut self, from: RobotId, stamp: Stamp, arrived: LocalTime) {
        if !self.can_use(stamp) || stamp.lineage > self.lineage {
            return;
        }
        let age = self.to_swarm(arrived) - stamp.time;
        let gap = self.latency - age;
        // No change in latency can explain a gap this large, so clocks cannot keep pushing each
        // other forward.
        let is_far_ahead = || gap > self.latency.abs() + self.tolerance;
        if stamp.lineage < self.lineage || (self.catches_up && is_far_ahead()) {
            cold_path();
            return self.adopt(stamp, gap);
        }
        self.gap_total += gap.limited_to(self.tolerance);
        self.gap_count += 1;
        if !self.measures_latency {
            return;
        }
        self.echo = Some((from, age));
        if let Some(echo) = stamp.echo.filter(|echo| echo.of == self.id) {
            // Over the round trip, the clocks' difference cancels.
            let error = (age + Span::from_micros(echo.age_us)) / 2 - self.latency;
            let limit = self.tolerance * LATENCY_ECHOES;
            self.latency += error.limited_to(limit) / self.echoes;
        }
    }

    /// Hears a clock that is more to be trusted than this one, and takes its time outright if the
    /// two are far apart.
    pub(crate) fn follow(&mut self, from: RobotId, stamp: Stamp, arrived: LocalTime) {
        let gap = self.latency - (self.to_swarm(arrived) - stamp.time);
        if stamp.lineage == self.lineage && gap.abs() <= self.tolerance {
            self.hear(from, stamp, arrived);
        } else if self.can_use(stamp) {
            self.adopt(stamp, gap);
        }
    }

    #[inline]
    fn can_use(&self, stamp: Stamp) -> bool {
        self.enabled && (-MAX_CREDIBLE_TIME..=MAX_CREDIBLE_TIME).contains(&stamp.time.since_zero())
    }

    fn adopt(&mut self, stamp: Stamp, gap: Span) {
        self.lineage = stamp.lineage;
        self.correction += gap;
        (self.gap_total, self.gap_count, self.echo) = (Span::ZERO, 0, None);
    }

    /// Corrects the clock by the stamps heard since the last beacon, and stamps the next beacon.
    #[inline]
    pub(crate) fn stamp(&mut self, now: LocalTime) -> Stamp {
        if self.gap_count > 0 {
            self.correction += self.gap_total / self.gap_count / GAP_DIVISOR;
            (self.gap_total, self.gap_count) = (Span::ZERO, 0);
        }
        Stamp {
            time: self.to_swarm(now),
            lineage: self.lineage,
            echo: self.echo.take().map(|(of, age)| Echo {
                of,
                age_us: age.as_micros(),
            }),
        }
    }
}
