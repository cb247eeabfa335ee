//! A program's run as its folder records it, whether or not it is over.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::SETUP;
use super::events::EventLog;
use super::poses::PoseIndex;
use super::summary::RecordedSummary;
use super::traffic::TrafficLog;
use crate::run_folder::growing_file::{damaged, read_json, read_summary};
use crate::status::Refusal;

/// `setup.json`: what is known before the run begins.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct RunSetup {
    pub name: String,
    pub seed: u64,
    pub profile: String,
    pub robots: usize,
    /// The ids of the poses file, by robot number.
    pub ids: Vec<i64>,
    pub duration_s: f64,
    pub diameter_m: f64,
    pub range_m: f64,
    pub floor: FloorSetup,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub(crate) struct FloorSetup {
    pub min_x_m: f64,
    pub max_x_m: f64,
    pub min_y_m: f64,
    pub max_y_m: f64,
    pub walls: bool,
}

impl RunSetup {
    fn check(&self) -> Result<(), &'static str> {
        let floor = self.floor;
        if self.robots == 0 || self.ids.len() != self.robots {
            Err("there should be one id for each robot, and at least one robot")
        } else if self.diameter_m <= 0.0 {
            Err("the robots have no size")
        } else if floor.min_x_m >= floor.max_x_m || floor.min_y_m >= floor.max_y_m {
            Err("the floor has no area")
        } else {
            Ok(())
        }
    }
}

pub(crate) struct Recording {
    pub folder: PathBuf,
    pub setup: RunSetup,
    pub poses: PoseIndex,
    pub events: EventLog,
    pub traffic: TrafficLog,
    /// None until the run is over.
    pub summary: Option<RecordedSummary>,
}

impl Recording {
    pub(crate) fn open(folder: &Path) -> Result<Self, Refusal> {
        let path = folder.join(SETUP);
        let setup: RunSetup = read_json(&path)?;
        setup.check().map_err(|cause| damaged(&path, cause))?;
        let mut recording = Self {
            folder: folder.to_owned(),
            poses: PoseIndex::new(folder, setup.robots),
            events: EventLog::new(folder),
            traffic: TrafficLog::new(folder),
            summary: None,
            setup,
        };
        recording.refresh()?;
        Ok(recording)
    }

    /// The summary, once the score can no longer change it.
    pub(crate) fn final_summary(&self) -> Option<&RecordedSummary> {
        self.summary.as_ref().filter(|it| !it.is_being_scored)
    }

    /// Reads what has been written since the last call.
    pub(crate) fn refresh(&mut self) -> Result<(), Refusal> {
        if self.final_summary().is_some() {
            return Ok(());
        }
        let summary = read_summary(&self.folder)?;
        self.poses.refresh(summary.is_some())?;
        self.events.refresh()?;
        self.traffic.refresh()?;
        self.summary = summary;
        Ok(())
    }

    /// The lower left and upper right corners of what is worth showing. That is the whole floor,
    /// unless the robots use only a small part of it.
    pub(crate) fn view(&self) -> [[f64; 2]; 2] {
        let floor = self.setup.floor;
        let (least, most) = (
            [floor.min_x_m, floor.min_y_m],
            [floor.max_x_m, floor.max_y_m],
        );
        let [mut low, mut high] = self.poses.extent().unwrap_or([least, most]);
        let size = |low: [f64; 2], high: [f64; 2]| (high[0] - low[0]).max(high[1] - low[1]);
        let mut margin = 3.0 * self.setup.diameter_m;
        if size(low, high) > size(least, most) / 3.0 {
            low = [0, 1].map(|axis| low[axis].min(least[axis]));
            high = [0, 1].map(|axis| high[axis].max(most[axis]));
            margin = self.setup.diameter_m.max(size(low, high) / 40.0);
        }
        [low.map(|it| it - margin), high.map(|it| it + margin)]
    }
}
