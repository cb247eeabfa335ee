//! Which robots the shape could reach by radio, over any number of hops.

use rustc_hash::FxHashMap;
use sculpt_grid::Point;

/// So that rounding does not decide whether a robot at exactly the range is in it.
const RANGE_TOLERANCE: f64 = 1e-9;

/// The robots of `outside` that no chain of robots within `range` links to one `inside`.
pub(super) fn unreachable<T>(inside: Vec<Point>, outside: Vec<(T, Point)>, range: f64) -> Vec<T> {
    let range = range + RANGE_TOLERANCE;
    let square =
        |point: Point| [point.x, point.y].map(|value| (value / range.max(1.0)).floor() as i32);
    let mut squares = FxHashMap::<[i32; 2], Vec<usize>>::default();
    for (i, &(_, point)) in outside.iter().enumerate() {
        squares.entry(square(point)).or_default().push(i);
    }
    let (mut reached, mut frontier) = (vec![false; outside.len()], inside);
    while let Some(from) = frontier.pop() {
        let [x, y] = square(from);
        for near in (-1..=1)
            .flat_map(|dx| (-1..=1).map(move |dy| [x.saturating_add(dx), y.saturating_add(dy)]))
        {
            let Some(unreached) = squares.get_mut(&near) else {
                continue;
            };
            for i in unreached.extract_if(.., |&mut i| outside[i].1.distance(from) <= range) {
                reached[i] = true;
                frontier.push(outside[i].1);
            }
        }
    }
    let robots = outside.into_iter().zip(reached);
    robots
        .filter_map(|((robot, _), reached)| (!reached).then_some(robot))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contact_passes_along_a_chain_and_stops_at_a_gap() {
        let at = |y| Point { x: 0.0, y };
        let outside = vec![
            ('a', at(-1.5)),
            ('b', at(-3.0)),
            ('c', at(-4.6)),
            ('d', at(-5.0)),
        ];
        assert_eq!(unreachable(vec![at(0.0)], outside, 1.5), ['c', 'd']);
    }
}
