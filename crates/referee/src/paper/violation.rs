//! The ways in which a swarm can fail.

use sculpt_grid::Point;
use sculpt_model::paper::Role;
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;
use serde::Serialize;

use crate::rounding;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ViolationKind {
    Collision,
    /// A node of the shape was empty between two steps.
    Gap,
    /// A robot's move differed from the paper's, but has caused no collision or gap yet.
    WrongMove,
    FlatBattery,
    /// A custom method raised an exception, stalled, or did what it may not.
    MethodError,
    UnresolvedChange,
    /// A guarded swarm was still out of order three laps after the last fault.
    NoRecovery,
    /// A guarded swarm cannot recover, because too few robots are left to fill the shape.
    TooFewRobots,
    /// The swarm broke no rule, but its figures are not what the scenario requires.
    Requirement,
}

impl ViolationKind {
    /// Whether it happens at some time and place. A requirement is on the run as a whole.
    pub fn has_moment(self) -> bool {
        self != Self::Requirement
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Violation {
    pub kind: ViolationKind,
    pub step: u32,
    #[serde(rename = "time_s", serialize_with = "rounding::serialize_time")]
    pub at: TrueTime,
    /// In nodes.
    pub place: Point,
    pub message: String,
    pub robots: Vec<InvolvedRobot>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub traceback: Option<String>,
}

/// A robot involved in a violation, and what it believed. The beliefs are null before its first
/// step.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct InvolvedRobot {
    pub robot: RobotId,
    pub step: Option<u32>,
    pub change: Option<u32>,
    pub role: Option<Role>,
    /// What a custom method was last told, and what it chose, oldest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub method_calls: Vec<String>,
}
