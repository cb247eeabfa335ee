//! What a person reads on the terminal.

pub(crate) mod paper;
pub(crate) mod program;
mod results;
pub(crate) mod sweep;

pub(crate) use results::{NO_MARGIN, facts, figure, notes, results, table, verdict, warnings};
