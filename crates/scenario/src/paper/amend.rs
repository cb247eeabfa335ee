//! Changes to a scenario while it runs. They go through the same reader as a file's entries.

use std::ops::Range;

use miette::Diagnostic;
use sculpt_grid::{CellSet, Difference, Edit, Shape};
use serde_json::{Map, Value};

use super::scenario::{Gesture, Scenario};
use crate::source::Source;

/// The list to which an entry is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum List {
    Gesture,
    Fault,
    RadioChange,
}

impl Scenario {
    /// This scenario with one more entry, at `step`. The error is a message for the user.
    pub fn amended(
        &self,
        list: List,
        mut entry: Map<String, Value>,
        step: u32,
    ) -> Result<Self, String> {
        if entry.insert("step".to_owned(), step.into()).is_some() {
            return Err("leave `step` out: it happens as soon as it can".to_owned());
        }
        if entry.contains_key("become_file") {
            return Err("a live run reads no files: give the map itself, as `become`".to_owned());
        }
        if entry
            .get("trace")
            .and_then(Value::as_str)
            .is_some_and(|it| !it.contains('\n'))
        {
            return Err("a live run reads no files: give the trace's own text".to_owned());
        }
        let name = match list {
            List::Gesture => "gesture",
            List::Fault => "fault",
            List::RadioChange => "radio_change",
        };
        let entry = toml::Value::try_from(entry).map_err(|_| "a value is null, or too large")?;
        let addition = toml::Table::from_iter([(name.to_owned(), vec![entry].into())]);
        self.read_again(&format!("{}\n{addition}", self.to_toml()))
    }

    /// This scenario without some gestures, which were still to be made at `step`.
    pub fn without_gestures(&self, cancelled: Range<usize>, step: u32) -> Result<Self, String> {
        let mut rest = self.clone();
        let end = cancelled.end.min(rest.gestures.len());
        let start = cancelled.start.min(end);
        rest.gestures.drain(start..end);
        // Otherwise a second run would make the next one in the time that this run spent waiting.
        if let Some(next) = rest.gestures.get_mut(start) {
            next.step = next.step.max(Some(step));
        }
        self.read_again(&rest.to_toml())
    }

    /// This scenario with one gesture, at `step`, in place of all but the first `kept`. It leads to the
    /// same last shape, with `edits` made as well, in any order. None if the swarm cannot make that.
    pub fn with_one_target(&self, kept: usize, edits: &[Edit], step: u32) -> Option<Self> {
        if !self.takes_reshapes() {
            return None;
        }
        let (start, last) = (self.shape_after(kept), self.last_shape());
        let mut cells = CellSet::from_iter(last.cells());
        for &edit in edits {
            Difference::from(edit).apply_to(&mut cells);
        }
        let target = Shape::new(start.gate(), cells.iter()).ok()?;
        let mut merged = self.clone();
        merged.gestures.truncate(kept);
        merged
            .gestures
            .extend(start.difference_to(&target).map(|difference| Gesture {
                step: Some(step),
                ..Gesture::new(difference)
            }));
        self.read_again(&merged.to_toml()).ok()
    }

    fn read_again(&self, text: &str) -> Result<Self, String> {
        let source = Source::from_text(&self.name, text);
        // Its files may have been edited or moved since the run began.
        if let Some(method) = self.setup.swarm.method.custom() {
            let cache = source.files(false).cache;
            _ = cache.method(method.name.as_ref(), || Ok(method.files.to_vec()));
        }
        source.resolve(&[]).map_err(|error| {
            let help = error.help().map(|help| help.to_string());
            format!("{error}\n{}", help.unwrap_or_default())
        })
    }

    /// Drops what a run did not reach, so that running the scenario again ends at the same place.
    pub fn cut_to(&mut self, steps: u32, gestures: usize) {
        self.steps = Some(steps.max(1));
        self.gestures.truncate(gestures);
        self.faults.retain(|fault| fault.step <= steps);
        self.radio_changes.retain(|change| change.step <= steps);
    }
}
