//! Judges and measures a run of the paper's swarm.

mod events;
mod metrics;
mod request;
mod rules;
mod steps;
mod violation;

pub use self::events::{Event, TimedEvent};
pub use self::metrics::{ChangeFigures, Figures, Metrics, StationFigures, StepRow};
pub use self::request::Request;
pub use self::rules::{LAPS_TO_RECOVER, Phase, Referee, StepVerdict};
pub use self::steps::{Step, StepTracker};
pub use self::violation::{InvolvedRobot, Violation, ViolationKind};
