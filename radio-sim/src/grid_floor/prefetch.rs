//! Loads the floor's state for a robot that will soon wake.

use sculpt_model::prefetch::{Depth, prefetch, prefetch_start};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::GridFloor;
use crate::world::World;

impl World<GridFloor> {
    /// Names the robot whose state it has loaded.
    #[inline]
    pub fn prefetch(&self, depth: Depth) -> Option<RobotId> {
        self.prefetch_with(depth, GridFloor::prefetch)
    }
}

impl GridFloor {
    #[inline]
    fn prefetch(&self, robot: RobotId, at: TrueTime, depth: Depth) -> &[(RobotId, f64)] {
        let own = &self.robots[robot.index()];
        if self.has_proximity_sensors {
            self.sensors.prefetch(robot, depth);
        }
        if depth == Depth::Entries {
            prefetch_start(own);
            self.bodies.prefetch(robot);
            return &[];
        }
        let in_range = own.in_radio_range.last_found();
        if depth == Depth::Lists {
            prefetch(in_range);
        }
        if !own.in_radio_range.is_current(&self.bodies, at) {
            self.bodies.prefetch_candidates(robot, depth);
        }
        in_range
    }
}
