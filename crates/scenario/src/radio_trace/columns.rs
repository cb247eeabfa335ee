//! Which of a trace's columns are used, and for what.

use super::cells::Column;
use super::names::{self, Fit, Quantity};
use crate::header::UNUSED;
use crate::table::Row;
use crate::warnings::Warnings;
use crate::wording::abridged;

/// One column at most for each role.
pub(super) struct Columns(Vec<Column>);

impl Columns {
    /// Whether `row` could be the line of names.
    pub(super) fn are_named_in(row: &Row) -> bool {
        recognised(row).count() >= 2
    }

    pub(super) fn choose(header: &Row, rows: &[Row]) -> Result<Self, String> {
        let mut candidates = Vec::from_iter(recognised(header));
        candidates.sort_by_key(|column| column.fit);
        let mut chosen = Self(Vec::new());
        for column in candidates {
            match chosen.get(column.quantity.role()) {
                None => chosen.0.push(column),
                Some(rival) if rival.fit == Fit::Part && rival.quantity != Quantity::Time => {
                    let (one, other) = (&rival.name, &column.name);
                    return Err(format!(
                        "either `{one}` or `{other}` could be {}",
                        column.quantity.description()
                    ));
                }
                Some(_) => {}
            }
        }
        chosen.settle_counts(rows)?;
        Ok(chosen)
    }

    pub(super) fn get(&self, role: Quantity) -> Option<&Column> {
        self.0.iter().find(|column| column.quantity.role() == role)
    }

    pub(super) fn drop(&mut self, roles: &[Quantity]) {
        self.0
            .retain(|column| !roles.contains(&column.quantity.role()));
    }

    /// The columns that set the radio directly.
    pub(super) fn settings(&self) -> impl Iterator<Item = &Column> {
        let roles = [
            Quantity::Loss,
            Quantity::Latency,
            Quantity::Jitter,
            Quantity::Rate,
        ];
        roles.into_iter().filter_map(|role| self.get(role))
    }

    /// Two of the numbers sent, lost and received, in that order.
    pub(super) fn counts(&self) -> Option<[&Column; 2]> {
        let mut counts = COUNTS.into_iter().filter_map(|role| self.get(role));
        Some([counts.next()?, counts.next()?])
    }

    /// Keeps two counts if the loss must be worked out from them, and otherwise none.
    fn settle_counts(&mut self, rows: &[Row]) -> Result<(), String> {
        let is_whole = |column: &Column| {
            rows.iter()
                .filter_map(|row| column.cell(row))
                .all(|cell| cell.parse().is_ok_and(|it: f64| it.fract() == 0.0))
        };
        let exceeds =
            |column: &Column, least| rows.iter().any(|row| column.number(row) > Some(least));
        let is_count = |column: &Column| is_whole(column) && exceeds(column, 0.0);
        if let Some(loss) = self.get(Quantity::Loss) {
            if loss.quantity == Quantity::Loss
                && is_count(loss)
                && !rows
                    .iter()
                    .filter_map(|row| loss.cell(row))
                    .any(|it| it.contains('.'))
                && self
                    .get(Quantity::Sent)
                    .is_some_and(|sent| exceeds(sent, 1.0))
            {
                return Err(format!(
                    "`{}` could be a share, or a number of frames",
                    loss.name
                ));
            }
        } else if let Some([first, _]) = self.counts()
            && self.get(Quantity::Lost).is_none_or(is_whole)
        {
            let numbers = Vec::from_iter(rows.iter().filter_map(|row| first.number(row)));
            if could_be_running_totals(&numbers) {
                return Err(format!(
                    "`{}` never falls, so the counts could be running totals",
                    first.name
                ));
            }
            if self
                .get(Quantity::Sent)
                .and(self.get(Quantity::Lost))
                .is_some()
            {
                self.drop(&[Quantity::Received]);
            }
            return Ok(());
        } else if let Some(lost) = self.0.iter_mut().find(|it| it.quantity == Quantity::Lost) {
            // A column called just `lost` may say of each packet whether it was.
            if is_count(lost) && !lost.name.eq_ignore_ascii_case("lost") {
                return Err(format!(
                    "`{}` is a count, and no column says how many were sent",
                    lost.name
                ));
            }
            (lost.quantity, lost.fit) = (Quantity::Loss, Fit::Part);
        }
        self.drop(&COUNTS);
        Ok(())
    }

    /// Says what each column was taken for.
    pub(super) fn describe(&self, header: &Row, said: &mut Warnings) {
        let (mut uses, mut unused) = (Vec::new(), Vec::new());
        for (index, name) in header.cells.iter().enumerate() {
            match self.0.iter().find(|column| column.index == index) {
                Some(Column {
                    name,
                    quantity,
                    fit,
                    ..
                }) => {
                    uses.push(format!("`{name}` is {}", quantity.description()));
                    if *fit == Fit::Part {
                        said.push(format!(
                            "`{name}` is taken for {}; if it is not, set `trace_columns`",
                            quantity.description()
                        ));
                    }
                }
                None if name.is_empty() || name == UNUSED => {}
                None => unused.push(abridged(name)),
            }
        }
        said.note(uses.join("; "));
        if !unused.is_empty() {
            said.push(format!("these columns are not used: {}", unused.join(", ")));
        }
    }
}

const COUNTS: [Quantity; 3] = [Quantity::Sent, Quantity::Lost, Quantity::Received];

fn recognised(header: &Row) -> impl Iterator<Item = Column> {
    header.cells.iter().enumerate().filter_map(|(index, name)| {
        let (quantity, fit, unit) = names::recognise(name)?;
        let name = abridged(name);
        Some(Column {
            index,
            name,
            quantity,
            fit,
            unit,
        })
    })
}

/// Counts for each row may rise too, but only briefly and by little.
fn could_be_running_totals(counts: &[f64]) -> bool {
    let counted = Vec::from_iter(counts.iter().skip_while(|&&count| count == 0.0));
    let [first, .., last] = counted[..] else {
        return false;
    };
    let rises = counts.windows(2).filter(|pair| pair[0] < pair[1]).count();
    counts.is_sorted() && (rises > 2 || (rises == 2 && *last >= 2.0 * first))
}
