//! Figures and lists as a person reads them.

/// Rounds to three significant digits, or a whole number.
pub(crate) fn brief(value: f64) -> String {
    if value.is_infinite() {
        return if value > 0.0 { "∞" } else { "-∞" }.to_owned();
    }
    if value != 0.0 && value.abs() < 1e-4 {
        return exact(significant(value, 3));
    }
    let places = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as i32;
    let scale = 10_f64.powi(places);
    // Adding zero turns -0 into 0.
    ((value * scale).round() / scale + 0.0).to_string()
}

pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    // Adding zero turns -0 into 0.
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0
}

pub(crate) fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// To nine significant digits, which drops only the noise of floating point.
pub(crate) fn exact(value: f64) -> String {
    let value = significant(value, 9);
    match value == 0.0 || (1e-4..1e8).contains(&value.abs()) {
        true => value.to_string(),
        false => format!("{value:e}"),
    }
}

/// As in "1, 2 and 3".
pub(crate) fn list(items: &[impl ToString], last_word: &str) -> String {
    match &Vec::from_iter(items.iter().map(ToString::to_string))[..] {
        [most @ .., last] if !most.is_empty() => format!("{} {last_word} {last}", most.join(", ")),
        few => few.concat(),
    }
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}
