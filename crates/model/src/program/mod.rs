//! The layer of users' programs: robots with two wheels on an open floor, which know no steps.

mod floor;
mod robot;
mod spec;

pub use self::floor::{BodyTotals, Ending, FloorOrder, FloorReport, Happening, Record, Sample};
pub use self::robot::{BINARY, Command, PoseFix, RobotConfig, Senses, TEXT};
pub use self::spec::{
    ApiSpec, BodySpec, Code, File, FloorSpec, Input, PHYSICS_STEP, Placement, Pose, PoseSpec,
    Profile, Setup, SwarmSpec,
};

pub type Wake = crate::robot::Wake<Senses>;
pub type Answer = crate::robot::Answer<Option<Command>>;
pub type Order = crate::control::Order<FloorOrder>;
pub type Advance = crate::control::Advance<FloorOrder>;
pub type Report = crate::control::Report<FloorReport>;
