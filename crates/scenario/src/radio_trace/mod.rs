//! A measured trace of a radio, from a CSV file.

mod cells;
mod columns;
mod links;
mod names;
mod series;

#[cfg(test)]
mod tests;

use std::sync::Arc;

use sculpt_model::links::{LinkTraces, RadioPatch, Series};
use sculpt_model::time::Span;

use self::columns::Columns;
use self::links::RowsByLink;
use self::names::Quantity;
use self::series::Oddities;
use crate::table::{self, Row};
use crate::warnings::Warnings;
use crate::wording::abridged;
use crate::{header, limits};

pub(crate) const HELP: &str = "the first line names the columns, with their units, as in \
    time_s,loss,latency_ms,rate_kbps. Only the time and one other are needed. `trace_columns` \
    renames them, as in \"clock=time_ms, quality=pdr\"";
/// A later first time is a date, such as Unix time, and the trace counts from it.
const LATEST_START: Span = limits::DELAY;
/// The lines that may stand above the names.
const MOST_TITLES: usize = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    /// For every link that has no series of its own.
    pub common: Arc<Series>,
    pub links: Arc<LinkTraces>,
    /// When its first row applies.
    pub start: Span,
    pub said: Warnings,
}

/// `names` are the user's own for the columns. The error says what is wrong, and where.
pub(crate) fn parse(text: &str, names: Option<&str>) -> Result<Trace, String> {
    // K7 starts with a line of JSON. Its newline stays, so that the others keep their numbers.
    let is_k7 = text.starts_with('{');
    let text = if is_k7 {
        &text[text.find('\n').unwrap_or(text.len())..]
    } else {
        text
    };
    let rows = rows_from_header(text, names)?;
    let Some((header, rows @ [_, ..])) = rows.split_first() else {
        return Err("it needs a line of names, and at least one line of values".to_owned());
    };
    let (mut columns, mut said) = (Columns::choose(header, rows)?, Warnings::default());
    let mut by_link = RowsByLink::new(&columns, rows)?;
    if by_link
        .take_if(|links| links.count() == 1 && !is_k7)
        .is_some()
    {
        said.push(
            "it is of a single link, so it applies to all that the scenario gives it to".to_owned(),
        );
    }
    match by_link {
        // A sender has one rate for all of its links.
        Some(_) => columns.drop(&[Quantity::Rate]),
        None => columns.drop(&[Quantity::Sender, Quantity::Receiver, Quantity::Channel]),
    }
    let has_settings = columns.settings().next().is_some() || columns.counts().is_some();
    let Some(time) = columns.get(Quantity::Time).filter(|_| has_settings) else {
        let names = Vec::from_iter(header.cells.iter().take(12).map(|it| abridged(it)));
        return Err(format!(
            "line {} does not name a time and a loss, latency, jitter or rate: it has {}",
            header.line,
            names.join(", ")
        ));
    };
    columns.describe(header, &mut said);

    let (mut common, mut links) = (Series::new(), LinkTraces::new());
    if let Some(by_link) = &by_link {
        links = by_link.read(&columns, time, is_k7, &mut said)?;
    } else {
        let mut oddities = Oddities::default();
        common = series::read(&columns, time, &Vec::from_iter(rows), &mut oddities)?;
        oddities.describe(&mut said);
    }
    let start = count_from_start(links.values_mut().chain([&mut common]).collect());
    if by_link.is_some() {
        // Links are measured one after another, and were no better before their turn came.
        links.values_mut().for_each(|series| series[0].0 = start);
        let rest = if is_k7 {
            "lose every frame"
        } else {
            "keep the scenario's settings"
        };
        said.note(format!(
            "{} links follow their own rows, and any others {rest}",
            links.len()
        ));
        common.extend(is_k7.then(|| (start, series::with_loss(RadioPatch::default(), 1.0))));
    }
    Ok(Trace {
        common: common.into(),
        links: links.into(),
        start,
        said,
    })
}

/// Drops any titles above the names, and joins a line of units below them to the names.
fn rows_from_header(text: &str, names: Option<&str>) -> Result<Vec<Row>, String> {
    let mut rows = table::rows(text);
    let comment = rows
        .first()
        .and_then(|first| table::comment_above(first, text));
    if let Some(header) =
        comment.filter(|_| !rows.iter().take(MOST_TITLES + 1).any(Columns::are_named_in))
    {
        rows.insert(0, header);
    }
    names.map_or(Ok(()), |names| header::rename(&mut rows, names))?;
    let titles = rows
        .iter()
        .take(MOST_TITLES + 1)
        .position(Columns::are_named_in);
    rows.drain(..titles.unwrap_or(0));
    if let [names, units, _, ..] = rows.as_mut_slice()
        && !units
            .cells
            .concat()
            .contains(|it: char| it.is_ascii_digit() || it == '#')
    {
        for (name, unit) in names.cells.iter_mut().zip(&units.cells) {
            *name = format!("{name} {unit}");
        }
        rows.remove(1);
    }
    Ok(rows)
}

/// Turns dates into times from the first of them. Returns the time of the first row.
fn count_from_start(all: Vec<&mut Series>) -> Span {
    let firsts = all.iter().filter_map(|series| series.first());
    let first = firsts.map(|&(at, _)| at).min().unwrap_or_default();
    if (Span::ZERO..=LATEST_START).contains(&first) {
        return first;
    }
    all.into_iter()
        .flatten()
        .for_each(|(at, _)| *at = *at - first);
    Span::ZERO
}
