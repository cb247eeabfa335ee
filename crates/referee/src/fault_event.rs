//! A fault, as `events.jsonl` tells of it.

use sculpt_model::robot::RobotId;
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FaultEvent {
    pub kind: &'static str,
    pub robots: Vec<RobotId>,
}
