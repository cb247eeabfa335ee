//! The map: a shape as rows of characters, with box [0, 0] at the bottom left.

use sculpt_grid::{Cell, CellSet, Gate, Shape, ShapeError, Side};

use crate::error::{Location, Problem};
use crate::limits;

const KEY: &str = "shape.map";
const LEGEND: &str = "write one character a box: # for in, . for out and E for the root";

/// One character of the map.
#[derive(Clone, Copy)]
struct MapChar {
    symbol: char,
    cell: Cell,
    /// Its place in reading order.
    index: usize,
}

impl MapChar {
    fn is_root(&self) -> bool {
        matches!(self.symbol, 'E' | 'e')
    }

    fn is_box(&self) -> bool {
        self.symbol == '#' || self.is_root()
    }

    fn problem(&self, message: impl Into<String>, help: impl Into<String>) -> Problem {
        Problem::new(message, help).with_location(Location::Character(KEY, self.index))
    }
}

pub(crate) fn read(map: &str, side: Side, named_root: Option<Cell>) -> Result<Shape, Problem> {
    let boxes = boxes(map)?;
    let root = root(&boxes, side, named_root)?;
    Shape::new(
        Gate { root, side },
        boxes.iter().map(|map_char| map_char.cell),
    )
    .map_err(|error| {
        let (cell, help) = match error {
            ShapeError::RootMissing => (
                root,
                "set `shape.root` to a box that is in; the bottom left is [0, 0]",
            ),
            ShapeError::Disconnected(cell) => (
                cell,
                "join it to the rest side to side, or take it out; a corner is not enough",
            ),
            ShapeError::BlockedCorridor(cell) => (
                cell,
                "robots come and go in a straight line from the root's gate: \
                 clear that line, move the root, or set `shape.gate` to an open side",
            ),
        };
        let problem = Problem::new(error.to_string(), help);
        match boxes.iter().find(|map_char| map_char.cell == cell) {
            Some(map_char) => problem.with_location(Location::Character(KEY, map_char.index)),
            None => problem.at_key(KEY),
        }
    })
}

/// A root for a map that has boxes but no E.
pub(crate) fn choose_root(map: &str, side: Side) -> Result<Option<Cell>, Problem> {
    let boxes = boxes(map)?;
    Ok(outermost(&boxes, side).filter(|_| !boxes.iter().any(MapChar::is_root)))
}

/// The inverse of [`read`]. Empty rows and columns are written too, to keep [0, 0] where it was.
pub(crate) fn write(shape: &Shape) -> String {
    write_from(Cell::new(0, 0), &shape.cells().collect(), shape.gate().root)
}

/// For a `become`, which is placed by its root and may reach beyond the first map on any side.
pub(crate) fn write_target(cells: &CellSet, root: Cell) -> String {
    let corner = cells.iter().fold(root, |corner, cell| {
        Cell::new(corner.x.min(cell.x), corner.y.min(cell.y))
    });
    write_from(corner, cells, root)
}

fn write_from(bottom_left: Cell, cells: &CellSet, root: Cell) -> String {
    let east = cells.iter().map(|cell| cell.x).fold(root.x, i32::max);
    let north = cells.iter().map(|cell| cell.y).fold(root.y, i32::max);
    let symbol = |cell| match cell {
        _ if cell == root => 'E',
        _ if cells.contains(cell) => '#',
        _ => '.',
    };
    let row = |y| {
        (bottom_left.x..=east)
            .map(move |x| symbol(Cell::new(x, y)))
            .chain(['\n'])
    };
    (bottom_left.y..=north).rev().flat_map(row).collect()
}

fn boxes(map: &str) -> Result<Vec<MapChar>, Problem> {
    let rows = rows(map)?;
    let places = rows.iter().zip((0..rows.len() as i32).rev());
    let places = places.flat_map(|(row, y)| row.chars().zip((0..).map(move |x| Cell::new(x, y))));
    let mut boxes = Vec::new();
    for (index, (symbol, cell)) in places.enumerate() {
        let map_char = MapChar {
            symbol,
            cell,
            index,
        };
        if map_char.is_box() {
            boxes.push(map_char);
        } else if symbol != '.' {
            return Err(map_char.problem(format!("the map has {symbol:?} at {cell}"), LEGEND));
        }
    }
    if boxes.len() > limits::BOXES as usize {
        let message = format!("the map has {} boxes", boxes.len());
        return Err(Problem::new(message, format!("the limit is {}", limits::BOXES)).at_key(KEY));
    }
    Ok(boxes)
}

/// The map's rows from top to bottom, without their indentation.
fn rows(map: &str) -> Result<Vec<&str>, Problem> {
    let lines = map.lines().map(str::trim_end);
    let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
    let rows: Vec<_> = lines.iter().map(|line| line.trim_start()).collect();

    let (width, height) = (
        rows.iter().map(|row| row.len()).max().unwrap_or(0),
        rows.len(),
    );
    if width.saturating_mul(height) > limits::MAP_AREA {
        let help = format!(
            "its width times its height may be up to {}",
            limits::MAP_AREA
        );
        return Err(Problem::new(format!("the map is {width} by {height}"), help).at_key(KEY));
    }

    // Uneven indentation is harmless only where dots show that spaces do not stand for boxes.
    let is_padded_with_dots = map.contains('.') && rows.iter().all(|row| row.len() == width);
    let indent = |row: usize| lines[row].len() - rows[row].len();
    if !is_padded_with_dots && let Some(odd) = (1..height).find(|&row| indent(row) != indent(0)) {
        let chars_above = rows[..odd].iter().map(|row| row.chars().count()).sum();
        let help = "indent every row alike, and write . for each box that is out";
        let problem = Problem::new("the rows of the map do not line up", help);
        return Err(problem.with_location(Location::Character(KEY, chars_above)));
    }
    Ok(rows)
}

fn root(boxes: &[MapChar], side: Side, named: Option<Cell>) -> Result<Cell, Problem> {
    let mut roots = boxes.iter().filter(|map_char| map_char.is_root());
    match (roots.next(), roots.next(), named) {
        (Some(root), None, None) => Ok(root.cell),
        (None, _, Some(root)) => Ok(root),
        (Some(root), None, Some(named)) if root.cell == named => Ok(named),
        (Some(_), Some(second), _) | (Some(second), None, _) => Err(second.problem(
            "the map has a second root",
            "keep one E, or `shape.root`, and write # for the others",
        )),
        (None, _, None) => {
            let help = match outermost(boxes, side) {
                Some(cell) => format!(
                    "write E for the box through which robots come and go, or set `shape.root = {cell}`"
                ),
                None => format!("it has no boxes at all: {LEGEND}"),
            };
            Err(Problem::new("the map has no root", help).at_key(KEY))
        }
    }
}

/// The farthest box towards `side`, whose corridor is therefore clear.
fn outermost(boxes: &[MapChar], side: Side) -> Option<Cell> {
    let outwards = |cell: &Cell| {
        let beyond = cell.corner(side).across().cell();
        (beyond.x - cell.x) * cell.x + (beyond.y - cell.y) * cell.y
    };
    let cells = boxes.iter().map(|map_char| map_char.cell);
    cells.min_by_key(|cell| (-outwards(cell), *cell))
}
