//! Who is in range of one robot. Robots mostly stand still, so the answer is kept until one moves.

use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::bodies::Bodies;

#[derive(Debug, Default)]
pub(crate) struct NeighbourCache {
    /// Each with the square of its distance, as a share of the range.
    neighbours: Vec<(RobotId, f64)>,
    /// The layout for which they were found, and the times between which they stay right.
    layout: u64,
    from: TrueTime,
    until: TrueTime,
}

impl NeighbourCache {
    /// In order of id. `range` is in nodes, and the layout must be renewed if it changes.
    #[inline]
    pub(crate) fn neighbours(
        &mut self,
        robot: RobotId,
        range: f64,
        at: TrueTime,
        bodies: &mut Bodies,
    ) -> &[(RobotId, f64)] {
        if !self.is_current(bodies, at) {
            self.search(robot, range, at, bodies);
        }
        &self.neighbours
    }

    #[inline]
    pub(crate) fn is_current(&self, bodies: &Bodies, at: TrueTime) -> bool {
        self.layout == bodies.layout() && self.from <= at && at <= self.until
    }

    /// Those that were found last, which may be out of date.
    #[inline]
    pub(crate) fn last_found(&self) -> &[(RobotId, f64)] {
        &self.neighbours
    }

    fn search(&mut self, robot: RobotId, range: f64, at: TrueTime, bodies: &mut Bodies) {
        bodies.refresh(robot, range);
        let (origin, mut until) = (bodies.position(robot, at), bodies.still_until(robot, at));
        self.neighbours.clear();
        for &other in bodies.candidates(robot) {
            until = until.min(bodies.still_until(other, at));
            let squared = origin.distance_squared(bodies.position(other, at));
            if squared <= range * range {
                self.neighbours.push((other, squared / (range * range)));
            }
        }
        (self.layout, self.from, self.until) = (bodies.layout(), at, until);
    }
}
