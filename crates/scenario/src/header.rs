//! The names of a table's columns: the user's own, and how a name is taken apart.

use crate::table::Row;
use crate::wording::abridged;

/// The name that the user gives to a column that is not to be read.
pub(crate) const UNUSED: &str = "-";

/// Applies the user's names. They are a name for each column in turn, which replaces any header and
/// titles, or else entries such as `old=new`.
pub(crate) fn rename(rows: &mut Vec<Row>, names: &str) -> Result<(), String> {
    let entries = names.split(',').map(str::trim);
    if !names.contains('=') {
        let has_number = |row: &Row| row.cells.iter().any(|cell| cell.parse::<f64>().is_ok());
        let first = rows.iter().position(has_number).unwrap_or(0);
        let cells = entries.map(String::from).collect();
        rows.splice(..first, [Row { line: 1, cells }]);
        return Ok(());
    }
    for entry in entries {
        let (old, new) = entry.split_once('=').ok_or_else(|| {
            format!(
                "`{}` must be written as old=new, like the other names",
                abridged(entry)
            )
        })?;
        let mut cells = rows.iter_mut().flat_map(|row| &mut row.cells);
        let cell = cells.find(|cell| cell.eq_ignore_ascii_case(old.trim()));
        *cell.ok_or_else(|| format!("it has no column `{}` to rename", abridged(old)))? =
            new.trim().to_owned();
    }
    Ok(())
}

/// The words of a name. A unit such as `%` or `kbit/s` is one word, even if it was spelt with `per`.
pub(crate) fn words(name: &str) -> Vec<String> {
    let spaced = name.replace('%', " % ").replace('°', " ° ");
    let is_between = |it: char| !it.is_alphanumeric() && !matches!(it, '%' | '°' | '/');
    let mut words = Vec::<String>::new();
    for word in spaced.split(is_between).filter(|word| !word.is_empty()) {
        match words.as_mut_slice() {
            [.., what, per]
                if per.eq_ignore_ascii_case("per") && is_among(word, "s sec second") =>
            {
                *what += "/s";
                words.pop();
            }
            _ => words.push(word.to_owned()),
        }
    }
    words
}

/// Whether `word` is in a list of lower-case words that are parted by spaces.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    let word = word.to_lowercase();
    list.split_whitespace().any(|it| it == word)
}
