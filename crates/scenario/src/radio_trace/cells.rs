//! Reads the cells of one column of a trace.

use std::time::UNIX_EPOCH;

use sculpt_model::time::Span;

use super::names::{Fit, Quantity};
use crate::document::Data;
use crate::kinds::{BitRate, Kind, Time};
use crate::table::Row;
use crate::wording::abridged;

pub(super) struct Column {
    pub index: usize,
    pub name: String,
    pub quantity: Quantity,
    pub fit: Fit,
    /// For the cells that have none of their own.
    pub unit: String,
}

impl Column {
    /// The cell with its unit. None if it is blank.
    pub(super) fn cell(&self, row: &Row) -> Option<String> {
        let is_blank = |cell: &str| {
            ["", "-", "na", "n/a", "#n/a", "nan", "null"].contains(&&*cell.to_lowercase())
        };
        let cell = row.cells.get(self.index).filter(|cell| !is_blank(cell))?;
        let is_bare = cell.parse::<f64>().is_ok();
        Some(format!("{cell}{}", if is_bare { &self.unit } else { "" }))
    }

    pub(super) fn number(&self, row: &Row) -> Option<f64> {
        self.cell(row)?.parse().ok()
    }

    pub(super) fn read<K: Kind>(
        &self,
        row: &Row,
        cell: String,
        kind: K,
    ) -> Result<K::Value, String> {
        let shown = abridged(&cell);
        kind.read(&Data::Scalar(cell)).map_err(|_| {
            format!(
                "line {}: `{}` cannot be `{shown}`; it must be {}",
                row.line,
                self.name,
                kind.expects()
            )
        })
    }

    pub(super) fn read_time(&self, row: &Row) -> Result<Span, String> {
        let cell = self
            .cell(row)
            .ok_or_else(|| format!("line {} has no time", row.line))?;
        if cell.contains(':') {
            let zone = cell
                .rfind(['+', '-'])
                .filter(|&at| cell[..at].contains(':'));
            let local = &cell[..zone.unwrap_or(cell.len())];
            let dated = if local.contains('-') {
                local.to_owned()
            } else {
                format!("2000-01-01 {local}")
            };
            if let Ok(date) = humantime::parse_rfc3339_weak(&dated) {
                let local = Span::from(date.duration_since(UNIX_EPOCH).unwrap_or_default());
                return Ok(local - zone.and_then(|at| offset(&cell[at..])).unwrap_or_default());
            }
        }
        // Unix time in seconds passed 1e9 in 2001, and will not reach 1e11 for a long while.
        let cell = match cell.parse::<f64>() {
            Ok(number) if number > 1e17 => format!("{}us", (number / 1e3).round()),
            Ok(number) if number > 1e14 => format!("{cell}us"),
            Ok(number) if number > 1e11 => format!("{cell}ms"),
            Ok(_) => format!("{cell}s"),
            Err(_) => cell,
        };
        let century = Span::from_secs(100 * 365 * 86_400);
        self.read(row, cell, Time(-century..=century))
    }

    /// None for a rate of zero.
    pub(super) fn read_rate(&self, row: &Row, cell: &str) -> Result<Option<u32>, String> {
        let number = cell.trim_end_matches(|it: char| !it.is_ascii_digit());
        if number.trim().parse() == Ok(0.0) {
            return Ok(None);
        }
        // A measured rate is seldom a whole number of bits a second.
        let unit = self.read(row, format!("1{}", &cell[number.len()..]), BitRate);
        let rate = number.trim().parse().ok().zip(unit.ok().flatten());
        let rate = rate.map(|(number, unit): (f64, u32)| (number * f64::from(unit)).round());
        let rate = rate.filter(|rate| (1.0..=u32::MAX.into()).contains(rate));
        rate.map(|rate| Some(rate as u32)).ok_or_else(|| {
            let (line, name, cell) = (row.line, &self.name, abridged(cell));
            format!("line {line}: `{name}` cannot be `{cell}`; it must be in bits a second, such as 250kbps")
        })
    }
}

/// How far a zone such as `+02:00`, `-0330` or `+01` is ahead of UTC.
fn offset(zone: &str) -> Option<Span> {
    let digits = format!("{:0<5}", zone.replace(':', ""));
    let number: i16 = digits.parse().ok()?;
    Some(Span::from_secs_f64(
        f64::from(number / 100 * 60 + number % 100) * 60.0,
    ))
}
