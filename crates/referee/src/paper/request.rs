//! What a gesture asks for, as the run's files and messages give it.

use std::fmt;

use sculpt_grid::{Cell, Difference, Gate};
use serde::Serialize;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Request {
    pub kind: &'static str,
    /// Where the gesture is made: at the box that changes, or at the root for a reshape.
    #[serde(rename = "box")]
    pub cell: Cell,
    #[serde(flatten)]
    pub reshape: Option<ReshapedBoxes>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ReshapedBoxes {
    pub added: Vec<Cell>,
    pub removed: Vec<Cell>,
}

impl Request {
    /// The kind of a reshape.
    pub const BECOME: &str = "become";

    pub fn new(difference: &Difference, gate: Gate) -> Self {
        match difference {
            Difference::Edit(edit) => Self {
                kind: edit.verb(),
                cell: edit.cell(),
                reshape: None,
            },
            Difference::Reshape(reshape) => Self {
                kind: Self::BECOME,
                cell: gate.root,
                reshape: Some(ReshapedBoxes {
                    added: reshape.added.iter().collect(),
                    removed: reshape.removed.iter().collect(),
                }),
            },
        }
    }

    /// The boxes that change.
    pub fn cells(&self) -> Vec<Cell> {
        match &self.reshape {
            None => vec![self.cell],
            Some(ReshapedBoxes { added, removed }) => [&added[..], removed].concat(),
        }
    }
}

/// As in "add [2, 1]", or "become +3 -5" for three boxes added and five removed.
impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.reshape {
            None => write!(f, "{} {}", self.kind, self.cell),
            Some(ReshapedBoxes { added, removed }) => {
                write!(f, "become +{} -{}", added.len(), removed.len())
            }
        }
    }
}
