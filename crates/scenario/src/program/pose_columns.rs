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
    "theta θ th t theta0 heading head h angle ang a yaw orientation orient o direction dir rotation rot phi psi \
     bearing rz rot_z theta_z yaw_angle heading_angle",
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
        let is_usable = |row: &Row| {
            is_header(row)
                && Self::by_name(row, &mut Warnings::default()).is_ok()
                && names_a_place(row)
        };
        let comment = rows
            .first()
            .filter(|first| !is_header(first))
            .and_then(|first| table::comment_above(first, text));
        rows.splice(..0, comment.filter(is_usable));
        names.map_or(Ok(()), |names| header::rename(rows, names))?;
        if !rows.first().is_some_and(is_header) {
            return Ok(Self::by_place());
        }
        let mut header = rows.remove(0);
        // A last name that was left blank has been trimmed away.
        if header.cells.len() == 3 && rows.first().is_some_and(|row| row.cells.len() == 4) {
            header.cells.push(String::new());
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
        let mut layout = Self {
            columns: known_columns(header)?,
            widths: 0..=0,
        };
        layout.guess_the_rest(header, said);
        let names = header.cells.iter().enumerate();
        let unused = names.filter(|&(index, name)| !layout.uses(index) && name != header::UNUSED);
        let unused = Vec::from_iter(unused.map(|(_, name)| abridged(name)));
        match &layout.columns {
            [_, Some(_), Some(_), Some(_)] => {}
            [_, Some(_), Some(_), None] if unused.iter().all(|it| is_height(it)) => {
                said.push("no column is the heading, so every robot faces along x".to_owned());
            }
            _ => {
                return Err(
                    "the columns must be named x, y and theta, and may have an id".to_owned(),
                );
            }
        }
        said.note(layout.description(header, &unused));
        let needed = layout.columns.iter().flatten().map(|it| it.index + 1).max();
        layout.widths = needed.unwrap_or(0)..=header.cells.len();
        Ok(layout)
    }

    fn uses(&self, index: usize) -> bool {
        self.columns.iter().flatten().any(|it| it.index == index)
    }

    /// Takes a column of an unknown name for what usually stands in its place.
    fn guess_the_rest(&mut self, header: &Row, said: &mut Warnings) {
        let is_in_place = |place: usize| {
            self.columns[place]
                .as_ref()
                .is_none_or(|it| it.index == place)
        };
        let places = match header.cells.len() {
            4 if (0..4).all(is_in_place) => 0..4,
            5.. => ID..ID + 1,
            _ => return,
        };
        for place in places {
            let name = &header.cells[place];
            if self.columns[place].is_none() && !self.uses(place) && could_be(name, place) {
                let (shown, meaning) = (abridged(name), Self::NAMES[place]);
                said.push(format!("`{shown}` is taken for {meaning}, by its place"));
                let (index, per_unit) = (place, per_unit(name, place));
                self.columns[place] = Some(Column { index, per_unit });
            }
        }
    }

    fn description(&self, header: &Row, unused: &[String]) -> String {
        let mut parts = Vec::new();
        for (meaning, column) in Self::NAMES.iter().zip(&self.columns) {
            if let Some(Column { index, per_unit }) = *column {
                let name = abridged(&header.cells[index]);
                let converted = if per_unit == 1.0 {
                    ""
                } else {
                    ", and is converted"
                };
                parts.push(format!("`{name}` is {meaning}{converted}"));
            }
        }
        parts.extend((!unused.is_empty()).then(|| format!("not used: {}", unused.join(", "))));
        parts.join("; ")
    }
}

/// The columns that are known by their names. Two that fit equally well are an error.
fn known_columns(header: &Row) -> Result<[Option<Column>; 4], String> {
    let mut columns = [None, None, None, None];
    for (place, column) in columns.iter_mut().enumerate() {
        let found = candidates(header, place);
        if let [(rank, one), (next_rank, other), ..] = &found[..]
            && rank == next_rank
        {
            let [one, other] = [one, other].map(|it| abridged(&header.cells[it.index]));
            let meaning = Layout::NAMES[place];
            return Err(format!("either `{one}` or `{other}` could be {meaning}"));
        }
        *column = found.into_iter().next().map(|(_, column)| column);
    }
    Ok(columns)
}

fn names_a_place(header: &Row) -> bool {
    !candidates(header, 1).is_empty() && !candidates(header, 2).is_empty()
}

fn is_height(name: &str) -> bool {
    let mut words = header::words(name);
    words.retain(|word| !is_among(word, FILLERS) && unit(word, 1).is_none());
    matches!(&words[..], [word] if is_among(word, "z height altitude"))
}

/// Whether nothing in an unknown name speaks against its being what usually stands at `place`.
fn could_be(name: &str, place: usize) -> bool {
    let against = ["", "y z px pixels", "x z px pixels", ""][place];
    let name = name.replace('X', " x ").replace('Y', " y ");
    !is_height(&name)
        && !header::words(&name)
            .iter()
            .any(|word| is_among(word, against))
}

/// If the word is a unit for what stands at `place`, how many of it make a metre or a radian.
fn unit(word: &str, place: usize) -> Option<f64> {
    let units: &[_] = match place {
        ID => &[],
        THETA => &ANGLES,
        _ => &LENGTHS,
    };
    let found = units.iter().find(|(names, _)| is_among(word, names));
    found.map(|&(_, size)| size)
}

fn per_unit(name: &str, place: usize) -> f64 {
    let words = header::words(name);
    words
        .iter()
        .find_map(|word| unit(word, place))
        .unwrap_or(1.0)
}

/// The columns that could be one of [`Layout::NAMES`], each with its rank, and the likeliest first.
fn candidates(header: &Row, place: usize) -> Vec<(u8, Column)> {
    let candidate = |(index, name): (usize, &String)| {
        let (words, per_unit) = (
            header::words(&name.replace(" in ", " ")),
            per_unit(name, place),
        );
        let mut rest = Vec::from_iter(
            words
                .iter()
                .map(String::as_str)
                .filter(|word| unit(word, place).is_none()),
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
