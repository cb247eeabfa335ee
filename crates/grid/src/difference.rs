//! What one gesture asks for: an edit of one box, or a reshape of many.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::geometry::Cell;
use crate::set::CellSet;

/// A change of one box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Edit {
    Add(Cell),
    Remove(Cell),
}

impl Edit {
    pub fn cell(self) -> Cell {
        let (Self::Add(cell) | Self::Remove(cell)) = self;
        cell
    }

    pub fn verb(self) -> &'static str {
        match self {
            Self::Add(_) => "add",
            Self::Remove(_) => "remove",
        }
    }
}

impl fmt::Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.verb(), self.cell())
    }
}

/// A change of many boxes at once.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reshape {
    pub added: CellSet,
    pub removed: CellSet,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Encoded", into = "Encoded")]
pub enum Difference {
    Edit(Edit),
    Reshape(Arc<Reshape>),
}

impl Difference {
    /// None for a reshape.
    pub fn edit(&self) -> Option<Edit> {
        match self {
            Self::Edit(edit) => Some(*edit),
            Self::Reshape(_) => None,
        }
    }

    /// Box by box, the additions first. They need not be legal in this order.
    pub fn edits(&self) -> Vec<Edit> {
        match self {
            Self::Edit(edit) => vec![*edit],
            Self::Reshape(reshape) => {
                let removals = reshape.removed.iter().map(Edit::Remove);
                let additions = reshape.added.iter().map(Edit::Add);
                additions.chain(removals).collect()
            }
        }
    }

    /// Adds and removes its boxes, whether or not that leaves a valid shape.
    pub fn apply_to(&self, cells: &mut CellSet) {
        for edit in self.edits() {
            match edit {
                Edit::Add(cell) => _ = cells.insert(cell),
                Edit::Remove(cell) => cells.remove(cell),
            }
        }
    }
}

impl From<Edit> for Difference {
    fn from(edit: Edit) -> Self {
        Self::Edit(edit)
    }
}

/// An edit takes the same bytes as it does alone, since a notice's length is part of every digest.
#[derive(Serialize, Deserialize)]
enum Encoded {
    Add(Cell),
    Remove(Cell),
    Reshape(Arc<Reshape>),
}

impl From<Difference> for Encoded {
    fn from(difference: Difference) -> Self {
        match difference {
            Difference::Edit(Edit::Add(cell)) => Self::Add(cell),
            Difference::Edit(Edit::Remove(cell)) => Self::Remove(cell),
            Difference::Reshape(reshape) => Self::Reshape(reshape),
        }
    }
}

impl From<Encoded> for Difference {
    fn from(encoded: Encoded) -> Self {
        match encoded {
            Encoded::Add(cell) => Edit::Add(cell).into(),
            Encoded::Remove(cell) => Edit::Remove(cell).into(),
            Encoded::Reshape(reshape) => Self::Reshape(reshape),
        }
    }
}
