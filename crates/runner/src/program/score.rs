//! Turns a run folder into named numbers, by the user's own script.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use sculpt_scenario::program::is_python;
use serde::Serialize;
use serde_json::Value;

use super::Prepared;
use crate::interrupt::Interrupt;
use crate::users_code::script;

const MOST_NAMES: usize = 100;

/// A name has no number if the script found nothing to measure.
pub type Score = BTreeMap<String, Option<ScoreValue>>;

/// A summary gives true and false as 1 and 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(into = "f64")]
pub enum ScoreValue {
    Number(f64),
    Flag(bool),
}

impl From<ScoreValue> for f64 {
    fn from(value: ScoreValue) -> Self {
        match value {
            ScoreValue::Number(number) => number,
            ScoreValue::Flag(flag) => flag.into(),
        }
    }
}

impl Prepared {
    /// Empty if the scenario has no score script. It may come with a warning. The error is a message for the user.
    pub fn score(
        &self,
        run_folder: &Path,
        interrupt: &Interrupt,
    ) -> Result<(Score, Option<String>), String> {
        let Some(script) = &self.scenario.score else {
            return Ok(Default::default());
        };
        let run = || {
            let folder = std::path::absolute(run_folder).map_err(|error| error.to_string())?;
            let mut command = Vec::new();
            if is_python(script) {
                // -B keeps __pycache__ out of the user's folder.
                command.extend([
                    self.pythons().for_scripts.executable.clone().into(),
                    "-B".into(),
                ]);
            }
            command.extend([script.into(), folder.clone().into()]);
            let printed = script::run(&command, &folder, Duration::MAX, interrupt);
            parse(&printed.map_err(|error| error.to_string())?)
        };
        run().map_err(|cause| format!("the score script {} failed: {cause}", script.display()))
    }
}

/// Reads a JSON object, which may follow other lines, or else lines such as `name 1.5`.
fn parse(printed: &str) -> Result<(Score, Option<String>), String> {
    // Python writes these in JSON, which does not allow them.
    let json = ["NaN", "Infinity", "-Infinity"]
        .iter()
        .fold(printed.to_owned(), |text, word| {
            text.replace(&format!(": {word}"), ": null")
        });
    let (before, last_object) = json.split_at(json.rfind("\n{").unwrap_or(0));
    let has_number = |line: &&str| line.contains(|it: char| it.is_ascii_digit());
    let (mut score, mut unread) = (Score::new(), Vec::new());
    if let Ok(Value::Object(entries)) = serde_json::from_str(last_object) {
        score = entries
            .into_iter()
            .map(from_json)
            .collect::<Result<_, _>>()?;
        unread.extend(
            before
                .lines()
                .filter(|line| from_line(line).is_some() || line.starts_with('{')),
        );
    } else {
        // Of two lines with one name, the later counts.
        for line in printed.lines().rev() {
            match from_line(line).filter(|(name, _)| !score.contains_key(name)) {
                Some((name, value)) => _ = score.insert(name, value),
                None => _ = unread.splice(..0, Some(line).filter(has_number)),
            }
        }
    }
    let warning = unread.first().map(|line| {
        let start = String::from_iter(line.chars().take(60));
        format!(
            "{} of the score script's lines are not read as scores, such as {start:?}. Print one JSON object, \
             or each name once with a bare number, as in `gap_m 0.5`",
            unread.len()
        )
    });
    match score.len() {
        0 => Err(
            r#"it printed no named numbers. Print a JSON object, such as {"laps": 2.5}"#.to_owned(),
        ),
        1..=MOST_NAMES => Ok((score, warning)),
        count => Err(format!(
            "it printed {count} numbers, and the limit is {MOST_NAMES}"
        )),
    }
}

fn from_json((name, value): (String, Value)) -> Result<(String, Option<ScoreValue>), String> {
    match value {
        Value::Null => Ok((name, None)),
        Value::Bool(flag) => Ok((name, Some(ScoreValue::Flag(flag)))),
        Value::Number(number) => Ok((name, number.as_f64().map(ScoreValue::Number))),
        _ => Err(format!("{name:?} is not a number")),
    }
}

/// None unless the line is one name and one number.
fn from_line(line: &str) -> Option<(String, Option<ScoreValue>)> {
    let mut words = line
        .split([' ', '\t', '=', ':', ','])
        .filter(|word| !word.is_empty());
    let (name, value) = (words.next()?, words.next()?);
    let value = match value.to_lowercase().as_str() {
        "none" | "null" => None,
        "true" => Some(ScoreValue::Flag(true)),
        "false" => Some(ScoreValue::Flag(false)),
        number => Some(number.parse::<f64>().ok()?)
            .filter(|it| it.is_finite())
            .map(ScoreValue::Number),
    };
    words.next().is_none().then(|| (name.to_owned(), value))
}

#[cfg(test)]
mod tests {
    use super::ScoreValue::{Flag, Number};
    use super::*;

    #[test]
    fn true_and_false_are_told_from_numbers_but_written_as_them() {
        for printed in [
            r#"{"a": true, "b": false, "c": 1}"#,
            "a True\nb: false\nc 1",
        ] {
            let (score, _) = parse(printed).unwrap();
            let values = Vec::from_iter(score.values().flatten().copied());
            assert_eq!(values, [Flag(true), Flag(false), Number(1.0)]);
            let json = serde_json::to_string(&score).unwrap();
            assert_eq!(json, r#"{"a":1.0,"b":0.0,"c":1.0}"#);
        }
    }

    #[test]
    fn a_score_is_json_or_lines() {
        let expected = Score::from([
            ("laps".to_owned(), Some(Number(2.5))),
            ("sync_s".to_owned(), None),
        ]);
        for printed in [
            r#"{"laps": 2.5, "sync_s": null}"#,
            "read 20 rows\n{\n  \"laps\": 2.5,\n  \"sync_s\": NaN\n}",
            "read 20 rows\nlaps 2.5\nsync_s None",
            "laps = 2.5\nsync_s: nan",
        ] {
            assert_eq!(parse(printed).unwrap().0, expected, "{printed}");
        }
        assert_eq!(parse("scoring\nlaps 2").unwrap().1, None);
        for (printed, count) in [
            ("mean gap: 0.5\ngap: 0.5 m\nsuccess 95%\nlaps: 2", "3 of"),
            ("laps 1\nlaps 2", "1 of"),
            ("gap 1\n{\"a\": 1}\n{\"laps\": 2}", "2 of"),
        ] {
            let (score, warning) = parse(printed).unwrap();
            assert_eq!(score, Score::from([("laps".to_owned(), Some(Number(2.0)))]));
            assert!(warning.unwrap().starts_with(count), "{printed}");
        }
        for printed in ["", "all good", "{}", r#"{"laps": "many"}"#] {
            assert!(parse(printed).is_err(), "{printed}");
        }
    }
}
