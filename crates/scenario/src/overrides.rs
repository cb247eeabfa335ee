//! `--set KEY=VALUE`: one value laid over the file's.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use toml::de::DeValue;

use crate::document::{Data, Value, list_index};
use crate::error::{Origin, Problem};
use crate::limits;
use crate::wording::{abridged, shell_word};

/// A value for a dotted key. Neither is checked until a scenario is resolved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Override {
    key: String,
    value: String,
}

#[derive(Debug, thiserror::Error)]
#[error("expected KEY=VALUE, such as radio.latency=200ms")]
pub struct MalformedOverride;

impl Override {
    pub fn new(key: &str, value: &str) -> Self {
        Self {
            key: key.trim().to_owned(),
            value: value.to_owned(),
        }
    }

    pub fn key(&self) -> &str {
        &self.key
    }

    pub fn for_shell(&self) -> String {
        shell_word(&self.to_string())
    }

    pub(crate) fn apply(&self, document: &mut Value) -> Result<(), Problem> {
        /// More parts than any valid key has, which bounds the depth of the document.
        const DEEPEST: usize = limits::PARAM_DEPTH + 2;
        let origin = Origin::Override(self.to_string());
        let mut target = document;
        for name in self.key.splitn(DEEPEST, '.') {
            target = child(target, name, &origin).map_err(|problem| problem.at(&origin))?;
        }
        *target = self.parse_value(origin);
        Ok(())
    }

    /// A value with no brackets or quotes is taken literally, since in TOML `#` starts a comment.
    pub(crate) fn parse_value(&self, origin: Origin) -> Value {
        let text = self.value.trim();
        match DeValue::parse(text) {
            Ok(value) if text.starts_with(['[', '{', '"', '\'']) => {
                Value::from_toml(value.get_ref(), value.span(), &|_| origin.clone())
            }
            _ => Value {
                data: Data::Scalar(self.value.clone()),
                origin,
            },
        }
    }
}

/// The value called `name` within `parent`. If `parent` is a table that lacks it, it is added.
fn child<'a>(parent: &'a mut Value, name: &str, origin: &Origin) -> Result<&'a mut Value, Problem> {
    let missing = |help: &str| {
        Problem::new(
            format!("the scenario has no entry `{}` to set", abridged(name)),
            help,
        )
    };
    match &mut parent.data {
        Data::Scalar(_) | Data::Quoted(_) => Err(missing("the key before it holds a single value")),
        Data::List(items) => {
            let count = items.len();
            let item = list_index(name).and_then(|index| items.get_mut(index));
            item.ok_or_else(|| {
                missing(&format!(
                    "number the entry from 1, as in `fault.1.step`; this list has {count}"
                ))
            })
        }
        Data::Table(entries) => {
            let known = entries.iter().position(|(key, _)| key == name);
            let index = known.unwrap_or_else(|| {
                let (data, origin) = (Data::Table(Vec::new()), origin.clone());
                entries.push((name.to_owned(), Value { data, origin }));
                entries.len() - 1
            });
            Ok(&mut entries[index].1)
        }
    }
}

impl FromStr for Override {
    type Err = MalformedOverride;

    fn from_str(argument: &str) -> Result<Self, MalformedOverride> {
        match argument.split_once('=') {
            Some((key, value)) if !key.trim().is_empty() => Ok(Self::new(key, value)),
            _ => Err(MalformedOverride),
        }
    }
}

impl fmt::Display for Override {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.key, self.value)
    }
}
