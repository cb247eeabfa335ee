//! An index of `poses.csv`, which may be too large to hold in memory.

use std::ops::Range;
use std::path::Path;

use super::POSES;
use super::row::numbers;
use crate::run_folder::growing_file::GrowingFile;
use crate::status::Refusal;
use sculpt_runner::program::POSES_HEADER;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose {
    pub x_m: f64,
    pub y_m: f64,
    pub theta_rad: f64,
    pub led: [i64; 3],
    /// A crashed robot has no more rows, so this is its last pose.
    pub is_crashed: bool,
}

impl Pose {
    /// The LED as a screen's colour, or None if it is off. The page has the same rule.
    pub(crate) fn colour(&self) -> Option<String> {
        // The root is roughly a screen's gamma, and keeps a dim LED visible.
        let level = |it: i64| (255.0 * (it.clamp(0, 100) as f64 / 100.0).sqrt()).round() as u8;
        let levels = self.led.map(level);
        (levels != [0; 3] && !self.is_crashed).then(|| format!("#{}", hex::encode(levels)))
    }
}

/// Every robot's pose at one time, by robot number.
pub(crate) struct Snapshot {
    pub time_s: f64,
    pub poses: Vec<Option<Pose>>,
}

/// The rows of one time.
struct Group {
    time_s: f64,
    place: Range<u64>,
    rows: usize,
}

pub(crate) struct PoseIndex {
    file: GrowingFile,
    groups: Vec<Group>,
    /// Each robot's newest row, and its time.
    newest: Vec<Option<(f64, Pose)>>,
    /// The least and the greatest x and y that a robot has reached.
    extent: Option<[[f64; 2]; 2]>,
    is_finished: bool,
}

impl PoseIndex {
    pub(super) fn new(folder: &Path, robots: usize) -> Self {
        Self {
            file: GrowingFile::new(folder.join(POSES), Some(POSES_HEADER)),
            groups: Vec::new(),
            newest: vec![None; robots],
            extent: None,
            is_finished: false,
        }
    }

    pub(super) fn refresh(&mut self, is_finished: bool) -> Result<(), Refusal> {
        self.is_finished = is_finished;
        self.file.read_new(|line| {
            let (row, place) = (parse(line.text, self.newest.len()), line.place.clone());
            let (time_s, robot, pose) = row.map_err(|cause| line.error(cause))?;
            if self.newest[robot].is_some_and(|(newest_s, _)| newest_s == time_s) {
                // A run that ends on the beat may record its last moment twice.
                return Ok(());
            }
            match self.groups.last_mut() {
                Some(group) if time_s < group.time_s => return Err(line.error("time goes back")),
                Some(group) if time_s == group.time_s => {
                    (group.place.end, group.rows) = (place.end, group.rows + 1);
                }
                _ => self.groups.push(Group {
                    time_s,
                    place,
                    rows: 1,
                }),
            }
            self.newest[robot] = Some((time_s, pose));
            let (x, y) = (pose.x_m, pose.y_m);
            let [low, high] = self.extent.unwrap_or([[x, y]; 2]);
            self.extent = Some([
                [low[0].min(x), low[1].min(y)],
                [high[0].max(x), high[1].max(y)],
            ]);
            Ok(())
        })
    }

    /// The time of the last snapshot, if there is one yet.
    pub(crate) fn end_s(&self) -> Option<f64> {
        self.whole_groups().last().map(|group| group.time_s)
    }

    pub(super) fn extent(&self) -> Option<[[f64; 2]; 2]> {
        self.extent
    }

    /// Evenly spaced snapshots, from the last at or before `from_s` to the first at or after `to_s`.
    /// Beside those two, there are at most `most`.
    pub(crate) fn sample(
        &self,
        from_s: f64,
        to_s: f64,
        most: usize,
    ) -> Result<Vec<Snapshot>, Refusal> {
        let groups = self.whole_groups();
        let Some(end) = groups.len().checked_sub(1) else {
            return Ok(Vec::new());
        };
        let first = groups
            .partition_point(|it| it.time_s <= from_s)
            .saturating_sub(1);
        let last = groups
            .partition_point(|it| it.time_s < to_s)
            .clamp(first, end);
        // Overlapping requests then pick the same snapshots, so a trail does not shimmer.
        let stride = (last - first).div_ceil(most.max(1)).next_power_of_two();
        (first..=last)
            .filter(|&it| it == first || it == last || it.is_multiple_of(stride))
            .map(|it| self.read(&groups[it]))
            .collect()
    }

    /// Leaves out a last group that may be partly written.
    fn whole_groups(&self) -> &[Group] {
        let Some((last, earlier)) = self.groups.split_last() else {
            return &[];
        };
        let expected = earlier.last().map_or(self.newest.len(), |group| group.rows);
        if self.is_finished || last.rows >= expected {
            &self.groups
        } else {
            earlier
        }
    }

    fn read(&self, group: &Group) -> Result<Snapshot, Refusal> {
        let mut poses = Vec::from_iter(self.newest.iter().map(|newest| {
            let (_, pose) = newest.filter(|&(time_s, _)| time_s < group.time_s)?;
            Some(Pose {
                is_crashed: true,
                ..pose
            })
        }));
        for line in self.file.read_again(&group.place)?.lines() {
            let row = parse(line.trim_ascii_end(), poses.len());
            let (_, robot, pose) = row.map_err(|cause| self.file.damaged(cause))?;
            poses[robot] = Some(pose);
        }
        Ok(Snapshot {
            time_s: group.time_s,
            poses,
        })
    }
}

fn parse(line: &str, robots: usize) -> Result<(f64, usize, Pose), String> {
    let [time_s, robot, x_m, y_m, theta_rad, red, green, blue] = numbers(line)?;
    if robot.fract() != 0.0 || !(0.0..robots as f64).contains(&robot) {
        return Err(format!("the run has no robot {robot}"));
    }
    let led = [red, green, blue].map(|level| level as i64);
    Ok((
        time_s,
        robot as usize,
        Pose {
            x_m,
            y_m,
            theta_rad,
            led,
            is_crashed: false,
        },
    ))
}
