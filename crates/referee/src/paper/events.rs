//! The lines of `events.jsonl`.

use sculpt_grid::{Node, Point};
use sculpt_model::paper::Note;
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;
use serde::Serialize;

use crate::fault_event::FaultEvent;
use crate::paper::request::Request;
use crate::paper::violation::{InvolvedRobot, Violation, ViolationKind};
use crate::rounding;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct TimedEvent {
    pub step: u32,
    #[serde(rename = "time_s", serialize_with = "rounding::serialize_time")]
    pub at: TrueTime,
    #[serde(flatten)]
    pub event: Event,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum Event {
    // From the director and the referee.
    Formed,
    Gesture {
        change: u32,
        #[serde(flatten)]
        request: Request,
    },
    /// Every robot shows red, so the person waits with the gesture for this change.
    QuietLap {
        change: u32,
    },
    PrimaryStart {
        change: u32,
    },
    PrimaryEnd {
        change: u32,
        /// A reshape has none.
        start_node: Option<Node>,
        /// The robot on the start node.
        robot: Option<RobotId>,
        sub_cycles: u32,
    },
    Swap {
        change: u32,
        node: Node,
        robot: Option<RobotId>,
        partner: Option<RobotId>,
        sub_cycles: u32,
    },
    Resolved {
        change: u32,
    },
    /// The person turned a robot to make the gesture.
    Turned {
        robot: RobotId,
        change: u32,
    },
    GestureRepeated {
        change: u32,
    },
    Disrupted {
        cause: String,
    },
    Recovered,
    Fault(FaultEvent),
    FaultEnd(FaultEvent),
    RadioChange,
    Violation {
        kind: ViolationKind,
        place: Point,
        message: String,
        robots: Vec<InvolvedRobot>,
    },

    // Reported by robots. These never affect the verdict.
    Sensed {
        robot: RobotId,
        change: u32,
        proposed_start_step: u32,
    },
    Heard {
        robot: RobotId,
        change: u32,
    },
    MemoryHop {
        robot: RobotId,
        change: u32,
        turned: bool,
    },
    ResumeCalled {
        robot: RobotId,
        change: u32,
        resume_step: u32,
    },
    GaveWay {
        robot: RobotId,
        change: u32,
    },
    Abandoned {
        robot: RobotId,
        change: u32,
    },
    Courier {
        robot: RobotId,
        change: u32,
    },
    MissedPassBack {
        robot: RobotId,
    },
    LowBattery {
        robot: RobotId,
    },
}

impl Event {
    pub fn violation(violation: &Violation) -> Self {
        let Violation {
            kind,
            place,
            message,
            robots,
            ..
        } = violation.clone();
        Self::Violation {
            kind,
            place,
            message,
            robots,
        }
    }

    pub fn noted(robot: RobotId, note: Note) -> Self {
        match note {
            Note::Sensed { change, start } => Self::Sensed {
                robot,
                change,
                proposed_start_step: start,
            },
            Note::Heard { change } => Self::Heard { robot, change },
            Note::MemoryHop { change, turned } => Self::MemoryHop {
                robot,
                change,
                turned,
            },
            Note::CalledResume { change, resume } => Self::ResumeCalled {
                robot,
                change,
                resume_step: resume,
            },
            Note::Swapped { change } => Self::GaveWay { robot, change },
            Note::Abandoned { change } => Self::Abandoned { robot, change },
            Note::Courier { change } => Self::Courier { robot, change },
            Note::MissedPassBack => Self::MissedPassBack { robot },
            Note::LowBattery => Self::LowBattery { robot },
        }
    }
}
