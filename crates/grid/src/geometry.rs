//! Nodes, boxes, and the two edges that leave each node.
//!
//! Coordinates wrap rather than overflow, since a radio frame can name any of them.

use std::fmt;
use std::ops::Sub;

use serde::{Deserialize, Serialize};

/// A side of a box, or the direction out through it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    West,
    North,
    East,
    South,
}

impl Side {
    /// In clockwise order.
    pub const ALL: [Self; 4] = [Self::West, Self::North, Self::East, Self::South];

    pub(crate) fn unit(self) -> (i32, i32) {
        match self {
            Self::West => (-1, 0),
            Self::North => (0, 1),
            Self::East => (1, 0),
            Self::South => (0, -1),
        }
    }

    /// The side nearest to the direction from one point to another. None if the points are equal.
    pub fn from_to(from: Point, to: Point) -> Option<Self> {
        let (dx, dy) = (to.x - from.x, to.y - from.y);
        (from != to).then_some(match dx.abs() > dy.abs() {
            true if dx > 0.0 => Self::East,
            true => Self::West,
            false if dy > 0.0 => Self::North,
            false => Self::South,
        })
    }

    pub fn clockwise(self) -> Self {
        Self::ALL[(self as usize + 1) % 4]
    }

    pub fn opposite(self) -> Self {
        self.clockwise().clockwise()
    }

    /// How many quarter turns it takes to face `other`, the shorter way round.
    pub fn quarter_turns_to(self, other: Self) -> u32 {
        let clockwise = (other as u32 + 4 - self as u32) % 4;
        clockwise.min(4 - clockwise)
    }
}

/// Which of its two edges a robot takes from a node (Lemmas 5 and 6 leave no others).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Heading {
    /// Clockwise, along the side that the node starts.
    Along,
    /// Across that side, into the next box.
    Across,
}

impl Heading {
    pub fn name(self) -> &'static str {
        match self {
            Self::Along => "along",
            Self::Across => "across",
        }
    }
}

/// A place where a robot can stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "[i32; 2]", into = "[i32; 2]")]
pub struct Node {
    pub x: i32,
    pub y: i32,
}

impl Node {
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    pub fn cell(self) -> Cell {
        Cell::new(self.x >> 1, self.y >> 1)
    }

    /// The side of its box that this node starts, going clockwise.
    pub fn side(self) -> Side {
        match (self.x & 1, self.y & 1) {
            (0, 0) => Side::West,
            (0, _) => Side::North,
            (_, 0) => Side::South,
            _ => Side::East,
        }
    }

    pub fn along(self) -> Self {
        self.toward(self.side().clockwise(), 1)
    }

    pub fn across(self) -> Self {
        self.toward(self.side(), 1)
    }

    pub fn next(self, heading: Heading) -> Self {
        match heading {
            Heading::Along => self.along(),
            Heading::Across => self.across(),
        }
    }

    /// The diagonally opposite node across this node's side. The two always share a heading.
    pub fn partner(self) -> Self {
        self.across().cell().corner(self.side().opposite())
    }

    /// The node whose `heading` edge leads here.
    pub fn before(self, heading: Heading) -> Self {
        let along = self.along().along().along();
        match heading {
            Heading::Along => along,
            Heading::Across => along.partner(),
        }
    }

    pub fn toward(self, side: Side, nodes: i32) -> Self {
        let (dx, dy) = side.unit();
        Self::new(
            self.x.wrapping_add(dx.wrapping_mul(nodes)),
            self.y.wrapping_add(dy.wrapping_mul(nodes)),
        )
    }
}

/// One of the paper's boxes: a 2x2 square of nodes. (`Box` is taken.)
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(from = "[i32; 2]", into = "[i32; 2]")]
pub struct Cell {
    pub x: i32,
    pub y: i32,
}

impl Cell {
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    /// The node that starts `side`.
    pub fn corner(self, side: Side) -> Node {
        let (dx, dy) = match side {
            Side::West => (0, 0),
            Side::North => (0, 1),
            Side::East => (1, 1),
            Side::South => (1, 0),
        };
        Node::new((self.x << 1) | dx, (self.y << 1) | dy)
    }

    /// In clockwise order.
    pub fn nodes(self) -> [Node; 4] {
        Side::ALL.map(|side| self.corner(side))
    }

    pub fn neighbours(self) -> [Self; 4] {
        self.nodes().map(|node| node.across().cell())
    }

    /// The four nodes outside this box whose across edges lead into it.
    pub fn approach_nodes(self) -> [Node; 4] {
        self.nodes().map(Node::partner)
    }

    pub fn centre(self) -> Point {
        Point {
            x: 2.0 * f64::from(self.x) + 0.5,
            y: 2.0 * f64::from(self.y) + 0.5,
        }
    }
}

macro_rules! coordinate_pair {
    ($name:ident, $format:literal) => {
        impl From<[i32; 2]> for $name {
            fn from([x, y]: [i32; 2]) -> Self {
                Self { x, y }
            }
        }

        impl From<$name> for [i32; 2] {
            fn from(place: $name) -> Self {
                [place.x, place.y]
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, $format, self.x, self.y)
            }
        }
    };
}

coordinate_pair!(Node, "({}, {})");
coordinate_pair!(Cell, "[{}, {}]");

/// Any position on the floor, in units of one edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn distance_squared(self, other: Self) -> f64 {
        let (dx, dy) = (self.x - other.x, self.y - other.y);
        dx * dx + dy * dy
    }

    pub fn distance(self, other: Self) -> f64 {
        self.distance_squared(other).sqrt()
    }

    /// The point `share` of the way from here to `other`.
    pub fn lerp(self, other: Self, share: f64) -> Self {
        Self {
            x: self.x + (other.x - self.x) * share,
            y: self.y + (other.y - self.y) * share,
        }
    }

    pub fn nearest_node(self) -> Node {
        Node::new(self.x.round() as i32, self.y.round() as i32)
    }

    /// The node that this point is exactly on, if any.
    pub fn node(self) -> Option<Node> {
        Some(Node::new(self.x as i32, self.y as i32)).filter(|&node| Self::from(node) == self)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
        }
    }
}

/// Rounded to two decimal places.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        let [x, y] = [self.x, self.y].map(|value| (value * 100.0).round() / 100.0 + 0.0);
        write!(f, "({x}, {y})")
    }
}

impl From<Node> for Point {
    fn from(node: Node) -> Self {
        Self {
            x: node.x.into(),
            y: node.y.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_runs_clockwise_from_its_south_west_node() {
        let nodes = Cell::new(-1, 2).nodes();
        assert_eq!(nodes, [[-2, 4], [-2, 5], [-1, 5], [-1, 4]].map(Node::from));
        for (i, node) in nodes.into_iter().enumerate() {
            assert_eq!(node.along(), nodes[(i + 1) % 4]);
            assert_eq!(node.cell(), Cell::new(-1, 2));
        }
    }

    #[test]
    fn partners_have_each_others_destinations() {
        for node in Cell::new(3, -5).nodes() {
            assert_eq!(node.partner().across(), node.along());
            assert_eq!(node.partner().along(), node.across());
        }
    }
}
