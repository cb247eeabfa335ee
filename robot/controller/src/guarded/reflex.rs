//! How long it is certainly safe to drive, whatever any other robot does.
//!
//! Two bodies can touch only while one of them drives towards the other. So it is enough that no
//! robot is ever driving towards a body that could, by then, be touching it.

use sculpt_grid::Point;
use sculpt_model::paper::Chassis;
use sculpt_model::time::Span;

/// `direction` is a unit vector, and `bodies` are relative to this robot.
pub(super) fn safe_time(chassis: Chassis, direction: Point, bodies: &[Point]) -> Span {
    // Distances are in edges, and so is time: how far the fastest robot drives in it.
    let fastest = chassis.fastest();
    // For each of those edges, stopping errors may take any robot this far off its course.
    let stray = chassis.relative_error_edges();
    // And another may gain this much on this one, which may be the slowest, if both stray.
    let shortfall = 1.0 - chassis.slowest().speed_mps / fastest.speed_mps + 2.0 * stray;
    // How far another robot may drive before this robot's wheels start.
    let longest_start = chassis.motor_lag() * Chassis::LONGEST_START;
    let head_start = longest_start.ratio(fastest.drive_time()) * (1.0 + stray);
    // A robot that strays sideways drives towards a body that is a little behind it.
    let level = head_start + stray * chassis.diameter_edges();
    let touching = chassis.diameter_edges() + head_start;
    // The least s at which a body that drives s, in any direction, can touch one that drives s ahead.
    // Falling short of that is the same as if the other had driven further.
    let reach = 1.0 + shortfall;
    let free_run = |ahead: f64, squared: f64| {
        let (clearance, closing) = (squared - touching * touching, ahead + touching * reach);
        let root = match shortfall {
            0.0 => closing.abs(),
            _ => (closing * closing + (reach * reach - 1.0) * clearance.max(0.0)).sqrt(),
        };
        clearance / (closing + root)
    };
    let free_of = |body: &Point| {
        let ahead = body.dot(direction);
        let free = free_run(ahead, body.dot(*body));
        match ahead > -level {
            true => free,
            // A body behind stays behind until a faster robot could have drawn level.
            false if shortfall > 0.0 => free.max((-ahead - level) / shortfall),
            false => f64::INFINITY,
        }
    };
    let range = chassis.sensor_range_edges();
    let unseen = free_run(range, range * range);
    let least = bodies.iter().map(free_of).fold(unseen, f64::min);
    fastest.drive_time().scaled(least.max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn safe_ms(bodies: &[[f64; 2]]) -> i64 {
        let bodies = Vec::from_iter(bodies.iter().map(|&[x, y]| Point { x, y }));
        let east = Point { x: 1.0, y: 0.0 };
        safe_time(Chassis::default(), east, &bodies)
            .as_millis_f64()
            .round() as i64
    }

    /// Another body drives straight at wherever this robot will be, at every pair of speeds.
    #[test]
    fn nobody_can_be_touched_from_behind_within_the_safe_time_however_speeds_differ() {
        let chassis = Chassis {
            speed_spread: 0.4,
            ..Chassis::default()
        };
        let east = Point { x: 1.0, y: 0.0 };
        let grid = || (-30..=30).map(|n| f64::from(n) * 0.05);
        for body in grid().flat_map(|x| grid().map(move |y| Point { x, y })) {
            let safe = safe_time(chassis, east, &[body]);
            let their_reach = safe.ratio(chassis.fastest().drive_time());
            for factor in [0.6, 1.0, 1.4] {
                let own = safe.ratio(chassis.with_speed_factor(factor).drive_time());
                let is_clear = body.distance(Point { x: own, y: 0.0 }) - their_reach > 0.6;
                let is_behind = body.x + their_reach <= own;
                assert!(
                    safe == Span::ZERO || is_clear || is_behind,
                    "{body:?}, {factor}"
                );
            }
        }
    }

    /// This robot strays by the whole bound in each direction, and the other drives at full speed.
    #[test]
    fn a_robot_that_strays_never_drives_into_a_body_within_the_safe_time() {
        let chassis = Chassis {
            position_error_m: 0.02,
            ..Chassis::default()
        };
        let east = Point { x: 1.0, y: 0.0 };
        let compass = |length: f64| {
            (0..24).map(move |n| {
                let (sin, cos) = (f64::from(n) * 15.0).to_radians().sin_cos();
                [length * cos, length * sin]
            })
        };
        let grid = || (-20..=20).map(|n| f64::from(n) * 0.07);
        for body in grid().flat_map(|x| grid().map(move |y| Point { x, y })) {
            let edges = safe_time(chassis, east, &[body]).ratio(chassis.drive_time());
            for [dx, dy] in compass(0.2).filter(|_| edges > 0.0) {
                let own = Point { x: 1.0 + dx, y: dy };
                for [x, y] in compass(1.2) {
                    let gap = Point {
                        x: body.x + (x - own.x) * edges,
                        y: body.y + (y - own.y) * edges,
                    };
                    let is_clear = gap.dot(gap) > 0.6 * 0.6;
                    assert!(is_clear || gap.dot(own) <= 0.0, "{body:?}, {own:?}");
                }
            }
        }
    }

    #[test]
    fn a_robot_takes_only_its_half_of_the_gap_ahead() {
        assert_eq!(safe_ms(&[[1.0, 0.0]]), 380);
        assert_eq!(safe_ms(&[[0.61, 0.0]]), 0);
        assert_eq!(safe_ms(&[]), 880);
        assert_eq!(safe_ms(&[[-0.61, 0.0]]), 880);
    }
}
