//! Rows of cells, from CSV as people really save it.

/// A line that is neither blank nor a comment.
pub(crate) struct Row {
    /// Counted from 1.
    pub line: usize,
    /// Without quotes or surrounding spaces, and with decimal commas turned into points.
    pub cells: Vec<String>,
}

/// Cells may be parted by semicolons, tabs, commas or spaces: the first of those in the first row.
pub(crate) fn rows(text: &str) -> Vec<Row> {
    // Excel reads and writes a first line such as `sep=;`.
    let is_content = |line: &str| {
        !line.trim_matches([',', ';', '"', ' ', '\t']).is_empty()
            && !is_comment(line)
            && !line.starts_with("sep=")
    };
    let lines = Vec::from_iter((1..).zip(text.lines()).filter(|(_, line)| is_content(line)));
    let first = lines.first().map_or("", |(_, line)| line.trim());
    // A tab or a space may only be padding after a comma.
    let is_padded = first.contains(",\t");
    let mut separators = [';', '\t', ',']
        .into_iter()
        .filter(|&it| it != '\t' || !is_padded);
    let separator = separators.find(|&it| first.contains(it));
    let row = |(line, text): (usize, &str)| Row {
        line,
        cells: cells(text.trim_end(), separator),
    };
    let mut rows = Vec::from_iter(lines.into_iter().map(row));
    use_decimal_points(&mut rows, separator);
    rows
}

/// A spreadsheet's errors, such as `#VALUE!`, are cells and not comments.
fn is_comment(line: &str) -> bool {
    const ERRORS: [&str; 9] = [
        "VALUE!", "REF!", "DIV/0!", "N/A", "NAME?", "NUM!", "NULL!", "SPILL!", "ERROR!",
    ];
    let Some(rest) = line.trim_start().strip_prefix('#') else {
        return false;
    };
    let first_cell = rest.split_once([',', ';', '\t']).map(|(cell, _)| cell);
    // A column that is too narrow is saved as a row of hashes.
    let is_too_narrow =
        first_cell.is_some_and(|it| it.len() > 1 && it.bytes().all(|it| it == b'#'));
    !is_too_narrow && !ERRORS.iter().any(|error| rest.starts_with(error))
}

/// The comment just above `first`, as numpy writes a header. None unless it has as many cells.
pub(crate) fn comment_above(first: &Row, text: &str) -> Option<Row> {
    let line = first.line.checked_sub(1)?;
    let comment = text
        .lines()
        .nth(line.checked_sub(1)?)?
        .trim_start()
        .strip_prefix('#')?;
    let header = rows(comment).pop()?;
    (header.cells.len() == first.cells.len()).then_some(Row { line, ..header })
}

/// The mark in a number such as `1,200` or `1.200` may be a decimal one, or may group thousands. The
/// file's other numbers decide. If they cannot, a comma is left in, for the number to be refused.
fn use_decimal_points(rows: &mut [Row], separator: Option<char>) {
    let marks = || {
        rows.iter()
            .flat_map(|row| &row.cells)
            .filter_map(|cell| mark_of(cell))
    };
    let is_decimal = |symbol| marks().any(|mark| mark == Mark::Decimal(symbol));
    let decimal = match (is_decimal('.'), is_decimal(',')) {
        (true, false) => Some('.'),
        (false, true) => Some(','),
        _ => None,
    };
    for cell in rows.iter_mut().flat_map(|row| &mut row.cells) {
        match (mark_of(cell), decimal) {
            (Some(Mark::Either(mark)), Some(decimal)) if mark != decimal => {
                cell.retain(|it| it != mark);
            }
            // Spreadsheets use semicolons where the comma is the decimal mark.
            (Some(Mark::Either(',')), None) if separator != Some(';') => {}
            _ => *cell = cell.replace(',', "."),
        }
    }
}

#[derive(PartialEq)]
enum Mark {
    Decimal(char),
    Either(char),
}

/// The point or comma of the number that `cell` starts with.
fn mark_of(cell: &str) -> Option<Mark> {
    let is_digit = |symbol: char| symbol.is_ascii_digit();
    let number = cell.trim_start_matches(['-', '+']);
    let rest = number.trim_start_matches(is_digit);
    let mark = rest.chars().next().filter(|it| matches!(it, '.' | ','))?;
    let after = rest[1..].trim_start_matches(is_digit);
    let (whole, fraction) = (number.len() - rest.len(), rest.len() - 1 - after.len());
    let may_group = (1..=3).contains(&whole) && fraction == 3 && !number.starts_with('0');
    // A second mark makes it a date or an address, which says nothing of the numbers.
    (fraction > 0 && !after.starts_with(['.', ','])).then_some(if may_group {
        Mark::Either(mark)
    } else {
        Mark::Decimal(mark)
    })
}

fn cells(line: &str, separator: Option<char>) -> Vec<String> {
    let mut is_quoted = false;
    let is_between_cells = |symbol: char| {
        is_quoted ^= symbol == '"';
        !is_quoted && separator.map_or(symbol.is_whitespace(), |it| it == symbol)
    };
    let clean = |cell: &str| cell.trim().trim_matches('"').trim().replace('−', "-");
    let mut cells = Vec::from_iter(line.split(is_between_cells).map(clean));
    cells.retain(|cell| separator.is_some() || !cell.is_empty());
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
