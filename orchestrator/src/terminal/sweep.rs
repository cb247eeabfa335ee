//! A sweep's results, side by side.

use std::io::{self, Write};

use super::program::printable;
use crate::sweep::analysis::Analysis;
use crate::sweep::comparison::{self, TextTable};
use crate::sweep::{findings, warnings};
use crate::terminal::{self, table};

const LINE_LENGTH: usize = 100;

pub(crate) fn write(analysis: &Analysis, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "\n{}", comparison::design(analysis))?;
    for sentence in findings::sentences(analysis) {
        // The names of scores and arms are the user's text.
        writeln!(out, "{}", wrapped(&printable(&sentence)))?;
    }
    let text_tables = match analysis.settings.as_slice() {
        [only] => comparison::of_setting(analysis, only),
        _ => comparison::across_settings(analysis),
    };
    for TextTable {
        title,
        header,
        rows,
    } in text_tables
    {
        let text = format!("\n {title}\n{}", table(&header, rows).trim_fmt());
        writeln!(out, "{}", printable(&text))?;
    }
    writeln!(out, "\n{}", comparison::key(analysis))?;
    if let Some(caveat) = findings::caveat(analysis) {
        writeln!(out, "{}", wrapped(&caveat))?;
    }
    terminal::warnings(warnings::lines(analysis), out)
}

/// Lines after the first are indented.
fn wrapped(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LINE_LENGTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n  ")
}
