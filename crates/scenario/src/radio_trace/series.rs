//! The settings of one link, or of all, from its rows in order of time.

use sculpt_model::links::{RadioKeys, RadioPatch, Series};
use sculpt_model::time::Span;

use super::cells::Column;
use super::columns::Columns;
use super::names::Quantity;
use crate::header::is_among;
use crate::kinds::{Fraction, Number, Time};
use crate::limits;
use crate::table::Row;
use crate::warnings::Warnings;

const DELAY: Time = Time(Span::ZERO..=limits::DELAY);
const COUNT: Number = Number(0.0..=1e15, &[]);
/// What a log of pings says in place of a delay.
const NO_ANSWER: &str =
    "timeout timedout timed_out request_timeout request_timed_out lost dropped unreachable * inf";

/// How many rows needed a rule that the user may not expect.
#[derive(Default)]
pub(super) struct Oddities {
    blank: usize,
    unanswered: usize,
    overwritten: usize,
}

impl Oddities {
    pub(super) fn describe(&self, said: &mut Warnings) {
        for (count, what) in [
            (
                self.blank,
                "cells are blank, and each keeps the value above it",
            ),
            (
                self.unanswered,
                "rows have no delay, and are taken for times when every frame is lost",
            ),
            (
                self.overwritten,
                "rows never apply, because the next has the same time",
            ),
        ] {
            if count > 0 {
                said.push(format!("{count} {what}"));
            }
        }
    }
}

pub(super) fn read(
    columns: &Columns,
    time: &Column,
    rows: &[&Row],
    oddities: &mut Oddities,
) -> Result<Series, String> {
    let mut reader = Reader {
        columns,
        oddities,
        patch: RadioPatch::default(),
        has_no_rate: false,
    };
    let mut series = Series::new();
    for row in rows {
        let at = time.read_time(row)?;
        match series.last() {
            Some(&(before, _)) if at < before => {
                return Err(format!("line {}: time goes back", row.line));
            }
            Some(&(before, _)) if at == before => reader.oddities.overwritten += 1,
            _ => {}
        }
        series.push((at, reader.read_row(row)?));
    }
    Ok(series)
}

struct Reader<'a> {
    columns: &'a Columns,
    oddities: &'a mut Oddities,
    /// The latest value of each column.
    patch: RadioPatch,
    has_no_rate: bool,
}

impl Reader<'_> {
    fn read_row(&mut self, row: &Row) -> Result<RadioPatch, String> {
        let mut is_unanswered = false;
        for column in self.columns.settings() {
            match column.cell(row) {
                cell if self.means_no_answer(column, cell.as_deref()) => is_unanswered = true,
                Some(cell) => self.read_cell(column, row, cell)?,
                None => self.oddities.blank += 1,
            }
        }
        if let Some(counts) = self.columns.counts() {
            self.read_counts(counts, row)?;
        }
        self.oddities.unanswered += usize::from(is_unanswered);
        Ok(match is_unanswered || self.has_no_rate {
            true => with_loss(self.patch, 1.0),
            false => self.patch,
        })
    }

    /// A row of a round trip and nothing else is one ping, which is blank if it had no answer.
    fn means_no_answer(&self, column: &Column, cell: Option<&str>) -> bool {
        match cell {
            Some(cell) => {
                column.quantity.role() == Quantity::Latency
                    && is_among(&cell.replace(' ', "_"), NO_ANSWER)
            }
            None => {
                column.quantity == Quantity::RoundTrip
                    && self.columns.settings().count() == 1
                    && self.columns.counts().is_none()
            }
        }
    }

    fn read_cell(&mut self, column: &Column, row: &Row, cell: String) -> Result<(), String> {
        let radio = &mut self.patch.values;
        let name = match column.quantity {
            Quantity::Loss | Quantity::Delivery => {
                let share = column.read(row, cell, Fraction)?;
                radio.loss = if column.quantity == Quantity::Loss {
                    share
                } else {
                    1.0 - share
                };
                "loss"
            }
            Quantity::Latency | Quantity::RoundTrip => {
                let ways = 1 + u32::from(column.quantity == Quantity::RoundTrip);
                radio.latency = column.read(row, cell, DELAY)? / ways;
                "latency"
            }
            Quantity::Jitter => {
                radio.jitter = column.read(row, cell, DELAY)?;
                "jitter"
            }
            _ => {
                let rate = column.read_rate(row, &cell)?;
                self.has_no_rate = rate.is_none();
                if self.has_no_rate {
                    return Ok(());
                }
                radio.bit_rate = rate;
                "bit_rate"
            }
        };
        self.patch.keys = self.patch.keys.with(key(name));
        Ok(())
    }

    fn read_counts(
        &mut self,
        columns @ [first, second]: [&Column; 2],
        row: &Row,
    ) -> Result<(), String> {
        let [Some(one), Some(other)] = columns.map(|column| column.cell(row)) else {
            self.oddities.blank += 1;
            return Ok(());
        };
        let (one, other) = (
            first.read(row, one, COUNT)?,
            second.read(row, other, COUNT)?,
        );
        let (lost, sent) = match (first.quantity, second.quantity) {
            (Quantity::Sent, Quantity::Lost) => (other, one),
            (Quantity::Sent, _) => (one - other, one),
            _ => (one, one + other),
        };
        if !(0.0..=sent).contains(&lost) {
            return Err(format!(
                "line {}: `{}` is more than `{}`",
                row.line, second.name, first.name
            ));
        }
        if sent > 0.0 {
            self.patch = with_loss(self.patch, lost / sent);
        }
        Ok(())
    }
}

pub(super) fn with_loss(mut patch: RadioPatch, loss: f64) -> RadioPatch {
    (patch.keys, patch.values.loss) = (patch.keys.with(key("loss")), loss);
    patch
}

fn key(name: &str) -> RadioKeys {
    RadioKeys::matching(|key| key == name)
}
