//! What robots say to each other only when the station has bays.

use std::ops::Range;

use sculpt_grid::{Edit, Node};
use sculpt_model::robot::RobotId;
use serde::{Deserialize, Serialize};

use super::notice::{Notice, NoticeVersion};
use crate::primary_change::STEPS as PRIMARY_STEPS;

/// One change, with every pause that it causes fixed in advance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LogEntry {
    /// Changes are numbered from 1.
    pub(crate) change: u32,
    pub(crate) edit: Edit,
    /// The first step by which every robot in the shape has heard of it.
    pub(crate) announced: u32,
    /// Whether the robot that exits in that step takes the news past the parked robots.
    pub(crate) has_courier: bool,
    /// The first of the four primary steps.
    pub(crate) start: u32,
    /// The steps after those four in which the shape stands still.
    pub(crate) hold: u32,
}

impl LogEntry {
    /// When several robots sense one gesture, the earliest announcement wins. Robots that measure the
    /// radio may propose different holds for one announcement, and then the longest wins.
    pub(crate) fn version(self) -> NoticeVersion {
        NoticeVersion::new(self.change, false, self.announced, self.hold)
    }

    /// The entry as a robot in the shape acts on it.
    pub(crate) fn notice(self) -> Notice {
        Notice {
            change: self.change,
            difference: self.edit.into(),
            start: self.start,
            resume: Some(self.end()),
        }
    }

    /// The steps in which nobody enters the shape.
    pub(crate) fn entry_pause(self) -> Range<u32> {
        self.pause(matches!(self.edit, Edit::Remove(_)))
    }

    /// The steps in which nobody leaves it.
    pub(crate) fn exit_pause(self) -> Range<u32> {
        self.pause(matches!(self.edit, Edit::Add(_)))
    }

    fn pause(self, includes_primary: bool) -> Range<u32> {
        let skipped = if includes_primary { 0 } else { PRIMARY_STEPS };
        self.start.saturating_add(skipped)..self.end()
    }

    fn end(self) -> u32 {
        self.start
            .saturating_add(PRIMARY_STEPS)
            .saturating_add(self.hold)
    }
}

/// One entry, for the neighbours whose logs lack it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LogUpdate {
    pub(crate) from: RobotId,
    /// The version of the sender's whole log.
    pub(crate) version: NoticeVersion,
    pub(crate) entry: LogEntry,
    /// The version of the entry before this one.
    pub(crate) follows: NoticeVersion,
}

/// Where a robot outside the shape is when a tick begins, and where it means to go in it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PositionReport {
    pub(crate) tick: i64,
    pub(crate) node: Node,
    pub(crate) next: Node,
    pub(crate) is_station_bound: bool,
}
