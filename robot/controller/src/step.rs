//! What a robot goes by in a step, and what it decides to do.

use std::sync::Arc;

use sculpt_grid::{Node, Shape};
use sculpt_model::paper::Role;
use sculpt_model::paper::custom::CallRecord;
use sculpt_model::time::{Span, SwarmTime};

use crate::default_behaviour::Memory;
use crate::message::{Message, Unicast};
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
    /// When the robot last decided, heard a method's message or had its timer ring.
    pub(crate) now: SwarmTime,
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
    /// Its messages are sent when the robot arrives, and its memory is the one after the move.
    pub(crate) response: Response,
}

impl Decision {
    pub(crate) fn hold() -> Self {
        Self::new(None, Role::Holding)
    }

    pub(crate) fn new(to: Option<Node>, role: Role) -> Self {
        let response = Response::default();
        Self { to, role, response }
    }

    pub(crate) fn drive(to: Node, role: Role) -> Self {
        Self::new(Some(to), role)
    }
}

/// What a method does besides move. The default is to go on steering, and send nothing.
#[derive(Debug, Default)]
pub(crate) struct Response {
    /// Hands the robot back to the default behaviour, with this memory.
    pub(crate) memory: Option<Memory>,
    /// A unicast is repeated until it is acknowledged.
    pub(crate) messages: Vec<Message>,
    /// Sets the method's one timer to ring after this long.
    pub(crate) timer: Option<Span>,
    /// Ends the hold.
    pub(crate) calls_resume: bool,
    pub(crate) record: Option<Box<CallRecord>>,
}

impl Response {
    pub(crate) fn hand_back(memory: Memory) -> Self {
        Self {
            memory: Some(memory),
            ..Self::default()
        }
    }

    pub(crate) fn send(unicast: Option<Unicast>) -> Self {
        Self {
            messages: Vec::from_iter(unicast.map(Message::Unicast)),
            ..Self::default()
        }
    }
}
