//! A trace whose rows each name a link, as in 6TiSCH's K7 format.

use std::collections::{BTreeMap, BTreeSet};

use sculpt_model::links::{LinkTraces, RadioPatch, Series};
use sculpt_model::robot::RobotId;

use super::cells::Column;
use super::columns::Columns;
use super::names::Quantity;
use super::series::{self, Oddities, with_loss};
use crate::limits;
use crate::table::Row;
use crate::warnings::Warnings;
use crate::wording::abridged;

/// A link's rows, by their channel.
type Channels<'a> = BTreeMap<Option<String>, Vec<&'a Row>>;

/// The rows of each link, by the names of its two ends.
pub(super) struct RowsByLink<'a>(BTreeMap<[String; 2], Channels<'a>>);

impl<'a> RowsByLink<'a> {
    /// None unless there are columns for both ends.
    pub(super) fn new(columns: &Columns, rows: &'a [Row]) -> Result<Option<Self>, String> {
        let [Some(from), Some(to)] =
            [Quantity::Sender, Quantity::Receiver].map(|it| columns.get(it))
        else {
            return Ok(None);
        };
        let mut links = BTreeMap::<_, Channels>::new();
        for row in rows {
            let end = |column: &Column| {
                column
                    .cell(row)
                    .ok_or_else(|| format!("line {} has no `{}`", row.line, column.name))
            };
            let channel = columns.get(Quantity::Channel).and_then(|it| it.cell(row));
            let channels = links.entry([end(from)?, end(to)?]).or_default();
            channels.entry(channel).or_default().push(row);
        }
        Ok(Some(Self(links)))
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// With `lists_all_heard`, a channel on which a link has no rows is one on which it lost everything.
    pub(super) fn read(
        &self,
        columns: &Columns,
        time: &Column,
        lists_all_heard: bool,
        said: &mut Warnings,
    ) -> Result<LinkTraces, String> {
        let robots = self.robots(said)?;
        let all_channels =
            BTreeSet::from_iter(self.0.values().flat_map(BTreeMap::keys).flatten()).len();
        if all_channels > 1 {
            said.push(format!(
                "it has {all_channels} channels and sculpt has one, so a \
                 link's loss is its mean over them"
            ));
        }
        let (mut traces, mut oddities) = (LinkTraces::new(), Oddities::default());
        for (ends, channels) in &self.0 {
            let read = |rows: &Vec<&Row>| series::read(columns, time, rows, &mut oddities);
            let each = channels.values().map(read).collect::<Result<Vec<_>, _>>()?;
            let is_by_channel = !channels.contains_key(&None);
            let silent = if lists_all_heard && is_by_channel {
                all_channels - each.len()
            } else {
                0
            };
            traces.insert(
                ends.each_ref().map(|name| robots[name.as_str()]),
                mean(each, silent),
            );
        }
        oddities.describe(said);
        Ok(traces)
    }

    /// Names that are not all numbers, such as addresses, are numbered in their order.
    fn robots(&self, said: &mut Warnings) -> Result<BTreeMap<&str, RobotId>, String> {
        let names = BTreeSet::from_iter(self.0.keys().flatten().map(String::as_str));
        if names.len() > limits::ROBOTS.into() {
            return Err(format!(
                "it names {} robots, and the limit is {}",
                names.len(),
                limits::ROBOTS
            ));
        }
        let number = |name: &str| name.trim_end_matches(".0").parse().ok().map(RobotId);
        let numbered = names
            .iter()
            .map(|&name| Some((name, number(name)?)))
            .collect::<Option<_>>();
        Ok(numbered.unwrap_or_else(|| {
            let first = abridged(names.first().unwrap_or(&""));
            said.push(format!(
                "its nodes are given to the robots in order of name, so `{first}` is robot 0"
            ));
            names.into_iter().zip(RobotId::all()).collect()
        }))
    }
}

/// One series for several channels, as a radio that hops between them finds it. Each channel has its
/// first loss until it is measured, and `silent` further channels lose everything.
fn mean(mut channels: Vec<Series>, silent: usize) -> Series {
    if channels.len() + silent == 1 {
        return channels.swap_remove(0);
    }
    let mut losses = Vec::from_iter(channels.iter().map(|series| series[0].1.values.loss));
    let rows = channels
        .iter()
        .enumerate()
        .flat_map(|(channel, series)| series.iter().map(move |&row| (channel, row)));
    let mut rows = Vec::from_iter(rows);
    rows.sort_by_key(|&(_, (at, _))| at);
    let (mut total, count) = (
        losses.iter().sum::<f64>() + silent as f64,
        (losses.len() + silent) as f64,
    );
    let averaged = |(channel, (at, patch)): (usize, (_, RadioPatch))| {
        total += patch.values.loss - std::mem::replace(&mut losses[channel], patch.values.loss);
        match patch.keys.has("loss") {
            true => (at, with_loss(patch, (total / count).clamp(0.0, 1.0))),
            false => (at, patch),
        }
    };
    rows.into_iter().map(averaged).collect()
}
