//! A disc with two wheels, which moves in exact arcs.

use std::f64::consts::{PI, TAU};

use sculpt_model::program::{BodySpec, BodyTotals, Pose};
use sculpt_model::time::{Span, TrueTime};

#[derive(Debug)]
pub(super) struct Body {
    /// Where it was at the end of the last physics step.
    pub pose: Pose,
    /// Where its wheels have taken it since then, if nothing is in the way.
    pub reached: Pose,
    pub led: [i32; 3],
    pub totals: BodyTotals,
    pub is_on_floor: bool,
    /// How many freezes are in force.
    pub freezes: u32,
    /// The speeds of its left and right wheels, as multiples of the nominal one.
    wheel_factors: [f64; 2],
    /// Metres a second forwards, and radians a second anticlockwise.
    velocity: (f64, f64),
    motors_stop: TrueTime,
    /// The time of `reached`.
    rolled_until: TrueTime,
}

impl Body {
    pub(super) fn new(pose: Pose, wheel_factors: [f64; 2]) -> Self {
        let theta = wrapped(pose.theta);
        let pose = Pose { theta, ..pose };
        Self {
            pose,
            reached: pose,
            led: [0; 3],
            totals: BodyTotals::default(),
            is_on_floor: true,
            freezes: 0,
            wheel_factors,
            velocity: (0.0, 0.0),
            motors_stop: TrueTime::ZERO,
            rolled_until: TrueTime::ZERO,
        }
    }

    pub(super) fn set_wheels(&mut self, units: [f64; 2], spec: &BodySpec, now: TrueTime) {
        self.roll(now);
        let speed = |units: f64| match units.is_nan() {
            true => 0.0,
            false => units.max(-spec.most_units).min(spec.most_units) * spec.unit_speed_mps,
        };
        let [left, right] = [0, 1].map(|wheel| speed(units[wheel]) * self.wheel_factors[wheel]);
        self.velocity = ((left + right) / 2.0, (right - left) / spec.wheelbase_m);
        self.motors_stop = match spec.motor_timeout {
            Span::ZERO => TrueTime::NEVER,
            timeout => now + timeout,
        };
    }

    pub(super) fn roll(&mut self, until: TrueTime) {
        let seconds = (until.min(self.motors_stop) - self.rolled_until).as_secs_f64();
        self.rolled_until = self.rolled_until.max(until);
        if seconds > 0.0 && self.freezes == 0 && self.velocity != (0.0, 0.0) {
            let (speed, turn_rate) = self.velocity;
            self.reached = along_arc(self.reached, speed * seconds, turn_rate * seconds);
        }
    }
}

/// The chord of an arc points half-way between the headings at its ends.
fn along_arc(from: Pose, length: f64, turn: f64) -> Pose {
    let half = turn / 2.0;
    let chord = if half == 0.0 {
        length
    } else {
        length * (libm::sin(half) / half)
    };
    let (sin, cos) = libm::sincos(from.theta + half);
    Pose {
        x: from.x + chord * cos,
        y: from.y + chord * sin,
        theta: wrapped(from.theta + turn),
    }
}

/// The same heading, from -π to π.
pub(super) fn wrapped(theta: f64) -> f64 {
    match (-PI..=PI).contains(&theta) {
        true => theta,
        false => (theta + PI).rem_euclid(TAU) - PI,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_circle_ends_in_the_same_place_in_one_piece_or_many() {
        for pieces in [1, 7, 1000] {
            let piece = PI / 2.0 / f64::from(pieces);
            let end = (0..pieces).fold(Pose::default(), |at, _| along_arc(at, 2.0 * piece, piece));
            let errors = [end.x - 2.0, end.y - 2.0, end.theta - PI / 2.0];
            assert!(errors.iter().all(|error| error.abs() < 1e-12), "{end:?}");
        }
    }
}
