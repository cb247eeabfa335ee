//! A measure's two charts: its level in each arm, and the paired difference between the arms.

use std::collections::BTreeSet;
use std::io;

use plotters::prelude::*;

use super::points::{self, DataPoint, ValueAxis};
use super::slice::Slice;
use crate::numbers::{brief, count};
use crate::report::chart::{Chart, Plot};
use crate::report::legend::{INK, Key, PALETTE};
use crate::report::page::Figure;
use crate::report::scale::Scale;
use crate::sweep::analysis::Analysis;
use crate::sweep::headlines::Headline;
use crate::sweep::keys;
use crate::sweep::statistics::Estimate;

/// The height of a plot of one interval, in pixels.
const STRIP_HEIGHT: i32 = 44;

/// One measure in one slice.
pub(super) struct Charts<'a> {
    pub analysis: &'a Analysis<'a>,
    pub slice: &'a Slice<'a>,
    pub headline: &'a Headline,
}

type Estimates = Vec<(f64, Estimate)>;

impl Charts<'_> {
    fn of_arm(&self, arm: usize) -> Estimates {
        let metrics = self.slice.metrics(&self.headline.name).into_iter();
        metrics
            .filter_map(|(x, it)| Some((x, it.arms[arm]?)))
            .collect()
    }

    fn of_every_arm(&self) -> Estimates {
        let arms = 0..self.analysis.plan.arms.values.len();
        arms.flat_map(|arm| self.of_arm(arm)).collect()
    }

    fn differences(&self) -> Estimates {
        let metrics = self.slice.metrics(&self.headline.name).into_iter();
        metrics
            .filter_map(|(x, it)| Some((x, it.difference?)))
            .collect()
    }

    fn is_rate(&self) -> bool {
        self.headline.is_proportion()
    }

    /// The measure's one value, if its chart would be flat.
    pub(super) fn constant(&self) -> Option<String> {
        let (all, factor) = (self.of_every_arm(), self.headline.factor());
        let first = all.first()?.1.value;
        if self.is_rate() {
            let is_flat = all.iter().all(|(_, it)| it.value == first) && first.fract() == 0.0;
            return is_flat.then(|| self.headline.amount(first));
        }
        let known = Vec::from_iter(all.iter().filter(|(_, it)| it.value.is_finite()));
        let Some((_, sample)) = known.first() else {
            return Some("failed".to_owned());
        };
        let numbers = known.iter().flat_map(|(_, it)| {
            let spread = it.interval.into_iter().chain(it.quartiles).flatten();
            spread.chain([it.value]).filter(|it| it.is_finite())
        });
        let is_flat = BTreeSet::from_iter(numbers.map(|it| brief(it * factor))).len() == 1;
        // One value among failures is still worth seeing, since the chart shows where it is.
        let is_alone = known.len() == 1 && all.len() > 1;
        (is_flat && !is_alone).then(|| self.headline.amount(sample.value))
    }

    pub(super) fn has_failed_median(&self) -> bool {
        self.of_every_arm()
            .iter()
            .any(|(_, it)| it.value.is_infinite())
    }

    /// Whether every paired difference that has a size is zero, with all of its interval.
    pub(super) fn is_tied(&self) -> bool {
        let is_zero = |it: &Estimate| {
            let spread = it.interval.into_iter().chain(it.quartiles).flatten();
            spread.chain([it.value]).all(|it| it == 0.0)
        };
        let mut all = self.differences();
        all.retain(|(_, it)| it.value.is_finite());
        !all.is_empty() && all.iter().all(|(_, it)| is_zero(it))
    }

    /// None if no run has the measure.
    pub(super) fn levels(&self) -> Option<io::Result<Figure>> {
        let (arms, headline) = (&self.analysis.plan.arms, self.headline);
        let all = self.of_every_arm();
        all.first()?;
        let mut series =
            Vec::from_iter((0..arms.values.len()).map(|arm| self.points(&self.of_arm(arm))));
        let x = match &self.slice.axis {
            Some(ticks) => Scale::named(&ticks.label, ticks.values.clone()),
            None => {
                for (arm, points) in series.iter_mut().enumerate() {
                    points.iter_mut().for_each(|it| it.place = arm as f64);
                }
                Scale::named(&keys::quantity(&arms.key), arms.values.clone())
            }
        };
        let numbers = series.iter().flatten().flat_map(DataPoint::numbers);
        let y = Scale::fitting(&headline.quantity, headline.unit, numbers).with_margins();
        let mut chart = Chart::new(&self.file_name(""), headline.title(), x, y);
        let what = if self.is_rate() { "Share" } else { "Median" };
        chart.notes = self.notes(what, ["seed", "seeds"], &all);
        for (arm, name) in arms.values.iter().enumerate().take(PALETTE.len()) {
            if self.slice.axis.is_some() && !series[arm].is_empty() {
                chart.legend.push((name.clone(), Key::Marker(arm)));
            }
        }
        if self.has_failed_median() {
            let label = "no value: the median is a failed run".to_owned();
            chart.legend.push((label, Key::Cross(INK)));
        }
        Some(chart.draw(|plot: &mut Plot| {
            // The first series has the smaller marks, so it goes on top.
            let mut each = series.iter().take(PALETTE.len()).enumerate().rev();
            each.try_for_each(|(arm, it)| points::draw(plot, it, arm, ValueAxis::Y))
        }))
    }

    /// None if there is no difference that has a size.
    pub(super) fn paired(&self) -> Option<io::Result<Figure>> {
        let (label, headline) = (self.analysis.difference_label()?, self.headline);
        let all = self.differences();
        let points = self.points(&all);
        let first = points.iter().find(|it| it.value.is_finite())?;
        let numbers = points.iter().flat_map(DataPoint::numbers);
        let (quantity, unit) = (&headline.quantity, headline.unit_of_difference());
        let values = Scale::fitting(&format!("difference in {quantity}"), unit, numbers);
        let (x, y, axis) = match &self.slice.axis {
            Some(ticks) => {
                let settings = Scale::named(&ticks.label, ticks.values.clone());
                (settings, values.with_margins(), ValueAxis::Y)
            }
            None => (values.with_margins(), Scale::absent(), ValueAxis::X),
        };
        let zero = match axis {
            ValueAxis::X => [(0.0, y.range.start), (0.0, y.range.end)],
            ValueAxis::Y => [(x.range.start, 0.0), (x.range.end, 0.0)],
        };
        let title = format!("{}: {label}", headline.title());
        let mut chart = Chart::new(&self.file_name("-difference"), &title, x, y);
        let what = if self.is_rate() {
            "Difference"
        } else {
            "Median difference"
        };
        chart.notes = self.notes(what, ["pair of runs", "pairs of runs"], &all);
        if all.len() < self.slice.settings.len() {
            let note =
                "A setting has no point if its pairs cannot be compared, as when both runs fail.";
            chart.notes.push(note.to_owned());
        }
        if axis == ValueAxis::X {
            chart.plot_height = STRIP_HEIGHT;
            let interval = first.interval.map(|ends| ends.map(brief));
            let interval = interval.map(|[low, high]| format!(" [{low}, {high}]"));
            let figures = brief(first.value) + &interval.unwrap_or_default();
            chart.legend.push((figures, Key::Marker(0)));
        }
        if points.iter().any(|it| it.value.is_infinite()) {
            let label = "no value: the median pair has a failed run".to_owned();
            chart.legend.push((label, Key::Cross(PALETTE[0])));
        }
        Some(chart.draw(|plot: &mut Plot| {
            plot.draw_series([PathElement::new(zero, INK)])?;
            points::draw(plot, &points, 0, axis)
        }))
    }

    fn points(&self, estimates: &Estimates) -> Vec<DataPoint> {
        let point = |(x, it): &(f64, Estimate)| DataPoint::new(*x, it, self.headline.factor());
        estimates.iter().map(point).collect()
    }

    /// As in "Median of 20 seeds. Bars are 95% confidence intervals."
    fn notes(&self, what: &str, [one, many]: [&str; 2], estimates: &Estimates) -> Vec<String> {
        let sizes = || estimates.iter().map(|(_, it)| it.n);
        let [least, most] = [sizes().min(), sizes().max()].map(Option::unwrap_or_default);
        let from = (least < most).then(|| format!("{least} to "));
        let samples = from.unwrap_or_default() + &count(most, one, many);
        let bars = match estimates.iter().any(|(_, it)| it.interval.is_some()) {
            true => "Bars are 95% confidence intervals.",
            false => "That is too few for a confidence interval.",
        };
        let held = &self.slice.held;
        let held = (!held.is_empty()).then(|| format!("With {}.", held.join(", ")));
        let is_uneven = self
            .slice
            .axis
            .as_ref()
            .is_some_and(keys::Ticks::are_uneven);
        let spacing = is_uneven.then(|| "The x axis is not to scale.".to_owned());
        let more = Vec::from_iter(spacing.into_iter().chain(held)).join(" ");
        let notes = [format!("{what} over {samples}. {bars}"), more];
        notes.into_iter().filter(|it| !it.is_empty()).collect()
    }

    fn file_name(&self, kind: &str) -> String {
        // A name read from a file must not control where its chart is written.
        let safe = |text: &str, allowed| {
            text.replace(|it: char| !it.is_ascii_alphanumeric() && it != allowed, "-")
        };
        let (name, key) = (safe(&self.headline.name, '_'), safe(self.slice.key, '-'));
        format!("{name:.100}{kind}-by-{key}")
    }
}
