//! A scenario as a tree of untyped values, each of which knows where it was written.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Origin, Problem};
use crate::wording;

#[derive(Debug)]
pub(crate) struct Value {
    pub data: Data,
    pub origin: Origin,
}

#[derive(Debug)]
pub(crate) enum Data {
    /// A value with no quotes. Its key decides its type.
    Scalar(String),
    /// Only a param tells this from a scalar. To any other key, `38` and `"38"` are alike.
    Quoted(String),
    List(Vec<Value>),
    /// In the order written.
    Table(Vec<(String, Value)>),
}

impl Data {
    /// None for a list or a table.
    pub(crate) fn text(&self) -> Option<&str> {
        match self {
            Self::Scalar(text) | Self::Quoted(text) => Some(text),
            Self::List(_) | Self::Table(_) => None,
        }
    }
}

impl Value {
    pub(crate) fn parse_file(text: &str) -> Result<Self, Problem> {
        let table = DeTable::parse(text).map_err(|error| syntax_problem(text, &error))?;
        let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        Ok(Self::from_toml(root.get_ref(), root.span(), &Origin::File))
    }

    pub(crate) fn from_toml(
        value: &DeValue<'_>,
        span: Range<usize>,
        origin: &impl Fn(Range<usize>) -> Origin,
    ) -> Self {
        let data = match value {
            DeValue::String(text) => Data::Quoted(text.to_string()),
            DeValue::Float(number) => Data::Scalar(number.to_string()),
            DeValue::Boolean(flag) => Data::Scalar(flag.to_string()),
            DeValue::Datetime(date) => Data::Scalar(date.to_string()),
            DeValue::Integer(number) => {
                let decimal = i128::from_str_radix(number.as_str(), number.radix());
                Data::Scalar(decimal.map_or_else(|_| number.to_string(), |n| n.to_string()))
            }
            DeValue::Array(items) => {
                let items = items.iter();
                let items = items.map(|item| Self::from_toml(item.get_ref(), item.span(), origin));
                Data::List(items.collect())
            }
            DeValue::Table(table) => {
                let mut entries: Vec<_> = table.iter().collect();
                entries.sort_by_key(|(key, _)| key.span().start);
                let entries = entries.into_iter().map(|(key, value)| {
                    let span = key.span().start.min(value.span().start)..value.span().end;
                    let value = Self::from_toml(value.get_ref(), span, origin);
                    (key.get_ref().to_string(), value)
                });
                Data::Table(entries.collect())
            }
        };
        let origin = origin(span);
        Self { data, origin }
    }

    /// The value at a dotted key, such as `radio.loss` or `fault.1.step`.
    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        key.split('.')
            .try_fold(self, |value, name| match &value.data {
                Data::Scalar(_) | Data::Quoted(_) => None,
                Data::List(items) => items.get(list_index(name)?),
                Data::Table(entries) => {
                    let mut entries = entries.iter();
                    entries.find_map(|(key, value)| (key == name).then_some(value))
                }
            })
    }
}

/// Keys and messages number the entries of a list from 1.
pub(crate) fn list_index(name: &str) -> Option<usize> {
    name.parse::<usize>().ok()?.checked_sub(1)
}

fn syntax_problem(text: &str, error: &toml::de::Error) -> Problem {
    let message = format!("this is not valid TOML: {}", error.message());
    let span = error.span().unwrap_or_default();
    let before = &text[..text.floor_char_boundary(span.start)];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    Problem::new(message, syntax_help(line, error.message())).at(&Origin::File(span))
}

/// Guesses what the writer meant, since the parser says only what it expected.
fn syntax_help(line: &str, parser_message: &str) -> String {
    let (key, value) = line.split_once('=').unwrap_or_default();
    let (key, value) = (
        key.trim(),
        value.split('#').next().unwrap_or_default().trim(),
    );
    let is_bare = !value.is_empty() && !value.contains(['"', '\'', '[', '{']);
    if parser_message.contains("duplicate") {
        "give each key and each [table] once".into()
    } else if parser_message.contains("boolean") {
        "write true or false in lower case, and put any other word in quotes".into()
    } else if line.trim_start().starts_with("```") {
        "take out the ``` lines, which are Markdown".into()
    } else if line.contains(['“', '”', '„', '‘', '’']) {
        "use straight quotes (\"), not curly ones".into()
    } else if key == "map" || parser_message.contains("multi-line") {
        "put the rows of the map between two lines of three quotes (\"\"\")".into()
    } else if is_bare && wording::has_decimal_comma(value) {
        wording::DECIMAL_COMMA_HELP.into()
    } else if is_bare {
        let [key, value] = [key, value].map(wording::abridged);
        format!("put the value in quotes: {key} = \"{value}\"")
    } else {
        "each line is `key = value`, a `[table]` or a `# comment`".into()
    }
}
