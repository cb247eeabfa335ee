//! The settings of a swarm that runs a user's program.

use std::ffi::OsString;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::params::Params;
use crate::spec::{AlarmKind, ClockSpec, RadioSpec, WorldSpec};
use crate::time::Span;
use crate::wall::Wall;

/// Bodies move in exact arcs, and are checked for contact this often.
pub const PHYSICS_STEP: Span = Span::from_millis(10);

/// Everything that the world, its floor and its robots are built from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub swarm: SwarmSpec,
    /// In order of robot.
    pub placements: Vec<Placement>,
    pub code: Arc<Code>,
}

impl Setup {
    /// How late the host may wake a robot on the wall clock: half of the testbed's motor timeout.
    pub const TOLERATED_LATENESS: Span = Span::from_millis(500);

    pub fn world(&self) -> WorldSpec {
        WorldSpec {
            seed: self.swarm.seed,
            robots: self.placements.len() as u16,
            radio: self.swarm.radio,
            walls: self.swarm.walls.clone(),
            clock: self.swarm.clock,
            // A sleep lasts as long as was asked, whatever the clock does meanwhile.
            alarm: AlarmKind::Countdown,
        }
    }
}

/// The settings that do not depend on the program's files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SwarmSpec {
    pub seed: u64,
    pub api: ApiSpec,
    pub body: BodySpec,
    pub pose: PoseSpec,
    pub floor: FloorSpec,
    pub radio: RadioSpec,
    /// In metres.
    pub walls: Vec<Wall>,
    pub clock: ClockSpec,
    pub params: Params,
}

/// Which Coachbots a program was written for. A profile chooses the API, and every default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Profile {
    #[default]
    Testbed,
    Simulator,
}

impl Profile {
    pub fn name(self) -> &'static str {
        match self {
            Self::Testbed => "testbed",
            Self::Simulator => "simulator",
        }
    }
}

/// How a program's calls behave.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ApiSpec {
    pub profile: Profile,
    /// The time that every call takes, so that a busy loop moves the clock on.
    pub call_time: Span,
    /// The length of a `delay()` with no argument.
    pub bare_delay: Span,
    /// A longer message is cut.
    pub message_bytes: u16,
    /// Whether a shorter one is filled up with zeros.
    pub pads_messages: bool,
    /// A robot keeps this many unread messages, and drops older ones.
    pub buffer_messages: u32,
    /// Whether `/` drops the remainder of two whole numbers, even on Python 3.
    pub python2_division: bool,
    /// The host's time after which a program that has made no call is stopped.
    pub stall_limit: Span,
    /// Whether such a program counts as idle, and not as failed.
    pub may_idle: bool,
}

/// A disc with two wheels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BodySpec {
    pub diameter_m: f64,
    pub wheelbase_m: f64,
    /// A wheel's speed for each unit that the program asks for.
    pub unit_speed_mps: f64,
    /// Larger commands are clamped to this many units.
    pub most_units: f64,
    /// The motors stop this long after the last command. Zero means never.
    pub motor_timeout: Span,
    /// Each robot draws its speed uniformly, plus or minus this share.
    pub speed_spread: f64,
    /// Each robot draws (right - left) / (right + left) of its wheels' speeds uniformly, plus or minus this.
    pub wheel_imbalance: f64,
    /// Each robot's program starts after a delay that is drawn uniformly, from zero to this.
    pub start_spread: Span,
    /// Whether bodies block each other.
    pub is_solid: bool,
}

/// How robots learn their poses, and how the run records the true ones.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PoseSpec {
    pub period: Span,
    /// Each pose reaches its robot up to this long after it was measured. At most the period.
    pub jitter: Span,
    /// The standard deviations of the error in each coordinate, and in the heading.
    pub noise_m: f64,
    pub noise_rad: f64,
    pub record_period: Span,
    /// Whether `get_pose` repeats the last pose when there is no new one.
    pub always_ready: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FloorSpec {
    pub min_x_m: f64,
    pub max_x_m: f64,
    pub min_y_m: f64,
    pub max_y_m: f64,
    /// Without walls, a robot whose centre leaves the floor fails the run.
    pub walls: bool,
}

impl FloorSpec {
    pub fn contains(&self, pose: Pose) -> bool {
        (self.min_x_m..=self.max_x_m).contains(&pose.x)
            && (self.min_y_m..=self.max_y_m).contains(&pose.y)
    }
}

/// In metres, and radians anticlockwise from the x axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Pose {
    pub x: f64,
    pub y: f64,
    pub theta: f64,
}

impl Pose {
    pub fn distance_squared(self, other: Self) -> f64 {
        let (dx, dy) = (self.x - other.x, self.y - other.y);
        dx * dx + dy * dy
    }
}

/// A row of the poses file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    /// What the program is told. Several robots may share one.
    pub id: i64,
    pub pose: Pose,
}

/// What each robot runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Code {
    /// The robots share the orchestrator's files. Each works in a numbered folder within `folder`.
    Local {
        command: Vec<OsString>,
        /// Whether the command is the Python shim's, and so can be forked.
        is_python: bool,
        folder: OsString,
        inputs: Vec<Input>,
    },
    /// A Python program for robots elsewhere. The first file defines `usr`, and the inputs are among the rest.
    RemotePython {
        python: String,
        files: Vec<File>,
        inputs: Vec<Input>,
    },
    /// A command that robots elsewhere have already.
    RemoteCommand(Vec<String>),
}

/// A file that a program finds in its working folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    pub source: OsString,
    /// Within the working folder.
    pub name: OsString,
}

/// A file, by its path within some folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct File {
    pub path: String,
    pub bytes: Vec<u8>,
}
