//! Bad input: what is wrong, where, and how to fix it.

use std::ops::Range;
use std::sync::Arc;

use miette::{Diagnostic, NamedSource, SourceSpan};

/// Where a value was written.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    /// These bytes of the file.
    File(Range<usize>),
    /// This `KEY=VALUE` argument.
    Override(String),
}

/// Something wrong with a scenario, before it has been traced to the text.
#[derive(Debug)]
pub(crate) struct Problem {
    pub message: String,
    pub help: String,
    pub location: Location,
}

/// What the error message for a problem should point at.
#[derive(Debug)]
pub(crate) enum Location {
    Origin(Origin),
    /// Dotted keys that may have caused the problem, the likeliest first. Some may not be set.
    Keys(Vec<String>),
    /// A key, and the index of a character in its text, not counting white space.
    Character(&'static str, usize),
}

impl Problem {
    pub(crate) fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: help.into(),
            location: Location::Keys(Vec::new()),
        }
    }

    pub(crate) fn missing(entry: &str, key: &str, help: &str) -> Self {
        Self::new(format!("`{entry}.{key}` is missing"), help).at_key(entry)
    }

    pub(crate) fn with_location(self, location: Location) -> Self {
        Self { location, ..self }
    }

    pub(crate) fn at(self, origin: &Origin) -> Self {
        self.with_location(Location::Origin(origin.clone()))
    }

    /// For a problem with a shape that is described in `table`, and not in `[shape]`.
    pub(crate) fn about(mut self, table: &str) -> Self {
        for key in ["root", "width"] {
            for text in [&mut self.message, &mut self.help] {
                *text = text.replace(&format!("shape.{key}"), &format!("{table}.{key}"));
            }
        }
        self
    }

    pub(crate) fn at_key(self, key: impl Into<String>) -> Self {
        self.at_keys([key])
    }

    pub(crate) fn at_keys(self, keys: impl IntoIterator<Item: Into<String>>) -> Self {
        self.with_location(Location::Keys(keys.into_iter().map(Into::into).collect()))
    }
}

/// Why a scenario was refused, with the line or the argument at fault.
#[derive(Debug, Diagnostic, thiserror::Error)]
#[error("{message}")]
pub struct ScenarioError {
    message: String,
    #[help]
    help: String,
    #[source_code]
    text: Option<Arc<NamedSource<String>>>,
    #[label]
    span: Option<SourceSpan>,
}

impl ScenarioError {
    pub(crate) fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: help.into(),
            text: None,
            span: None,
        }
    }

    /// Underlines the first line of `span`, or only names that line if it is too long to show.
    pub(crate) fn pointing_at(mut self, name: &str, text: &str, span: Range<usize>) -> Self {
        const LONGEST_LINE: usize = 500;
        let start = text.floor_char_boundary(span.start.min(text.trim_end().len()));
        let lines_before = text[..start].matches('\n').count();
        let mut shown = text.lines().skip(lines_before.saturating_sub(1)).take(3);
        if shown.any(|line| line.len() > LONGEST_LINE) {
            self.message = format!("{name}:{}: {}", lines_before + 1, self.message);
            return self;
        }
        let rest_of_line = text[start..].lines().next().unwrap_or_default();
        let length = rest_of_line.floor_char_boundary(span.len());
        self.span = Some((start, length).into());
        self.text = Some(Arc::new(NamedSource::new(name, text.to_owned())));
        self
    }
}
