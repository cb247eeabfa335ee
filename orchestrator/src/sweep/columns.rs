//! Which figures a sweep has for each run. A program's scores are known only from its records.

use std::collections::BTreeSet;

use super::headlines::{self, Headline};
use super::journal::Records;
use super::measures::{self, Measure, Worst};
use super::{Plan, Record};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    pub name: String,
    /// None for a score, which could be good at either end. A failed run's score counts as it is.
    pub worst: Option<Worst>,
}

impl<T> From<Measure<T>> for Column {
    fn from(Measure { name, worst, .. }: Measure<T>) -> Self {
        Self {
            name,
            worst: Some(worst),
        }
    }
}

/// Measures that stand at the very end of a table, so that the columns before them keep their places.
/// An older journal may lack them.
pub(super) const TRAILING: [&str; 4] = [
    "custom_frames",
    "custom_bytes",
    "quiet_lap_steps",
    "reshape_s",
];

/// The columns that stand among a table's figures, and those that trail it.
pub(super) fn split(columns: &[Column]) -> (Vec<&Column>, Vec<&Column>) {
    let place = |it: &Column| {
        it.worst
            .and(TRAILING.iter().position(|name| *name == it.name))
    };
    let (usual, mut trailing): (_, Vec<_>) = columns.iter().partition(|it| place(it).is_none());
    trailing.sort_by_key(|it| place(it));
    (usual, trailing)
}

pub(super) fn of_runs<'a>(plan: &Plan, records: impl Iterator<Item = &'a Record>) -> Vec<Column> {
    if !plan.has_program() {
        return measures::of_a_run().into_iter().map(Column::from).collect();
    }
    let own = Vec::from_iter(measures::of_a_program().into_iter().map(Column::from));
    let mut scores = BTreeSet::from_iter(records.flat_map(|record| record.figures.keys()));
    scores.retain(|&name| own.iter().all(|column| column.name != *name));
    let score = |name: &String| Column {
        name: name.clone(),
        worst: None,
    };
    scores.into_iter().map(score).chain(own).collect()
}

/// Whether a score is true or false. Some runs may give it as 1 or 0, as an older journal's all do.
fn is_flag(name: &str, records: &Records) -> bool {
    let mut values = records.values().filter_map(|it| it.figures.get(name));
    records.values().any(|it| it.flags.contains(name)) && values.all(|it| [0.0, 1.0].contains(it))
}

/// The figures worth showing.
pub(super) fn headlines(plan: &Plan, columns: &[Column], records: &Records) -> Vec<Headline> {
    let scores = columns.iter().filter(|column| column.worst.is_none());
    let scores = scores.map(|Column { name, .. }| match is_flag(name, records) {
        true => Headline::of_flag(name),
        false => Headline::of_score(name),
    });
    let own = match plan.has_program() {
        true => headlines::OF_A_PROGRAM,
        false => headlines::OF_THE_PAPER,
    };
    let own = own.iter().cloned();
    [headlines::PASSES]
        .into_iter()
        .chain(scores)
        .chain(own)
        .collect()
}
