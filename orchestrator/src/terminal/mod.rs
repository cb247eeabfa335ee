//! What a person reads on the terminal.

pub(crate) mod drawing;
pub(crate) mod program;
pub(crate) mod progress;
mod results;
pub(crate) mod sweep;

pub(crate) use results::{NO_MARGIN, facts, figure, notes, results, table, verdict, warnings};
