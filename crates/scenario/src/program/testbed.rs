//! The rules by which the real testbed refuses an experiment.

use std::f64::consts::TAU;

use sculpt_model::program::Placement;
use sculpt_model::time::Span;

use super::profile::{TESTBED_DURATION, TESTBED_FIELD};

pub(super) const LEAST_SPACING_M: f64 = 0.25;
const MOST_ROBOTS: usize = 50;

/// Each rule that is broken, with its first example.
pub fn testbed_problems(placements: &[Placement], duration: Span) -> Vec<String> {
    let robots = || placements.iter().enumerate();
    let mut pairs =
        robots().flat_map(|later| robots().take(later.0).map(move |earlier| (earlier, later)));
    let too_close = pairs.clone().find_map(|((a, first), (b, second))| {
        let distance = first.pose.distance_squared(second.pose).sqrt();
        (distance < LEAST_SPACING_M - 1e-9).then(|| {
            format!("robots {a} and {b} start too close: {distance:.3} m apart, and the least is {LEAST_SPACING_M} m")
        })
    });
    let same_id = pairs.find(|((_, first), (_, second))| first.id == second.id);
    let off_field = robots().find(|(_, it)| !TESTBED_FIELD.contains(it.pose));
    let bad_id = robots().find(|(_, it)| !(0..MOST_ROBOTS as i64).contains(&it.id));
    let bad_heading = robots().find(|(_, it)| it.pose.theta.abs() > TAU);
    let field = TESTBED_FIELD;
    let problems = [
        too_close,
        off_field.map(|(robot, Placement { pose, .. })| {
            format!(
                "robot {robot} starts off the field, at ({:.3}, {:.3}): x runs from {} to {} m, and y from {} to {} m",
                pose.x, pose.y, field.min_x_m, field.max_x_m, field.min_y_m, field.max_y_m
            )
        }),
        bad_heading.map(|(robot, it)| format!("robot {robot} has the heading {}, and headings \
             are in radians, within 2 pi", it.pose.theta)),
        (placements.len() > MOST_ROBOTS)
            .then(|| format!("there are {} robots, and the most is {MOST_ROBOTS}", placements.len())),
        bad_id.map(|(robot, it)| format!("robot {robot} has the id {}, and ids run from 0 to {}", it.id, MOST_ROBOTS - 1)),
        same_id.map(|((a, it), (b, _))| format!("robots {a} and {b} share the id {}", it.id)),
        (duration > TESTBED_DURATION).then(|| "the run is longer than 10 minutes".to_owned()),
    ];
    problems.into_iter().flatten().collect()
}
