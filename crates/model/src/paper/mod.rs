//! The paper's layer: robots that stand on a grid and move in steps.
//!
//! The rest of this crate knows only time, robots and frames. This module supplies the types that
//! turn its messages into those of one of the paper's swarms.

mod chassis;
pub mod custom;
mod floor;
mod floor_spec;
mod frame_kind;
mod method;
mod robot;
mod setup;
mod spec;
mod timing;

pub use self::chassis::Chassis;
pub use self::floor::{FloorOrder, FloorReport, MethodCall, Move, Record, RobotState};
pub use self::floor_spec::{BodySpec, Chargers, FloorSpec};
pub use self::frame_kind::{FRAGMENT_HEADER_BYTES, FrameKind, fragment_bytes};
pub use self::method::Method;
pub use self::robot::{
    Action, Belief, Colour, Gesture, Leds, Motion, MotionGrant, Note, RobotConfig, Role, Senses,
    TickDrive,
};
pub use self::setup::{BatterySpec, Setup};
pub use self::spec::{Protocol, Start, StationSpec, SwarmSpec, TICKS_PER_STEP, TimingOverrides};
pub use self::timing::{BEACON_BYTES, LAST_STEP, Senders, Timing};

pub type Wake = crate::robot::Wake<Senses>;
pub type Answer = crate::robot::Answer<Action>;
pub type Order = crate::control::Order<FloorOrder>;
pub type Advance = crate::control::Advance<FloorOrder>;
pub type Report = crate::control::Report<FloorReport>;
