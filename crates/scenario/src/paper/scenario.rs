//! A scenario that has been read and checked.

use std::sync::Arc;

use sculpt_grid::{Difference, Node, Shape};
use sculpt_model::paper::{Method, Setup};
use sculpt_model::params::Params;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::Span;

use crate::fault::FaultKind;
use crate::radio_update::Update;
use crate::requirement::Requirement;
use crate::warnings::Warnings;

/// A valid scenario, with its defaults filled in.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    /// The file's stem, or the built-in name.
    pub name: String,
    pub setup: Setup,
    /// If None, the run ends one lap past the last change.
    pub steps: Option<u32>,
    pub requirements: Vec<Requirement>,
    pub params: Params,
    /// Each is legal on the shape that the ones before it leave.
    pub gestures: Vec<Gesture>,
    pub gesture_style: GestureStyle,
    /// In the order written.
    pub faults: Vec<Fault>,
    /// In order of step.
    pub radio_changes: Vec<RadioChange>,
    pub warnings: Warnings,
}

impl Scenario {
    /// The first shape, and then the shape after each gesture.
    pub fn shapes(&self) -> impl Iterator<Item = Shape> {
        let mut gestures = self.gestures.iter();
        let next = move |shape: &Shape| shape.changed_by(&gestures.next()?.difference);
        std::iter::successors(Some(self.setup.swarm.shape.clone()), next)
    }

    pub fn shape_after(&self, gestures: usize) -> Shape {
        let shapes = self.shapes().take(1 + gestures);
        shapes.last().expect("there is always a first shape")
    }

    pub fn last_shape(&self) -> Shape {
        self.shape_after(self.gestures.len())
    }

    /// Whether one gesture can change many boxes.
    pub fn takes_reshapes(&self) -> bool {
        let swarm = &self.setup.swarm;
        takes_reshapes(
            &swarm.method,
            swarm.station().bays().is_some(),
            self.gesture_style,
        )
    }

    /// For a custom method whose file has been copied. A built-in method keeps its name.
    pub fn rename_method(&mut self, name: &str) {
        if let Method::Custom(method) = &mut Arc::make_mut(&mut self.setup.swarm).method {
            name.clone_into(&mut Arc::make_mut(method).name);
        }
    }

    /// The radio that links share, unless a change or a trace sets them apart.
    pub fn radio_in(&self, step: u32) -> &RadioSpec {
        let latest = self
            .radio_changes
            .iter()
            .rfind(|change| change.step <= step && change.update.is_for_all_links());
        latest.map_or(self.setup.radio(), |change| change.update.radio())
    }
}

/// The bays' timetable has pauses only for single boxes, and turning a robot asks for only one.
pub(super) fn takes_reshapes(method: &Method, has_bays: bool, style: GestureStyle) -> bool {
    method.replans() && !has_bays && style == GestureStyle::Point
}

#[derive(Clone, Debug, PartialEq)]
pub struct Gesture {
    pub difference: Difference,
    /// The gesture is not made before this step.
    pub step: Option<u32>,
    /// The node whose robot is turned to make it, whatever the scenario's [`GestureStyle`].
    pub turn: Option<Node>,
}

impl Gesture {
    /// Made as soon as the swarm is ready, in the scenario's style.
    pub fn new(difference: impl Into<Difference>) -> Self {
        Self {
            difference: difference.into(),
            step: None,
            turn: None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GestureStyle {
    /// The person points at the box, and the nearest robots sense which box that is.
    #[default]
    Point,
    /// The person turns a robot whose LED offers the change.
    Turn,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// Step 0 is the warm-up.
    pub step: u32,
    /// How far into the step it strikes. This is less than the step's length.
    pub after: Span,
    pub kind: FaultKind<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RadioChange {
    /// Step 0 is the warm-up.
    pub step: u32,
    /// How far into the step it applies. This is less than the step's length.
    pub after: Span,
    pub update: Update,
}

impl RadioChange {
    /// Replaces the whole radio, from the start of `step`.
    pub fn new(step: u32, radio: RadioSpec) -> Self {
        Self {
            step,
            after: Span::ZERO,
            update: radio.into(),
        }
    }
}
