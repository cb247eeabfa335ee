//! The body of one of the paper's robots, and the times that follow from it.

use std::f64::consts::{FRAC_PI_4, SQRT_2};

use serde::{Deserialize, Serialize};

use crate::spec::RadioSpec;
use crate::time::Span;

/// A disc with differential drive, on a grid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chassis {
    pub edge_m: f64,
    pub diameter_m: f64,
    pub speed_mps: f64,
    /// Each robot draws its own speed uniformly, plus or minus this share. No robot knows its draw.
    pub speed_spread: f64,
    /// Each drive ends within this distance of its node. No robot knows where.
    pub position_error_m: f64,
}

impl Chassis {
    /// A motion grant is void unless the wheels are running, or start within this many motor lags.
    pub const LONGEST_START: u32 = 4;

    /// From a motion grant to its effect on the wheels.
    pub fn motor_lag(self) -> Span {
        (self.drive_time() / 200).max(RadioSpec::SHORTEST_DELAY)
    }

    pub fn with_speed_factor(self, factor: f64) -> Self {
        Self {
            speed_mps: self.speed_mps * factor,
            speed_spread: 0.0,
            ..self
        }
    }

    pub fn slowest(self) -> Self {
        self.with_speed_factor(1.0 - self.speed_spread)
    }

    pub fn fastest(self) -> Self {
        self.with_speed_factor(1.0 + self.speed_spread)
    }

    pub fn diameter_edges(self) -> f64 {
        self.diameter_m / self.edge_m
    }

    pub fn position_error_edges(self) -> f64 {
        self.position_error_m / self.edge_m
    }

    /// The most that two stopping errors can alter the line between two robots, or between the
    /// ends of one drive. A drive keeps its time, so this is also the error in its velocity.
    pub fn relative_error_edges(self) -> f64 {
        2.0 * self.position_error_edges()
    }

    /// How far a guarded robot senses bodies, in edges between centres. It must take in the diagonal
    /// neighbours, wherever they stop.
    pub fn sensor_range_edges(self) -> f64 {
        1.5 + self.relative_error_edges()
    }

    /// The same chassis, at the nominal speed and with exact stops.
    pub fn ideal(self) -> Self {
        Self {
            speed_spread: 0.0,
            position_error_m: 0.0,
            ..self
        }
    }

    pub fn drive_time(self) -> Span {
        Span::from_secs_f64(self.edge_m / self.speed_mps)
    }

    /// A quarter turn on the spot, with the wheels on the rim. No path needs more.
    pub fn turn_time(self) -> Span {
        Span::from_secs_f64(FRAC_PI_4 * self.diameter_m / self.speed_mps)
    }

    /// The lateness at which a robot is touched by the one that follows it round a corner. This is
    /// the worst case, and may be negative: the slowest robot is followed by the fastest, and each is
    /// off its edge towards the other by the whole stopping error.
    pub fn collision_lag(self) -> Span {
        let touching_m = self.diameter_m + 2.0 * self.position_error_m;
        if self.speed_spread > 0.0 {
            // The gap is least when the leader's way out and the follower's way in, from the corner,
            // are in the ratio of the follower's speed to the leader's.
            let ratio = self.slowest().speed_mps / self.fastest().speed_mps;
            let share = 1.0 - (1.0 + 1.0 / (ratio * ratio)).sqrt() * (touching_m / self.edge_m);
            return self.fastest().drive_time().scaled(share);
        }
        let share = 1.0 - SQRT_2 * touching_m / self.edge_m;
        self.drive_time().scaled(share)
    }
}

impl Default for Chassis {
    fn default() -> Self {
        Self {
            edge_m: 0.2,
            diameter_m: 0.12,
            speed_mps: 0.1,
            speed_spread: 0.0,
            position_error_m: 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_robots_touch_at_a_lag_of_three_tenths_of_a_second() {
        let lag = Chassis::default().collision_lag();
        assert_eq!(lag.as_micros(), 302_943);
    }

    #[test]
    fn a_stopping_error_of_10_7_mm_uses_up_the_lag() {
        let lag = |position_error_m| {
            let chassis = Chassis {
                position_error_m,
                ..Chassis::default()
            };
            chassis.collision_lag()
        };
        assert_eq!(lag(0.005).as_micros(), 161_522);
        assert!(lag(0.010_71) > Span::ZERO && lag(0.010_72) < Span::ZERO);
    }
}
