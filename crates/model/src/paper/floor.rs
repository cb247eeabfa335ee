//! Between the orchestrator and the floor on which the paper's robots drive.

use sculpt_grid::{Bays, Cell, Difference, Point};
use serde::{Deserialize, Serialize};

use super::custom::CallRecord;
use super::robot::{Belief, Leds, Note};
use crate::robot::RobotId;
use crate::time::{Span, TrueTime};

/// What the person does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum FloorOrder {
    /// Asks for a change at this box. The robots nearest to it sense that.
    Show(Cell, Difference),
    /// Turns one robot on the spot, by a quarter.
    Turn(RobotId),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FloorReport {
    /// What has happened since the last report.
    pub records: Vec<Record>,
    /// The calls to a custom method since then, in order of time.
    pub method_calls: Vec<MethodCall>,
    /// The least distance between two robots' centres since the last report, if any moved.
    pub closest_m: Option<f64>,
    /// In order of id. None once a robot has crashed.
    pub robots: Vec<Option<RobotState>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodCall {
    pub at: TrueTime,
    pub robot: RobotId,
    pub record: CallRecord,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RobotState {
    /// On the grid, which leaves out its stopping error.
    pub position: Point,
    pub true_position: Point,
    /// From 0 (flat) to 1 (full).
    pub battery: f32,
    /// The lowest that the battery has been.
    pub lowest_battery: f32,
    /// The robot's swarm time less true time.
    pub clock_error: Span,
    pub leds: Leds,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Record {
    /// A robot commanded its motors, to drive or to stand, from `depart`.
    Stepped {
        robot: RobotId,
        depart: TrueTime,
        belief: Belief,
    },
    Moved(Move),
    Collided {
        at: TrueTime,
        robots: [RobotId; 2],
        place: Point,
    },
    WentFlat {
        at: TrueTime,
        robot: RobotId,
        place: Point,
    },
    Noted {
        at: TrueTime,
        robot: RobotId,
        note: Note,
    },
}

/// One straight drive, once it is over.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Move {
    /// The step that the robot believed it was taking.
    pub step: u32,
    pub robot: RobotId,
    pub depart: TrueTime,
    pub arrive: TrueTime,
    /// This and `to` are on the grid, which leaves out the stopping errors.
    pub from: Point,
    pub to: Point,
    pub true_from: Point,
    pub true_to: Point,
    /// Another body held the robot up, so the departure says nothing about its clock.
    pub was_delayed: bool,
}

impl Move {
    /// Whether it is a drive from one waypoint of the bays to another, which keeps to ticks and not
    /// to steps.
    pub fn is_within(&self, bays: Option<Bays>) -> bool {
        let is_waypoint =
            |point: Point| bays.is_some_and(|bays| bays.locate(point.nearest_node()).is_some());
        is_waypoint(self.from) && is_waypoint(self.to)
    }
}
