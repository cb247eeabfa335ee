//! Where a robot, and the bodies that it senses, are along the edges of the grid.

use sculpt_grid::{Node, Point};

use super::surroundings::{Surroundings, TOLERANCE};

/// The edge from one node to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) from: Node,
    pub(super) to: Node,
}

impl Edge {
    pub(super) fn direction(self) -> Point {
        Point::from(self.to) - self.from.into()
    }

    /// How far along the edge `point` is, from 0 to 1. None if it is off the edge.
    pub(super) fn locate(self, point: Point) -> Option<f64> {
        let share = (point - self.from.into()).dot(self.direction());
        let foot = Point::from(self.from).lerp(self.to.into(), share.clamp(0.0, 1.0));
        (foot.distance_squared(point) < TOLERANCE * TOLERANCE).then_some(share)
    }

    /// How far along the edge each sensed body on it is, from 0 to 1.
    pub(super) fn bodies(self, around: Surroundings) -> impl Iterator<Item = f64> {
        // Most bodies are well off the edge's line, and one product shows that.
        let (from, Point { x, y }) = (Point::from(self.from), self.direction());
        let is_in_line =
            move |&place: &Point| (place - from).dot(Point { x: -y, y: x }).abs() < 2.0 * TOLERANCE;
        around
            .bodies()
            .filter(is_in_line)
            .filter_map(move |place| self.locate(place))
    }
}
