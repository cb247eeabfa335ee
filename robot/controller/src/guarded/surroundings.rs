//! Where on the grid a robot takes the bodies that it senses to be.

use sculpt_grid::Point;
use sculpt_model::paper::{Chassis, Senses};

/// Positions closer than this many edges count as the same.
pub(super) const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Surroundings<'a> {
    pub(super) senses: &'a Senses,
    /// How far off the grid a body may seem to be, in edges: by its stopping error, and by this
    /// robot's own.
    doubt: f64,
}

impl<'a> Surroundings<'a> {
    pub(super) fn new(senses: &'a Senses, chassis: Chassis) -> Self {
        let doubt = chassis.relative_error_edges();
        Self { senses, doubt }
    }

    /// A body that could be on a line of the grid is taken to be on it. So none is put on the wrong
    /// edge, though one that is close to a node is taken to be at it.
    pub(super) fn bodies(self) -> impl Iterator<Item = Point> {
        let snap = move |place: f64| match self.doubt {
            0.0 => place,
            doubt if (place - place.round()).abs() < doubt + TOLERANCE => place.round(),
            _ => place,
        };
        let Point { x, y } = self.senses.position;
        self.senses.bodies.iter().map(move |body| Point {
            x: snap(x + body.x),
            y: snap(y + body.y),
        })
    }
}
