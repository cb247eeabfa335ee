//! What a robot goes by in a step, and what it decides to do.

use std::sync::Arc;

use sculpt_grid::{Node, Shape};
use sculpt_model::paper::Role;

use crate::message::Unicast;
use crate::route::Route;

/// Where a robot is, in the shape and in the run.
#[derive(Debug)]
pub(crate) struct Situation {
    /// Through the shape as the robot knows it.
    pub(crate) route: Arc<Route>,
    /// The number of the last change begun.
    pub(crate) change: u32,
    /// The step being decided, or else the last that was.
    pub(crate) step: u32,
    /// Where the robot is, once it has made every move decided so far.
    pub(crate) node: Node,
}

impl Situation {
    pub(crate) fn shape(&self) -> &Shape {
        self.route.shape()
    }

    pub(crate) fn is_at_exit(&self) -> bool {
        self.node == self.shape().gate().exit()
    }
}

/// What the robot does in one step.
#[derive(Debug)]
pub(crate) struct Decision {
    pub(crate) to: Option<Node>,
    pub(crate) role: Role,
    /// Sent when the robot arrives.
    pub(crate) unicast: Option<Unicast>,
}

impl Decision {
    pub(crate) const HOLD: Self = Self::new(None, Role::Holding);

    pub(crate) const fn new(to: Option<Node>, role: Role) -> Self {
        let unicast = None;
        Self { to, role, unicast }
    }

    pub(crate) fn drive(to: Node, role: Role) -> Self {
        Self::new(Some(to), role)
    }
}
