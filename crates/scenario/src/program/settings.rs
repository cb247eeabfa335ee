//! The settings files of the two Coachbot simulators, which lie beside a program.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use sculpt_model::time::Span;
use serde_json::{Map, Value};

use super::keys::Draft;
use super::profile::{THIRTY_A_SECOND, walled};
use crate::cache::Cache;
use crate::error::Problem;
use crate::limits;
use crate::warnings::Warnings;
use crate::wording::abridged;

const CONFIG_KEYS: [&str; 8] = [
    "NUMBER_OF_ROBOTS",
    "COMM_RANGE",
    "PACKET_SUCCESS_PERC",
    "NUM_OF_MSGS",
    "MSG_SIZE",
    "WIDTH",
    "LENGTH",
    "SIM_TIME",
];
const ROBOTS: RangeInclusive<f64> = 1.0..=limits::PROGRAM_ROBOTS as f64;
const RANGE_M: RangeInclusive<f64> = 0.0..=f64::MAX;
const SIDE_M: RangeInclusive<f64> = 0.01..=2.0 * limits::FLOOR_M;
const SECONDS: RangeInclusive<f64> = 0.001..=86_400.0;

pub(super) struct Settings {
    pub path: PathBuf,
    values: Map<String, Value>,
}

impl Settings {
    pub(super) fn read(path: &Path, cache: &Cache) -> Result<Self, Problem> {
        let unreadable = |cause: &dyn ToString| {
            let help =
                "it must be a JSON object; with `program.profile = \"testbed\"` it is not read";
            Problem::new(
                format!("cannot read {}: {}", path.display(), cause.to_string()),
                help,
            )
        };
        let text = cache.text(path).map_err(|error| unreadable(&error))?;
        let values = serde_json::from_str(&text).map_err(|error| unreadable(&error))?;
        Ok(Self {
            path: path.to_owned(),
            values,
        })
    }

    /// A program may have JSON files of its own.
    pub(super) fn are_a_simulators(&self) -> bool {
        self.are_for_course() || CONFIG_KEYS.iter().any(|&key| self.values.contains_key(key))
    }

    /// Whether they are the older simulator's, which ran on Python 2.
    fn are_for_course(&self) -> bool {
        self.path.ends_with("coachswarm.conf") || self.values.contains_key("Swarm_Size")
    }

    /// If this is a batch file, the settings and the poses of each of its runs of `program`.
    pub(super) fn runs_of(&self, program: &str) -> Vec<[Option<&str>; 2]> {
        const MOST_RUNS: u64 = 1_000;
        let runs = self
            .values
            .get("NUM_RUNS")
            .and_then(Value::as_u64)
            .unwrap_or(0);
        let file = |run: u64, part: &str| {
            let own = self.values.get(&format!("{part}_{run}"));
            own.or(self.values.get(&format!("DEFAULT_{part}")))?
                .as_str()
        };
        let own = (1..=runs.min(MOST_RUNS)).filter(|&run| file(run, "USER") == Some(program));
        own.map(|run| [file(run, "CONFIG"), file(run, "INIT")])
            .collect()
    }

    pub(super) fn apply(&self, draft: &mut Draft, warnings: &mut Warnings) -> Result<(), Problem> {
        warnings.note(format!("the settings are from {}", self.path.display()));
        let (robots, range_m) = match self.are_for_course() {
            true => self.apply_course_config(draft)?,
            false => self.apply_config(draft, warnings)?,
        };
        draft.swarm.robots = robots.map(|count| count as u16);
        let everywhere = Draft::default().radio.range_m;
        draft.radio.range_m = range_m.map_or(draft.radio.range_m, |it| it.min(everywhere));
        Ok(())
    }

    /// Returns the number of robots and the radio's range.
    fn apply_config(
        &self,
        draft: &mut Draft,
        warnings: &mut Warnings,
    ) -> Result<(Option<f64>, Option<f64>), Problem> {
        let api = &mut draft.program.api;
        if let Some(share) = self.number("PACKET_SUCCESS_PERC", 0.0..=1.0)? {
            // Rounded, so that a share of 0.7 is the same run as a loss of 0.3.
            draft.radio.loss = ((1.0 - share) * 1e12).round() / 1e12;
        }
        if let Some(count) = self.number("NUM_OF_MSGS", 1.0..=1e6)? {
            api.buffer_messages = count as u32;
        }
        if let Some(bytes) = self.number("MSG_SIZE", 1.0..=u16::MAX.into())? {
            api.message_bytes = bytes as u16;
        }
        if let Some(seconds) = self.number("SIM_TIME", SECONDS)? {
            draft.duration = Span::from_secs_f64(seconds);
        }
        if let Some(seconds) = self.number("SIM_TIME_STEP", SECONDS)? {
            draft.pose.period = Span::from_secs_f64(seconds);
        }
        draft.swarm.body.is_solid = self.number("COLLISION_CHECK", 0.0..=1.0)? != Some(0.0);
        let side = |key| {
            Ok(self
                .number(key, SIDE_M)?
                .unwrap_or(2.0 * draft.floor.max_x_m))
        };
        draft.floor = walled(side("LENGTH")?, side("WIDTH")?);
        if self.values.contains_key("EXTRA") {
            warnings.push(format!(
                "`EXTRA` in {} is ignored: every robot is there from the start",
                self.path.display()
            ));
        }
        Ok((
            self.number("NUMBER_OF_ROBOTS", ROBOTS)?,
            self.number("COMM_RANGE", RANGE_M)?,
        ))
    }

    fn apply_course_config(
        &self,
        draft: &mut Draft,
    ) -> Result<(Option<f64>, Option<f64>), Problem> {
        let api = &mut draft.program.api;
        (api.message_bytes, api.buffer_messages, api.python2_division) = (64, 16, true);
        // Course programs wait for a message and a new pose to come together. If every robot got its
        // poses on one strict beat, they never would.
        (draft.pose.period, draft.pose.jitter) = (THIRTY_A_SECOND, THIRTY_A_SECOND);
        // The course's own examples set robots 0.11 m apart, which is the real robots' width.
        draft.swarm.body.diameter_m = Draft::default().swarm.body.diameter_m;
        let side = |key, usual| Ok(self.number(key, SIDE_M)?.unwrap_or(usual));
        draft.floor = walled(side("ARENA_LENGTH", 5.0)?, side("ARENA_WIDTH", 3.0)?);
        Ok((
            self.number("Swarm_Size", ROBOTS)?,
            self.number("Com_Range", RANGE_M)?,
        ))
    }

    fn number(&self, key: &str, range: RangeInclusive<f64>) -> Result<Option<f64>, Problem> {
        let Some(value) = self.values.get(key) else {
            return Ok(None);
        };
        let number = value.as_f64().filter(|number| range.contains(number));
        number.map(Some).ok_or_else(|| {
            let (path, value) = (self.path.display(), abridged(&value.to_string()));
            let help = match range.into_inner() {
                (least, f64::MAX) => format!("it must be a number, {least} or more"),
                (least, most) => format!("it must be a number from {least} to {most}"),
            };
            Problem::new(format!("`{key}` in {path} cannot be {value}"), help)
        })
    }
}
