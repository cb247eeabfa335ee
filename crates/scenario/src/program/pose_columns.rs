//! Which columns of a file of poses hold the id, x, y and theta, and in which units.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use crate::header::{self, is_among};
use crate::table::{self, Row};
use crate::warnings::Warnings;
use crate::wording::abridged;

const ID: usize = 0;
const THETA: usize = 3;
/// The names of each of [`Layout::NAMES`], without their fillers and units.
const ALIASES: [&str; 4] = [
    "id ids a_id a_ids virtual_id assigned_id robot bot agent index idx number no n i",
    "x px xpos posx x0",
    "y py ypos posy y0",
    "theta θ th t theta0 heading head h angle ang a yaw orientation orient o direction dir rotation rot phi psi",
];
const FILLERS: &str =
    "robot bot agent pos position pose coord coordinate init initial start starting";
/// Each unit, with how many of it make a metre or a radian.
const LENGTHS: [(&str, f64); 4] = [
    ("m metres meters metre meter", 1.0),
    ("cm", 100.0),
    ("mm", 1000.0),
    ("ft feet", 1.0 / 0.3048),
];
const ANGLES: [(&str, f64); 2] = [
    ("rad rads radian radians", 1.0),
    ("° deg degs degree degrees", 180.0 / PI),
];

pub(super) struct Column {
    pub index: usize,
    /// How many of its units make a metre or a radian.
    pub per_unit: f64,
}

pub(super) struct Layout {
    /// In the order of [`Self::NAMES`].
    pub columns: [Option<Column>; 4],
    /// How many cells a row may have.
    pub widths: RangeInclusive<usize>,
}

impl Layout {
    pub(super) const NAMES: [&str; 4] = ["id", "x", "y", "theta"];

    /// Removes the header from `rows`, if they have one. `names` are the user's own.
    pub(super) fn take_from(
        rows: &mut Vec<Row>,
        text: &str,
        names: Option<&str>,
        said: &mut Warnings,
    ) -> Result<Self, String> {
        let is_header = |row: &Row| row.cells.iter().all(|cell| cell.parse::<f64>().is_err());
        let comment = rows
            .first()
            .filter(|first| !is_header(first))
            .and_then(|first| table::comment_above(first, text));
        rows.splice(..0, comment.filter(names_a_place));
        names.map_or(Ok(()), |names| header::rename(rows, names))?;
        if !rows.first().is_some_and(is_header) {
            return Ok(Self::by_place());
        }
        let header = rows.remove(0);
        let has_axis = |name: &String| {
            header::words(name)
                .iter()
                .any(|word| is_among(word, "x y z"))
        };
        if header.cells.len() == 4 && !names_a_place(&header) && !header.cells.iter().any(has_axis)
        {
            said.push("no column is called x or y, so they are taken to be id, x, y and theta, in that order".to_owned());
            return Ok(Self::by_place());
        }
        Self::by_name(&header, said).map_err(|cause| format!("line {}: {cause}", header.line))
    }

    fn by_place() -> Self {
        Self {
            columns: [0, 1, 2, 3].map(|index| {
                Some(Column {
                    index,
                    per_unit: 1.0,
                })
            }),
            widths: 4..=4,
        }
    }

    fn by_name(header: &Row, said: &mut Warnings) -> Result<Self, String> {
        let name = |column: &Column| abridged(&header.cells[column.index]);
        let mut columns = [None, None, None, None];
        for (place, column) in columns.iter_mut().enumerate() {
            let found = candidates(header, place);
            if let [(rank, one), (next_rank, other), ..] = &found[..]
                && rank == next_rank
            {
                return Err(format!(
                    "either `{}` or `{}` could be {}",
                    name(one),
                    name(other),
                    Self::NAMES[place]
                ));
            }
            *column = found.into_iter().next().map(|(_, column)| column);
        }
        let is_used = |columns: &[Option<Column>], index| {
            columns.iter().flatten().any(|it| it.index == index)
        };
        if columns[ID].is_none() && header.cells.len() >= 4 && !is_used(&columns, 0) {
            said.push(format!(
                "`{}` is taken for the id",
                abridged(&header.cells[0])
            ));
            columns[ID] = Some(Column {
                index: 0,
                per_unit: 1.0,
            });
        }
        let unused = header
            .cells
            .iter()
            .enumerate()
            .filter(|&(index, name)| !is_used(&columns, index) && name != header::UNUSED);
        let unused = Vec::from_iter(unused.map(|(_, name)| abridged(name)));
        let is_height = |name: &String| {
            header::words(name)
                .iter()
                .any(|word| is_among(word, "z height altitude"))
        };
        match &columns {
            [_, Some(_), Some(_), Some(_)] => {}
            [_, Some(_), Some(_), None] if unused.iter().all(is_height) => {
                said.push("no column is the heading, so every robot faces along x".to_owned());
            }
            _ => {
                return Err(
                    "the columns must be named x, y and theta, and may have an id".to_owned(),
                );
            }
        }
        let uses = Self::NAMES
            .iter()
            .zip(&columns)
            .filter_map(|(meaning, column)| {
                let converted = if column.as_ref()?.per_unit == 1.0 {
                    ""
                } else {
                    ", and is converted"
                };
                Some(format!(
                    "`{}` is {meaning}{converted}",
                    name(column.as_ref()?)
                ))
            });
        let unused = (!unused.is_empty()).then(|| format!("not used: {}", unused.join(", ")));
        said.note(Vec::from_iter(uses.chain(unused)).join("; "));
        let needed = columns
            .iter()
            .flatten()
            .map(|column| column.index + 1)
            .max()
            .unwrap_or(0);
        Ok(Self {
            columns,
            widths: needed..=header.cells.len(),
        })
    }
}

fn names_a_place(header: &Row) -> bool {
    !candidates(header, 1).is_empty() && !candidates(header, 2).is_empty()
}

/// The columns that could be one of [`Layout::NAMES`], each with its rank, and the likeliest first.
fn candidates(header: &Row, place: usize) -> Vec<(u8, Column)> {
    let units: &[_] = match place {
        ID => &[],
        THETA => &ANGLES,
        _ => &LENGTHS,
    };
    let unit = |word: &str| units.iter().find(|(names, _)| is_among(word, names));
    let candidate = |(index, name): (usize, &String)| {
        let words = header::words(&name.replace(" in ", " "));
        let per_unit = words
            .iter()
            .find_map(|word| unit(word))
            .map_or(1.0, |&(_, size)| size);
        let mut rest = Vec::from_iter(
            words
                .iter()
                .map(String::as_str)
                .filter(|word| unit(word).is_none()),
        );
        if rest.len() > 1 {
            rest.retain(|word| !is_among(word, FILLERS));
        }
        let name = rest.join("_");
        let rank = match name.len() {
            _ if name.eq_ignore_ascii_case(Layout::NAMES[place]) => 0,
            _ if !is_among(&name, ALIASES[place]) => return None,
            // A lone letter, such as `t` or `h`, could be anything unless it stands in the usual place.
            1 if index != place || header.cells.len() != 4 => return None,
            _ => 1,
        };
        Some((rank, Column { index, per_unit }))
    };
    let mut found = Vec::from_iter(header.cells.iter().enumerate().filter_map(candidate));
    found.sort_by_key(|&(rank, _)| rank);
    found
}
