//! A shape's preferred path, drawn for the terminal.

use std::collections::BTreeMap;

use sculpt_grid::{Node, Shape, Side};

/// The widest or tallest shape that is drawn, in boxes. A box takes four columns and two lines.
const LARGEST_SIDE: u32 = 64;

/// The path in box-drawing characters, with north at the top and arrows in and out of the gate.
/// Every line ends in a newline. A shape too large for any terminal gets one line that says so.
pub(crate) fn path(shape: &Shape) -> String {
    let (west, east) = extent(shape.cells().map(|cell| cell.x));
    let (south, north) = extent(shape.cells().map(|cell| cell.y));
    let (width, height) = (east.abs_diff(west) + 1, north.abs_diff(south) + 1);
    if width.max(height) > LARGEST_SIDE {
        return format!("({width} by {height} boxes: too large to draw)\n");
    }

    let gate = shape.gate();
    let route = shape.route();
    let (way_in, way_out) = (route[0], route[route.len() - 1]);

    let mut canvas = Canvas::default();
    canvas.put(way_in, arrow(direction(way_in, gate.entry())));
    canvas.put(way_out, arrow(gate.side));
    for &[before, node, after] in route.array_windows() {
        canvas.put(node, bend(direction(node, before), direction(node, after)));
    }
    for &[from, to] in route.array_windows() {
        canvas.join(from, to);
    }
    canvas.render()
}

fn extent(values: impl Iterator<Item = i32>) -> (i32, i32) {
    values.fold((i32::MAX, i32::MIN), |(least, most), value| {
        (least.min(value), most.max(value))
    })
}

/// The direction from a node to its neighbour.
fn direction(from: Node, to: Node) -> Side {
    Side::from_to(from.into(), to.into()).expect("a route never stands still")
}

fn arrow(side: Side) -> char {
    match side {
        Side::West => '←',
        Side::North => '↑',
        Side::East => '→',
        Side::South => '↓',
    }
}

/// The box-drawing character that joins two sides.
fn bend(one: Side, other: Side) -> char {
    let reaches = |side| one == side || other == side;
    match [Side::North, Side::South, Side::East].map(reaches) {
        [true, true, _] => '│',
        [true, false, true] => '╰',
        [true, false, false] => '╯',
        [false, true, true] => '╭',
        [false, true, false] => '╮',
        [false, false, _] => '─',
    }
}

/// Characters by line and column. Nodes are two columns apart, so that boxes look square.
#[derive(Default)]
struct Canvas(BTreeMap<(i32, i32), char>);

impl Canvas {
    fn put(&mut self, node: Node, symbol: char) {
        self.0.insert((-node.y, 2 * node.x), symbol);
    }

    fn join(&mut self, from: Node, to: Node) {
        if from.y == to.y {
            self.0.insert((-from.y, from.x + to.x), '─');
        }
    }

    fn render(&self) -> String {
        let (top, bottom) = extent(self.0.keys().map(|&(line, _)| line));
        let (left, right) = extent(self.0.keys().map(|&(_, column)| column));
        let line = |line| {
            let symbol = |column| self.0.get(&(line, column)).unwrap_or(&' ');
            let symbols: String = (left..=right).map(symbol).collect();
            format!("{}\n", symbols.trim_end())
        };
        (top..=bottom).map(line).collect()
    }
}

#[cfg(test)]
mod tests {
    use sculpt_grid::{Cell, Gate};

    use super::*;

    fn drawn(side: Side, cells: impl IntoIterator<Item = [i32; 2]>) -> Vec<String> {
        let root = Cell::new(0, 0);
        let shape = Shape::new(Gate { root, side }, cells.into_iter().map(Cell::from)).unwrap();
        path(&shape).lines().map(String::from).collect()
    }

    #[test]
    fn a_square_shows_its_depth_first_path() {
        #[rustfmt::skip]
        let expected = [
            "╭─────╮",
            "│ ╭─╮ │",
            "│ │ │ │",
            "│ │ ╰─╯",
            "↑ ↓",
        ];
        assert_eq!(
            drawn(Side::South, [[0, 0], [0, 1], [1, 0], [1, 1]]),
            expected
        );
    }

    #[test]
    fn the_arrows_follow_the_gate() {
        assert_eq!(drawn(Side::West, [[0, 0]]), ["→───╮", "←───╯"]);
        assert_eq!(drawn(Side::East, [[0, 0]]), ["╭───→", "╰───←"]);
        assert_eq!(drawn(Side::North, [[0, 0]]), ["↑ ↓", "│ │", "╰─╯"]);
    }

    #[test]
    fn a_huge_shape_is_only_described() {
        let bar = drawn(Side::South, (0..65).map(|x| [x, 0]));
        assert_eq!(bar, ["(65 by 1 boxes: too large to draw)"]);
    }
}
