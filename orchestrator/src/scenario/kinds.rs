//! The kinds of value that a key can hold: how people write each one, and how we write it back.

use std::fmt::Display;
use std::ops::RangeInclusive;

use sculpt_grid::Cell;
use sculpt_link::robot::RobotId;
use sculpt_link::time::Span;

use super::document::{Data, Value};
use super::error::Problem;
use super::limits;
use super::spelling::{self, abridged};

pub(super) trait Kind {
    type Value;

    /// What a value must be, to end the sentence "The key must be ...".
    fn expects(&self) -> String;

    fn read(&self, data: &Data) -> Result<Self::Value, Misfit>;

    /// As TOML, or None to leave the key out.
    fn write(&self, value: &Self::Value) -> Option<String>;
}

/// A value that is not of its key's kind, and the mend if one can be guessed.
#[derive(Default)]
pub(super) struct Misfit {
    mend: Option<String>,
}

impl Misfit {
    fn mend(mend: impl Into<String>) -> Self {
        let mend = Some(mend.into());
        Self { mend }
    }

    pub(super) fn explain(self, key: &str, kind: &impl Kind, value: &Value) -> Problem {
        let found = match &value.data {
            Data::Scalar(text) if text.trim().is_empty() => "empty".into(),
            Data::Scalar(text) => format!("`{}`", abridged(text)),
            Data::List(_) => "this list".into(),
            Data::Table(_) => "a table".into(),
        };
        let expected = format!("it must be {}", kind.expects());
        let help = match self.mend {
            Some(mend) => format!("{expected}\n{mend}"),
            None => expected,
        };
        Problem::new(format!("`{key}` cannot be {found}"), help).at(&value.origin)
    }
}

fn scalar(data: &Data) -> Result<&str, Misfit> {
    match data {
        Data::Scalar(text) => Ok(text),
        Data::List(_) | Data::Table(_) => Err(Misfit::default()),
    }
}

/// A scalar with a number in it, made ready for the standard parsers.
fn numeral(data: &Data) -> Result<String, Misfit> {
    let text = scalar(data)?.trim();
    if spelling::has_decimal_comma(text) {
        return Err(Misfit::mend(spelling::DECIMAL_COMMA_HELP));
    }
    Ok(text.replace('_', "").replace('−', "-").to_lowercase())
}

fn within<T: PartialOrd>(range: &RangeInclusive<T>, value: Option<T>) -> Result<T, Misfit> {
    let value = value.filter(|value| range.contains(value));
    value.ok_or_else(Misfit::default)
}

/// A key that may be left out.
pub(super) struct Optional<K>(pub K);

impl<K: Kind> Kind for Optional<K> {
    type Value = Option<K::Value>;

    fn expects(&self) -> String {
        self.0.expects()
    }

    fn read(&self, data: &Data) -> Result<Self::Value, Misfit> {
        self.0.read(data).map(Some)
    }

    fn write(&self, value: &Self::Value) -> Option<String> {
        self.0.write(value.as_ref()?)
    }
}

pub(super) struct Whole<T>(pub RangeInclusive<T>);

impl<T: std::str::FromStr + PartialOrd + Display> Kind for Whole<T> {
    type Value = T;

    fn expects(&self) -> String {
        format!("a whole number from {} to {}", self.0.start(), self.0.end())
    }

    fn read(&self, data: &Data) -> Result<T, Misfit> {
        // `38.0` is 38, but `1.000` may well be a thousand.
        let text = numeral(data)?;
        let digits = text.strip_suffix(".0").unwrap_or(&text);
        within(&self.0, digits.parse().ok())
    }

    fn write(&self, value: &T) -> Option<String> {
        Some(value.to_string())
    }
}

pub(super) struct Number(pub RangeInclusive<f64>);

impl Kind for Number {
    type Value = f64;

    fn expects(&self) -> String {
        format!("a plain number from {} to {}", self.0.start(), self.0.end())
    }

    fn read(&self, data: &Data) -> Result<f64, Misfit> {
        within(&self.0, numeral(data)?.parse().ok())
    }

    fn write(&self, value: &f64) -> Option<String> {
        Some(format!("{value:?}"))
    }
}

/// A probability, as a fraction or a percentage.
pub(super) struct Share;

impl Kind for Share {
    type Value = f64;

    fn expects(&self) -> String {
        "a share from 0 to 1, or from \"0%\" to \"100%\"".into()
    }

    fn read(&self, data: &Data) -> Result<f64, Misfit> {
        // Dividing by 100 would round, and then "0.7%" would not be exactly 0.007.
        let percent = |digits: &str| format!("{}e-2", digits.trim()).parse().ok();
        let fraction = 0.0..=1.0;
        let text = numeral(data)?;
        if let Some(digits) = text.strip_suffix('%') {
            return within(&fraction, percent(digits));
        }
        within(&fraction, text.parse().ok()).map_err(|misfit| {
            within(&fraction, percent(&text)).map_or(misfit, |share| {
                let text = abridged(&text);
                Misfit::mend(format!("for {text} per cent, write \"{text}%\" or {share}"))
            })
        })
    }

    fn write(&self, value: &f64) -> Option<String> {
        Some(format!("{value:?}"))
    }
}

/// A length of time, with its unit.
pub(super) struct Time(pub RangeInclusive<Span>);

impl Time {
    /// Exact, in the largest unit that goes into the span.
    pub(super) fn spell(span: Span) -> String {
        const SECOND: i64 = 1_000_000_000;
        const UNITS: [(&str, i64); 6] = [
            ("d", 86_400 * SECOND),
            ("h", 3_600 * SECOND),
            ("m", 60 * SECOND),
            ("s", SECOND),
            ("ms", 1_000_000),
            ("us", 1_000),
        ];
        let nanos = span.as_nanos();
        match UNITS.into_iter().find(|(_, size)| nanos % size == 0) {
            _ if nanos == 0 => "0s".into(),
            Some((unit, size)) => format!("{}{unit}", nanos / size),
            None => format!("{nanos}ns"),
        }
    }

    fn parse(text: &str) -> Option<Span> {
        // humantime can panic on a sum that is close to 2^64 seconds, which takes more digits.
        const MOST_DIGITS: usize = 18;
        if text.bytes().filter(u8::is_ascii_digit).count() > MOST_DIGITS {
            return None;
        }
        let size = text.strip_prefix(['-', '+']).unwrap_or(text);
        let size = Span::from(humantime::parse_duration(&size.replace('μ', "u")).ok()?);
        Some(if text.starts_with('-') { -size } else { size })
    }
}

impl Kind for Time {
    type Value = Span;

    fn expects(&self) -> String {
        let [least, most] = [*self.0.start(), *self.0.end()].map(Self::spell);
        format!("a time with a unit (us, ms, s, m, h or d), from \"{least}\" to \"{most}\"")
    }

    fn read(&self, data: &Data) -> Result<Span, Misfit> {
        let text = numeral(data)?;
        match text.parse::<f64>() {
            Ok(0.0) => within(&self.0, Some(Span::ZERO)),
            Ok(number) if number.is_finite() => {
                let text = abridged(&text);
                Err(Misfit::mend(format!(
                    "say which: \"{text}ms\" or \"{text}s\""
                )))
            }
            _ => within(&self.0, Self::parse(&text)),
        }
    }

    fn write(&self, value: &Span) -> Option<String> {
        Some(format!("\"{}\"", Self::spell(*value)))
    }
}

pub(super) struct Flag;

impl Kind for Flag {
    type Value = bool;

    fn expects(&self) -> String {
        "true or false".into()
    }

    fn read(&self, data: &Data) -> Result<bool, Misfit> {
        match scalar(data)?.trim().to_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => Err(Misfit::default()),
        }
    }

    fn write(&self, value: &bool) -> Option<String> {
        Some(value.to_string())
    }
}

/// One of a few words, in any case.
pub(super) struct Choice<T: 'static>(pub &'static [(&'static str, T)]);

impl<T> Choice<T> {
    fn words(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|&(word, _)| word)
    }
}

impl<T: Copy + PartialEq> Kind for Choice<T> {
    type Value = T;

    fn expects(&self) -> String {
        match self.0 {
            [(only, _)] => format!("`{only}`: there is no other in this version"),
            _ => spelling::one_of(self.words()),
        }
    }

    fn read(&self, data: &Data) -> Result<T, Misfit> {
        let given = scalar(data)?.trim().to_lowercase().replace(['_', ' '], "-");
        let choice = self.0.iter().find(|(word, _)| *word == given);
        choice.map(|&(_, value)| value).ok_or_else(|| Misfit {
            mend: spelling::nearest(&given, self.words())
                .map(|word| format!("did you mean `{word}`?")),
        })
    }

    fn write(&self, value: &T) -> Option<String> {
        let (word, _) = self.0.iter().find(|(_, choice)| choice == value)?;
        Some(format!("\"{word}\""))
    }
}

/// Several lines of text, kept as they are.
pub(super) struct Rows;

impl Kind for Rows {
    type Value = String;

    fn expects(&self) -> String {
        "rows of text, between two lines of three quotes (\"\"\")".into()
    }

    fn read(&self, data: &Data) -> Result<String, Misfit> {
        scalar(data).map(str::to_owned)
    }

    fn write(&self, rows: &String) -> Option<String> {
        Some(format!("\"\"\"\n{rows}\"\"\""))
    }
}

/// A box, as `[x, y]`.
pub(super) struct Coordinates;

impl Kind for Coordinates {
    type Value = Cell;

    fn expects(&self) -> String {
        "a box's [x, y], such as [2, 1], where the map's bottom left is [0, 0]".into()
    }

    fn read(&self, data: &Data) -> Result<Cell, Misfit> {
        // A box has nodes at twice its coordinates, and they must not wrap round onto the shape.
        let coordinate = Whole(i32::MIN / 4..=i32::MAX / 4);
        if let Data::List(items) = data
            && let [x, y] = items.as_slice()
        {
            return Ok(Cell::new(
                coordinate.read(&x.data)?,
                coordinate.read(&y.data)?,
            ));
        }
        Err(Misfit::default())
    }

    fn write(&self, cell: &Cell) -> Option<String> {
        Some(cell.to_string())
    }
}

/// A set of robots, or a single one.
pub(super) struct Robots;

impl Kind for Robots {
    type Value = Vec<RobotId>;

    fn expects(&self) -> String {
        "one or more robots' numbers, counted from 0, such as [4, 5]".into()
    }

    fn read(&self, data: &Data) -> Result<Vec<RobotId>, Misfit> {
        let id = |data| Whole(0..=limits::ROBOTS).read(data).map(RobotId);
        let robots: Result<Vec<_>, _> = match data {
            Data::List(items) if !items.is_empty() => items.iter().map(|i| id(&i.data)).collect(),
            single => id(single).map(|id| vec![id]),
        };
        // A comma here is not a decimal comma, so the number's own mend would mislead.
        let mut robots = robots.map_err(|_| Misfit::default())?;
        robots.sort_unstable();
        robots.dedup();
        Ok(robots)
    }

    fn write(&self, robots: &Vec<RobotId>) -> Option<String> {
        let ids: Vec<_> = robots.iter().map(RobotId::to_string).collect();
        Some(format!("[{}]", ids.join(", ")))
    }
}
