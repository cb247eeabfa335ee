//! What one of the paper's robots is told, what it senses and what it can do.

use std::fmt;
use std::sync::Arc;

use sculpt_grid::{Difference, Edit, Heading, Node, Point};
use serde::{Deserialize, Serialize};

use super::custom::CallRecord;
use super::spec::SwarmSpec;
use crate::robot::RobotId;
use crate::time::{LocalTime, Span};

/// All that a robot is told when it boots.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RobotConfig {
    pub id: RobotId,
    /// Where the robot was put down.
    pub node: Node,
    /// A seed of its own. From the run's seed, it could work out every other robot's clock.
    pub seed: u64,
    pub swarm: Arc<SwarmSpec>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Senses {
    pub position: Point,
    /// From 0 (flat) to 1 (full).
    pub battery: f32,
    pub gesture: Option<Gesture>,
    /// For a guarded robot, where the bodies near it are, relative to its own. The order does not
    /// reveal which robot is which.
    pub bodies: Vec<Point>,
}

/// What a robot has just sensed of the person.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Gesture {
    /// The person pointed at a box next to the robot, or showed the robot a whole shape.
    Shown(Difference),
    /// The robot's heading changed, though its wheels did not turn.
    Turned,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Action {
    /// Given once in each step.
    pub motion: Option<Motion>,
    pub tick_drive: Option<TickDrive>,
    pub grant: Option<MotionGrant>,
    pub leds: Leds,
    /// Swarm time less local time. It is only recorded.
    pub clock_correction: Span,
    /// These are only recorded.
    pub notes: Vec<Note>,
    pub method_calls: Vec<CallRecord>,
}

impl Action {
    /// Makes it the default again, but keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        (self.motion, self.tick_drive, self.grant) = (None, None, None);
        (self.leds, self.clock_correction) = Default::default();
        self.notes.clear();
        self.method_calls.clear();
    }
}

/// A command to the motors: turn to face `to`, and drive there when the clock reads `depart`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Motion {
    /// None to stand still for this step.
    pub to: Option<Node>,
    pub depart: LocalTime,
    pub belief: Belief,
}

/// With bays, a drive from one waypoint of the station to the next.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TickDrive {
    pub to: Node,
    pub depart: LocalTime,
    /// The step that the tick is in, by the robot's own count. It is only recorded.
    pub step: u32,
}

/// The paper's two colour schemes, side by side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Leds {
    /// What turning the robot would do: green adds a box, blue removes one and red does nothing.
    pub offer: Colour,
    /// Goes from green to blue, or back, with each change. It starts green if the shape has an even
    /// number of boxes, so changes of one box keep it so.
    pub parity: Colour,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Colour {
    #[default]
    Off,
    Red,
    Green,
    Blue,
}

impl Colour {
    pub fn of_offer(offer: Option<Edit>) -> Self {
        match offer {
            Some(Edit::Add(_)) => Self::Green,
            Some(Edit::Remove(_)) => Self::Blue,
            None => Self::Red,
        }
    }

    pub fn of_parity(boxes: u32) -> Self {
        if boxes.is_multiple_of(2) {
            Self::Green
        } else {
            Self::Blue
        }
    }
}

/// Lets a guarded robot's wheels turn for a short while, so that a late robot stops by itself.
/// The grant ends when either its time or its distance is used up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct MotionGrant {
    pub to: Node,
    /// Counted from the wake, on a timer in the motors.
    pub time: Span,
    /// Measured from where the robot was when it woke.
    pub edges: f64,
}

/// Where a robot thinks it is in the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Belief {
    /// The robot's own count of steps, from 1.
    pub step: u32,
    /// The number of the latest change that it has heard of, from 1.
    pub change: u32,
    pub role: Role,
    /// The edge that it holds for its node, whether or not it takes it in this step.
    pub heading: Option<Heading>,
    /// How many nodes it remembers visiting, if it steers by its memory.
    pub remembered: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Default,
    Holding,
    Filling,
    Draining,
    PassBack,
    ChangeRobot,
    Charging,
    /// It takes the news of a change past the parked robots.
    Courier,
    /// A custom method steers it.
    Steered,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Default => "default",
            Self::Holding => "holding",
            Self::Filling => "filling",
            Self::Draining => "draining",
            Self::PassBack => "pass-back",
            Self::ChangeRobot => "change robot",
            Self::Charging => "charging",
            Self::Courier => "courier",
            Self::Steered => "steered",
        })
    }
}

/// What a robot says of itself. Notes reach the event log and the metrics, never the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Note {
    /// It sensed a gesture, and proposed the step in which the change should start.
    Sensed { change: u32, start: u32 },
    /// It heard of a change by radio.
    Heard { change: u32 },
    /// It held the memory message. `turned` if that changed its heading.
    MemoryHop { change: u32, turned: bool },
    /// The memory message reached it at the exit, and it named the step in which to move again.
    CalledResume { change: u32, resume: u32 },
    /// It gave up its destination to the change robot.
    Swapped { change: u32 },
    /// No heading was passed back in time, so it went clockwise.
    MissedPassBack,
    /// It gave up the paper's way of making a change, and took the new shape as it stands.
    Abandoned { change: u32 },
    /// It left the shape as the courier.
    Courier { change: u32 },
    /// Its battery fell below a tenth.
    LowBattery,
}
