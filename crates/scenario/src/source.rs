//! A scenario's text, and the tracing of problems back to it.

use std::ops::Range;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::cache::{Cache, Files};
use crate::document::Value;
use crate::error::{Location, Origin, Problem, ScenarioError};
use crate::overrides::Override;
use crate::{encoding, wording};

/// A scenario's text, read once and resolved any number of times.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub(crate) name: String,
    /// The scenario's name in messages: its path, if it has one.
    label: String,
    pub(crate) text: String,
    /// Whether the user named only a shape file or a program, for which `text` was made up.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_made_up: bool,
    #[serde(skip)]
    cache: Cache,
}

impl Source {
    /// The scenario that sets only `key`, to the name of a file.
    pub(crate) fn naming(key: &str, path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // The name must stay exactly as it is, so the text is not normalised.
        let text = format!("{key} = {}\n", toml::Value::from(name.as_ref()));
        Self {
            text,
            is_made_up: true,
            ..Self::of_file(path, "")
        }
    }

    pub(crate) fn of_file(path: &Path, text: &str) -> Self {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let label = path.display().to_string();
        Self {
            label,
            ..Self::from_text(&name, text)
        }
    }

    pub fn from_text(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            label: name.to_owned(),
            text: encoding::normalise(text),
            is_made_up: false,
            cache: Cache::default(),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The command-line argument that opens this scenario again.
    pub fn for_shell(&self) -> String {
        wording::shell_word(&self.label)
    }

    pub(crate) fn files(&self, is_stored: bool) -> Files<'_> {
        Files {
            folder: Path::new(&self.label).parent().unwrap_or(Path::new("")),
            cache: &self.cache,
            shrink_to_fit: self.is_made_up,
            is_stored,
        }
    }

    pub(crate) fn read<T>(
        &self,
        overrides: &[Override],
        resolve: impl FnOnce(&Value) -> Result<T, Problem>,
    ) -> Result<T, ScenarioError> {
        let mut document = Value::parse_file(&self.text).map_err(|p| self.trace(p, None))?;
        overrides
            .iter()
            .try_for_each(|change| change.apply(&mut document))
            .and_then(|()| resolve(&document))
            .map_err(|problem| self.trace(problem, Some(&document)))
    }

    fn trace(&self, problem: Problem, document: Option<&Value>) -> ScenarioError {
        let Problem {
            message,
            help,
            location,
        } = problem;
        match self.origin(location, document) {
            Some(Origin::File(_)) if self.is_made_up => {
                let how = if help.contains("`shape.") {
                    "\ngive a key as in `--set shape.width=20`"
                } else {
                    ""
                };
                ScenarioError::new(format!("{}: {message}", self.label), help + how)
            }
            Some(Origin::File(span)) => {
                ScenarioError::new(message, help).pointing_at(&self.label, &self.text, span)
            }
            Some(Origin::Override(argument)) => ScenarioError::new(message, help).pointing_at(
                "argument",
                &argument,
                0..argument.len(),
            ),
            None => ScenarioError::new(format!("{}: {message}", self.label), help),
        }
    }

    fn origin(&self, location: Location, document: Option<&Value>) -> Option<Origin> {
        let origin_of = |key: &str| Some(document?.get(key)?.origin.clone());
        match location {
            Location::Origin(origin) => Some(origin),
            // Prefer an override, since the file probably worked until it was overridden.
            Location::Keys(keys) => keys
                .iter()
                .filter_map(|key| origin_of(key))
                .min_by_key(|origin| matches!(origin, Origin::File(_))),
            Location::Character(key, index) => {
                let mut origin = origin_of(key)?;
                if let Origin::File(span) = &mut origin
                    && let Some(within) = locate(self.text.get(span.clone())?, index)
                {
                    *span = span.start + within.start..span.start + within.end;
                }
                Some(origin)
            }
        }
    }
}

/// The bytes of the `index`th character within the TOML `key = "..."`.
/// None if the entry has escapes, which shift the characters.
fn locate(entry: &str, index: usize) -> Option<Range<usize>> {
    let (_, quoted) = entry.split_once('=').filter(|_| !entry.contains('\\'))?;
    let text = quoted.trim_start().trim_start_matches(['"', '\'']);
    let mut chars = text.char_indices().filter(|(_, c)| !c.is_whitespace());
    let (offset, symbol) = chars.nth(index)?;
    let start = entry.len() - text.len() + offset;
    Some(start..start + symbol.len_utf8())
}
