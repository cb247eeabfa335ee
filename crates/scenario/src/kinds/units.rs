//! Numbers with units, and numbers as programs print them. The text is in lower case.

use sculpt_model::time::Span;

/// Spellings of units, each with the power of ten that turns it into the key's own.
pub(crate) type Units = &'static [(&'static str, i32)];

pub(crate) const METRES: Units = &[("m", 0), ("cm", -2), ("mm", -3), ("km", 3)];
pub(crate) const METRES_A_SECOND: Units = &[("m/s", 0), ("mps", 0), ("cm/s", -2), ("mm/s", -3)];
pub(crate) const DBM: Units = &[("dbm", 0)];
pub(crate) const DB: Units = &[("db", 0)];
pub(crate) const PARTS_PER_MILLION: Units = &[("ppm", 0), ("ppb", -3), ("%", 4)];

/// The number at the start of `text`, and the rest.
pub(super) fn split(text: &str) -> (&str, &str) {
    let bytes = text.as_bytes();
    let is_in_number = |at: usize| match bytes[at] {
        b'0'..=b'9' | b'.' => true,
        b'e' | b'E' => matches!(bytes.get(at + 1), Some(b'0'..=b'9' | b'+' | b'-')),
        b'+' | b'-' => at == 0 || matches!(bytes[at - 1], b'e' | b'E'),
        _ => false,
    };
    let end = (0..bytes.len()).find(|&at| !is_in_number(at));
    let (number, rest) = text.split_at(end.unwrap_or(bytes.len()));
    (number, rest.trim_start())
}

/// `number` times ten to the `power`. Multiplying would round, so that 0.7% was not exactly 0.007.
pub(super) fn shifted(number: &str, power: i32) -> Option<f64> {
    let (digits, exponent) = number.split_once('e').unwrap_or((number, "0"));
    let exponent = exponent.parse::<i32>().ok()?.checked_add(power)?;
    format!("{digits}e{exponent}").parse().ok()
}

pub(super) fn measure(text: &str, units: Units) -> Option<f64> {
    let (number, unit) = split(text);
    let mut units = units.iter().chain(&[("", 0)]);
    shifted(number, units.find(|(name, _)| *name == unit)?.1)
}

/// The digits of a whole number that is written like `38.0` or `2.5e5`.
pub(super) fn whole(number: &str, power: i32) -> Option<String> {
    const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    // `1.000` may well be a thousand.
    let is_ambiguous = power == 0
        && !number.contains('e')
        && number
            .split_once('.')
            .is_some_and(|(_, places)| places.len() == 3);
    let value = shifted(number, power).filter(|_| !is_ambiguous)?;
    (value.fract() == 0.0 && value.abs() < LARGEST_EXACT).then(|| value.to_string())
}

/// A time with no sign, to the nearest nanosecond.
pub(super) fn time(text: &str) -> Option<Span> {
    // humantime can panic on a sum that is close to 2^64 seconds, which takes more digits.
    const MOST_DIGITS: usize = 18;
    let text = match Vec::from_iter(text.split(':'))[..] {
        [hours, minutes, seconds] => format!("{hours}h {minutes}m {seconds}s"),
        _ => text.replace('μ', "u"),
    };
    let is_short = text.bytes().filter(u8::is_ascii_digit).count() <= MOST_DIGITS;
    let exact = is_short.then(|| humantime::parse_duration(&text).ok());
    exact
        .flatten()
        .map(Span::from)
        .or_else(|| rounded_time(&text))
}

/// humantime refuses `.5s`, `1e-3s` and any fraction that does not come out whole.
fn rounded_time(mut text: &str) -> Option<Span> {
    const MOST_NANOS: f64 = 1e18;
    let mut nanos = 0.0;
    loop {
        let (number, rest) = split(text);
        let (unit, rest) = rest.split_at(
            rest.find(|it: char| !it.is_alphabetic())
                .unwrap_or(rest.len()),
        );
        let number = number
            .parse::<f64>()
            .ok()
            .filter(|it| it.is_sign_positive())?;
        nanos += number
            * humantime::parse_duration(&format!("1{unit}"))
                .ok()?
                .as_nanos() as f64;
        text = rest.trim_start();
        if text.is_empty() {
            return (nanos < MOST_NANOS).then(|| Span::from_nanos(nanos.round() as i64));
        }
    }
}
