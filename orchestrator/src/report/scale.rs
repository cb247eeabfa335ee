//! A chart's axis: its quantity and unit, its range and its ticks.

use std::ops::Range;

const MOST_TICKS: usize = 12;

pub(super) struct Scale {
    pub label: String,
    pub range: Range<f64>,
    /// Labels for the ticks at 0, 1, 2 and so on. If None, ticks show their values.
    pub names: Option<Vec<String>>,
}

impl Scale {
    /// In characters.
    pub(super) const LONGEST_TICK: usize = 16;

    pub(super) fn over(quantity: &str, unit: &str, range: Range<f64>) -> Self {
        Self {
            label: format!("{} ({unit})", printable(quantity, 44)),
            range,
            names: None,
        }
    }

    /// A scale that includes zero and every finite value.
    pub(super) fn fitting(quantity: &str, unit: &str, values: impl Iterator<Item = f64>) -> Self {
        let finite = values.filter(|value| value.is_finite());
        let (low, high) = finite.fold((0.0, 0.0), |(low, high), it| (it.min(low), it.max(high)));
        Self::over(quantity, unit, low..if high == low { 1.0 } else { high })
    }

    /// From the earliest time to just past the latest, so that a mark at the end can be seen.
    pub(super) fn of_time(times_s: impl Iterator<Item = f64> + Clone) -> Self {
        let start = times_s.clone().reduce(f64::min).unwrap_or_default();
        let length = times_s.fold(start + 1.0, f64::max) - start;
        Self::over("simulated time", "s", start..start + length * 1.02)
    }

    /// A scale of evenly spaced categories.
    pub(super) fn named(label: &str, names: Vec<String>) -> Self {
        Self {
            label: printable(label, 80),
            range: -0.5..names.len() as f64 - 0.5,
            names: Some(names),
        }
    }

    /// No axis, for a chart that has only one.
    pub(super) fn absent() -> Self {
        Self::named("", vec![String::new()])
    }

    pub(super) fn is_absent(&self) -> bool {
        self.label.is_empty()
    }

    pub(super) fn with_margins(self) -> Self {
        let Range { start, end } = self.range;
        let range = start - (end - start) * 0.06..end + (end - start) * 0.08;
        Self { range, ..self }
    }

    pub(super) fn length(&self) -> f64 {
        self.range.end - self.range.start
    }

    /// Keeps the middle where it is.
    pub(super) fn stretch_to(&mut self, length: f64) {
        let middle = self.range.start.midpoint(self.range.end);
        self.range = middle - length / 2.0..middle + length / 2.0;
    }

    pub(super) fn ticks(&self) -> usize {
        let names = self.names.as_ref();
        names.map_or(8, |names| (names.len() + 1).min(MOST_TICKS))
    }

    pub(super) fn tick(&self, value: f64) -> String {
        let Some(names) = &self.names else {
            let is_zero = value.abs() < self.length() * 1e-9;
            return crate::numbers::exact(if is_zero { 0.0 } else { value });
        };
        let is_whole = (value - value.round()).abs() < 1e-6;
        let name = names.get(value.round() as usize).filter(|_| is_whole);
        name.map(|name| printable(name, Self::LONGEST_TICK))
            .unwrap_or_default()
    }
}

/// Truncates `text` and blanks its control characters, which XML forbids even when escaped.
pub(crate) fn printable(text: &str, most: usize) -> String {
    let shown = text
        .chars()
        .map(|it| if it.is_control() { ' ' } else { it });
    let ellipsis = (text.chars().count() > most).then_some('…');
    shown.take(most).chain(ellipsis).collect()
}
