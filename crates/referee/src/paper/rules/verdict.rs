//! What the referee finds.

use sculpt_grid::Point;
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::positions::Positions;
use super::protocol::Phase;
use crate::paper::events::TimedEvent;
use crate::paper::violation::{Violation, ViolationKind};

/// The referee's verdict on one step.
#[derive(Debug)]
pub struct StepVerdict {
    pub phase: Phase,
    /// The share of the nodes that should be occupied which are.
    pub coverage: f64,
    pub events: Vec<TimedEvent>,
    pub violation: Option<Violation>,
}

/// A violation that has not yet been given its step, time and robots' beliefs.
pub(super) struct Finding {
    pub(super) kind: ViolationKind,
    pub(super) place: Point,
    pub(super) message: String,
    pub(super) robots: Vec<RobotId>,
}

impl Finding {
    pub(super) fn into_violation(
        self,
        positions: &Positions,
        step: u32,
        at: TrueTime,
    ) -> Violation {
        let robots = self.robots.into_iter();
        Violation {
            kind: self.kind,
            step,
            at,
            place: self.place,
            message: self.message,
            robots: robots
                .map(|robot| positions.involved_robot(robot))
                .collect(),
            traceback: None,
        }
    }
}
