//! The floor as the paper sees it: nodes, boxes, shapes, paths and the charging station.
//!
//! x runs east and y north. Everything here is pure. This crate is internal to sculpt.

mod difference;
mod edits;
mod geometry;
mod path;
mod set;
mod shape;
mod station;

pub use difference::{Difference, Edit, Reshape};
pub use geometry::{Cell, Heading, Node, Point, Side};
pub use path::PathEdges;
pub use set::{CellSet, NodeSet};
pub use shape::{EditError, Gate, Shape, ShapeError};
pub use station::{Bays, GateFlow, Lane, Rail, Station, Waypoint};
