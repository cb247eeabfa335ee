//! Loads the world's state for a robot that will soon wake.

use sculpt_model::prefetch::{Depth, prefetch, prefetch_start};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::{Floor, World};

impl<F: Floor> World<F> {
    /// Names the robot. `of_floor` loads the floor's state, and returns who was last in range.
    #[inline]
    pub(crate) fn prefetch_with(
        &self,
        depth: Depth,
        of_floor: impl FnOnce(&F, RobotId, TrueTime, Depth) -> &[(RobotId, f64)],
    ) -> Option<RobotId> {
        let (at, robot) = self.agenda.upcoming(depth.turns_ahead())?;
        if depth == Depth::Entries {
            self.agenda.prefetch(robot);
            prefetch(&self.clocks[robot.index()]);
            prefetch_start(&self.alarms[robot.index()]);
        }
        let in_range = of_floor(&self.floor, robot, at, depth);
        self.air.prefetch(robot, in_range, depth);
        Some(robot)
    }
}
