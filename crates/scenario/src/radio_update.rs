//! What a radio change does, apart from when: its links, its settings and its trace.

use std::collections::BTreeSet;

use sculpt_model::links::{Links, RadioKeys, RadioPatch, RadioUpdate};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::Span;

use crate::cache::Files;
use crate::document::Value;
use crate::error::Problem;
use crate::fault::check_robots_exist;
use crate::kinds::{ColumnNames, Optional, Robots, Text};
use crate::radio_trace::{self, Trace};
use crate::section::{Key, Section};
use crate::warnings::Warnings;
use crate::{files, limits, radio};

/// The settings of a sender, which cannot differ from one receiver to the next.
const OF_A_SENDER: [&str; 3] = ["bit_rate", "queue_frames", "carrier_sense"];
/// The settings of the whole swarm.
const OF_THE_CHANNEL: [&str; 6] = [
    "shared_channel",
    "max_frame_bytes",
    "noise_floor_dbm",
    "sensitivity_dbm",
    "capture_db",
    "spreading_factor",
];

/// A trace that starts later than this has probably been given times of day.
const LATE_START: Span = Span::from_secs(10);

/// An update, and what it was read from.
#[derive(Clone, Debug, PartialEq)]
pub struct Update {
    /// Its patch's values are a whole radio: the one that all links share by then, with the patch.
    pub order: RadioUpdate,
    /// The CSV that its trace came from.
    pub trace_text: Option<String>,
    pub trace_columns: Option<String>,
}

impl Update {
    pub fn radio(&self) -> &RadioSpec {
        &self.order.patch.values
    }

    pub fn is_for_all_links(&self) -> bool {
        self.order.links == Links::default()
    }

    pub(crate) fn draft(&self) -> UpdateDraft {
        UpdateDraft {
            links: self.order.links.clone(),
            trace: TraceDraft {
                file_or_text: self.trace_text.clone(),
                columns: self.trace_columns.clone(),
            },
            settings: PatchDraft(self.order.patch),
        }
    }
}

impl From<RadioSpec> for Update {
    fn from(radio: RadioSpec) -> Self {
        Self {
            order: radio.into(),
            trace_text: None,
            trace_columns: None,
        }
    }
}

/// Radio keys of which only those that are written count.
#[derive(Clone, Copy)]
pub(crate) struct PatchDraft(pub RadioPatch);

impl Default for PatchDraft {
    fn default() -> Self {
        Self(RadioPatch {
            keys: RadioKeys::ALL,
            values: RadioSpec::default(),
        })
    }
}

impl PatchDraft {
    /// `base`, with the keys that are written in `table`.
    pub(crate) fn over(&self, base: RadioSpec, document: &Value, table: &str) -> RadioPatch {
        let keys = radio::written_keys(document, table);
        let values = RadioPatch { keys, ..self.0 }.applied_to(base);
        RadioPatch {
            keys,
            values: values.with_derived_figures(),
        }
    }

    /// The keys in which `values` differ from `base`.
    pub(crate) fn difference(values: RadioSpec, base: RadioSpec) -> Self {
        let differs = |name: &str| {
            let keys = RadioKeys::matching(|key| key == name);
            RadioPatch { keys, values }.applied_to(base) != base
        };
        Self(RadioPatch {
            keys: RadioKeys::matching(differs),
            values,
        })
    }
}

impl Section for PatchDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let mut keys = self.0.values.keys();
        keys.retain(|key| self.0.keys.has(key.name));
        keys
    }
}

#[derive(Clone, Default)]
pub(crate) struct UpdateDraft {
    links: Links,
    trace: TraceDraft,
    settings: PatchDraft,
}

impl UpdateDraft {
    /// All the keys of a radio change, given those that say when it applies.
    pub(crate) fn keys<'a>(&'a mut self, mut keys: Vec<Key<'a>>) -> Vec<Key<'a>> {
        let Links { from, to, robots } = &mut self.links;
        keys.extend([
            Key::new("from", from, Optional(Robots)).doc("Only frames from these robots."),
            Key::new("to", to, Optional(Robots)).doc("Only frames to these robots."),
            Key::new("robots", robots, Optional(Robots))
                .doc("Only frames from or to these robots."),
        ]);
        keys.extend(self.trace.keys());
        keys.extend(self.settings.keys());
        keys
    }

    /// Whether it makes sense from boot, where a plain change would only repeat `[radio]`.
    pub(crate) fn may_start_at_boot(&self) -> bool {
        self.links != Links::default() || self.trace.file_or_text.is_some()
    }
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct TraceDraft {
    file_or_text: Option<String>,
    columns: Option<String>,
}

impl TraceDraft {
    /// The change that follows this trace, if there is one.
    pub(crate) fn as_update(&self) -> Option<UpdateDraft> {
        (*self != Self::default()).then(|| UpdateDraft {
            trace: self.clone(),
            ..UpdateDraft::default()
        })
    }
}

impl Section for TraceDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        vec![
            Key::new("trace", &mut self.file_or_text, Optional(Text))
                .doc("A CSV file of loss, latency and rate against time, or its text."),
            Key::new("trace_columns", &mut self.columns, Optional(ColumnNames))
                .doc("Names for the trace's columns, in place of its own."),
        ]
    }
}

/// `[radio]`, which may follow a trace from boot.
pub(crate) fn radio_table<'a>(radio: &'a mut RadioSpec, trace: &'a mut TraceDraft) -> Key<'a> {
    let mut keys = radio.keys();
    keys.extend(trace.keys());
    Key::group("radio", keys).doc("What happens to frames.")
}

/// What the updates of one scenario are read against.
pub(crate) struct UpdateReader<'a> {
    pub document: &'a Value,
    pub files: &'a Files<'a>,
    pub radio: RadioSpec,
    pub robots: u16,
    /// The length of the run, if that is known.
    pub duration: Option<Span>,
    pub warnings: &'a mut Warnings,
}

impl UpdateReader<'_> {
    /// Each entry comes with when it applies, and the name of its table. Returns them in order of time.
    pub(crate) fn read<When: Ord + Copy>(
        mut self,
        mut entries: Vec<(When, String, UpdateDraft)>,
    ) -> Result<Vec<(When, Update)>, Problem> {
        entries.sort_by_key(|&(when, ..)| when);
        let mut updates = Vec::new();
        let (mut bytes, mut rows) = (0, 0);
        for (when, table, draft) in entries {
            let update = self.read_one(&table, draft)?;
            bytes += update.trace_text.as_ref().map_or(0, String::len) as u64;
            rows += update.order.patches().count() - 1;
            let (most_megabytes, most_rows) = (limits::TRACE_MEGABYTES, limits::TRACE_ROWS);
            if bytes > most_megabytes << 20 || rows > most_rows {
                let message =
                    format!("the traces are over {most_megabytes} MB, or {most_rows} rows");
                return Err(Problem::new(message, "keep fewer rows or columns")
                    .at_key(format!("{table}.trace")));
            }
            updates.push((when, update));
        }
        // While all links are alike, a change may as well restate the whole radio.
        if updates.iter().all(|(_, update)| update.order.is_uniform()) {
            updates
                .iter_mut()
                .for_each(|(_, update)| update.order.patch.keys = RadioKeys::ALL);
        }
        Ok(updates)
    }

    fn read_one(&mut self, table: &str, draft: UpdateDraft) -> Result<Update, Problem> {
        let UpdateDraft {
            links,
            trace,
            settings,
        } = draft;
        let mut patch = RadioPatch {
            keys: RadioKeys::default(),
            values: self.radio,
        };
        if table != "radio" {
            patch = settings.over(self.radio, self.document, table);
        }
        radio::check(table, &patch)?;
        for (key, robots) in [
            ("from", &links.from),
            ("to", &links.to),
            ("robots", &links.robots),
        ] {
            check_robots_exist(
                &format!("{table}.{key}"),
                robots.as_deref().unwrap_or_default(),
                self.robots,
            )?;
        }
        let (trace_text, measured) = self.read_trace(&trace).map_err(|it| {
            it.at_keys(["trace", "trace_columns"].map(|key| format!("{table}.{key}")))
        })?;
        let update = Update {
            order: RadioUpdate {
                links,
                patch,
                trace: measured.common,
                link_traces: measured.links,
            },
            trace_text,
            trace_columns: trace.columns,
        };
        if self.radio.preset.is_some() {
            let keys = update.order.patches().map(|patch| patch.keys);
            let keys = keys.fold(RadioKeys::default(), RadioKeys::with);
            radio::check_keys(table, keys, self.radio.preset)?;
        }
        match update.is_for_all_links() {
            true => self.radio = patch.values,
            false => self.check_scope(table, &update.order)?,
        }
        Ok(update)
    }

    fn read_trace(&mut self, draft: &TraceDraft) -> Result<(Option<String>, Trace), Problem> {
        let unreadable = |name: &str, cause: String| {
            Problem::new(format!("cannot read {name}: {cause}"), radio_trace::HELP)
        };
        let (name, text) = match &draft.file_or_text {
            None if draft.columns.is_none() => return Ok(Default::default()),
            None => {
                return Err(Problem::new(
                    "there is `trace_columns`, but no `trace`",
                    "name a file in `trace`",
                ));
            }
            Some(text) if text.contains('\n') => ("the trace".to_owned(), text.clone()),
            Some(file) => {
                let path = files::locate(self.files.folder, file.trim());
                let name = path.display().to_string();
                let text = self.files.cache.trace_text(&path);
                let text = text.map_err(|error| unreadable(&name, error.to_string()))?;
                (name, text.trim_end().to_owned() + "\n")
            }
        };
        let mut trace = match self.files.cache.trace(&text, draft.columns.as_deref()) {
            Ok(trace) => trace,
            Err(cause) if self.files.is_stored => {
                self.warnings.push(format!("{name} is left out: {cause}"));
                Trace::default()
            }
            Err(cause) => return Err(unreadable(&name, cause)),
        };
        self.check_fit(&mut trace);
        self.warnings.add_about(&name, &trace.said);
        Ok((Some(text), trace))
    }

    /// Warns of a trace that the run may not reach, or that is of another number of robots.
    fn check_fit(
        &self,
        Trace {
            links, start, said, ..
        }: &mut Trace,
    ) {
        if *start > LATE_START || self.duration.is_some_and(|duration| *start >= duration) {
            said.push(format!(
                "it has no effect until its first row, at {} s. To start \
                 it at once, count its times from 0",
                start.as_secs_f64()
            ));
        }
        let (Some(last), robots) = (links.keys().flatten().max(), self.robots) else {
            return;
        };
        let named = BTreeSet::from_iter(links.keys().flatten());
        if last.0 >= robots {
            said.push(format!(
                "it names robots up to {last}, and those from {robots} are not in the swarm"
            ));
        }
        if let Some(missing) = (0..robots).find(|&robot| !named.contains(&RobotId(robot))) {
            said.push(format!(
                "it has no rows for some of the {robots} robots, such as robot {missing}"
            ));
        }
    }

    fn check_scope(&mut self, table: &str, update: &RadioUpdate) -> Result<(), Problem> {
        let is_set = |key: &&str| update.patches().any(|patch| patch.keys.has(key));
        let refuse = |key: &str, why: &str, help: &str| {
            let keys = [format!("{table}.{key}"), format!("{table}.trace")];
            Err(Problem::new(format!("`{key}` {why}"), help).at_keys(keys))
        };
        if let Some(key) = OF_THE_CHANNEL.into_iter().find(is_set) {
            return refuse(
                key,
                "is the same for every robot",
                "give it in a change that names no robots",
            );
        }
        if let Some(key) = OF_A_SENDER
            .into_iter()
            .find(is_set)
            .filter(|_| update.links.to.is_some())
        {
            return refuse(
                key,
                "is the same for all of a sender's links",
                "give it in a change with no `to`",
            );
        }
        let Links { from, to, robots } = &update.links;
        let all = || (0..self.robots).map(RobotId);
        let senders = from.clone().unwrap_or_else(|| all().collect());
        let receivers = to.clone().unwrap_or_else(|| all().collect());
        let ends = robots.as_deref().unwrap_or(&senders);
        let has_link = ends.iter().any(|&end| {
            receivers
                .iter()
                .any(|&other| other != end && update.links.contains(end, other))
                || senders
                    .iter()
                    .any(|&other| other != end && update.links.contains(other, end))
        });
        if !has_link {
            self.warnings.push(format!(
                "`{table}` does nothing, because no link fits all of `from`, `to` and `robots`"
            ));
        }
        Ok(())
    }
}
