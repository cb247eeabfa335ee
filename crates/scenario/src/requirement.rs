//! `require`: a scenario's own criteria for a pass, such as `change_s < 100`.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt;

use serde_json::{Value as Json, json};

use crate::document::{Data, Value};
use crate::error::Problem;
use crate::limits;
use crate::section::{Field, Key, Quantity};
use crate::wording::{self, abridged};

/// Each operator, and how a figure must stand to the bound to satisfy it.
const OPERATORS: [(&str, &[Ordering]); 6] = [
    ("<", &[Less]),
    ("<=", &[Less, Equal]),
    (">", &[Greater]),
    (">=", &[Greater, Equal]),
    ("==", &[Equal]),
    ("!=", &[Less, Greater]),
];
const FORM: &str = "write a figure, one of < <= > >= == != and a value, as in \"change_s < 100\"";

#[derive(Clone, Debug, PartialEq)]
pub struct Requirement {
    /// A column of `runs.csv`. Only a run can tell which there are.
    pub figure: String,
    allowed: &'static [Ordering],
    bound: f64,
    /// As written, with its spaces made regular.
    text: String,
}

impl Requirement {
    /// True and false count as 1 and 0.
    pub fn is_met_by(&self, value: f64) -> bool {
        let order = value.partial_cmp(&self.bound);
        order.is_some_and(|order| self.allowed.contains(&order))
    }

    /// The one of `names` that its figure is most likely a misspelling of.
    pub fn nearest_figure<'a>(&self, names: &'a [String]) -> Option<&'a str> {
        wording::nearest(&self.figure, names.iter().map(String::as_str))
    }

    /// The error is a hint.
    fn parse(text: &str) -> Result<Self, &'static str> {
        let is_operator = |symbol| "<>=!".contains(symbol);
        let (figure, rest) = text.split_at(text.find(is_operator).ok_or(FORM)?);
        let bound = rest.trim_start_matches(is_operator);
        let operator = &rest[..rest.len() - bound.len()];
        let (figure, bound) = (figure.trim(), bound.trim());
        if bound.contains(is_operator) {
            return Err("make one comparison in each entry, as in [\"x > 1\", \"x < 5\"]");
        }
        let known = OPERATORS.iter().find(|(known, _)| *known == operator);
        let is_name = !figure.is_empty() && !figure.contains(char::is_control);
        let &(_, allowed) = known.filter(|_| is_name).ok_or(FORM)?;
        let number = match bound.to_lowercase().parse::<bool>() {
            Ok(flag) => Some(f64::from(flag)),
            Err(_) => bound.parse().ok().filter(|it: &f64| it.is_finite()),
        };
        Ok(Self {
            figure: figure.to_owned(),
            allowed,
            bound: number.ok_or("end it with true, false or a number that has no unit")?,
            text: format!("{figure} {operator} {bound}"),
        })
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub(crate) fn key(requirements: &mut Vec<Requirement>) -> Key<'_> {
    Key::field("require", requirements)
        .doc("What the run's figures must be for it to pass, as in [\"lost < 100\"].")
}

impl Field for &mut Vec<Requirement> {
    fn read(&mut self, key: &str, value: &Value) -> Result<(), Problem> {
        let entries = match &value.data {
            Data::List(entries) => entries,
            // A list of one may be written without its brackets.
            _ => std::slice::from_ref(value),
        };
        if let Some(extra) = entries.get(limits::LIST_ENTRIES) {
            let message = format!("`{key}` has {} entries", entries.len());
            let help = format!("the limit is {}", limits::LIST_ENTRIES);
            return Err(Problem::new(message, help).at(&extra.origin));
        }
        let read = |entry: &Value| {
            let refuse = |found: &str, help| {
                Problem::new(format!("`{key}` cannot hold {found}"), help).at(&entry.origin)
            };
            let text = entry.data.text();
            let text = text.ok_or_else(|| refuse("a table or another list", FORM))?;
            Requirement::parse(text).map_err(|help| refuse(&format!("`{}`", abridged(text)), help))
        };
        **self = entries.iter().map(read).collect::<Result<_, _>>()?;
        Ok(())
    }

    fn write(&self) -> Option<String> {
        let texts = Vec::from_iter(self.iter().map(Requirement::to_string));
        (!texts.is_empty()).then(|| toml::Value::from(texts).to_string())
    }

    fn schema(&self) -> Json {
        json!({ "type": ["array", "string"], "items": { "type": "string" } })
    }

    fn quantity(&self, _: &Data) -> Option<Quantity> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Source;

    #[test]
    fn each_operator_compares_as_it_reads() {
        for (text, expected) in [
            ("x < 1", [true, false, false]),
            ("x<=1", [true, true, false]),
            ("x > 1e0", [false, false, true]),
            (" x >= 1.0 ", [false, true, true]),
            ("x == True", [false, true, false]),
            ("x != false", [false, true, true]),
        ] {
            let requirement = Requirement::parse(text).unwrap();
            assert_eq!(requirement.figure, "x");
            let met = [0.0, 1.0, 2.0].map(|value| requirement.is_met_by(value));
            assert_eq!(met, expected, "{text}");
            assert!(!requirement.is_met_by(f64::NAN));
        }
    }

    #[test]
    fn anything_but_one_comparison_with_a_plain_value_is_refused() {
        for text in [
            "",
            "x",
            "< 1",
            "x <",
            "x = 1",
            "x =< 1",
            "1 < x < 2",
            "1 < x",
            "x < 5s",
            "x < nan",
        ] {
            assert!(Requirement::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn requirements_are_written_back() {
        let resolve = |text: &str| Source::from_text("test", text).resolve(&[]).unwrap();
        let scenario = resolve("require = 'lost<1'\nshape.map = 'E'");
        assert!(scenario.to_toml().contains("require = [\"lost < 1\"]"));
        assert_eq!(resolve(&scenario.to_toml()), scenario);
    }
}
