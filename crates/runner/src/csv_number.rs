//! A number as `moves.csv` and `poses.csv` have it. The digest depends on every digit.

use std::fmt;

use sculpt_referee::rounding::rounded;

pub(crate) struct CsvNumber(pub f64);

impl fmt::Display for CsvNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Nearly all coordinates are whole numbers, and integers print several times faster.
        match self.0 as i32 {
            whole if f64::from(whole) == self.0 => whole.fmt(f),
            _ => rounded(self.0).fmt(f),
        }
    }
}
