//! What a method is told, and what it must answer.

use std::fmt::Debug;

use sculpt_grid::{Edit, Heading, Shape};
use sculpt_model::paper::custom::PathPosition;
use sculpt_model::paper::{Note, Timing};

use crate::default_behaviour::Memory;
use crate::message::{Datagram, Unicast};
use crate::route::Route;
use crate::step::{Decision, Response, Situation};

/// One robot's copy of a method.
///
/// The method takes over each robot in the shape when the primary change ends. It steers the robot
/// until it hands it back, the robot leaves the shape, or a guarded robot abandons the change. Every
/// shape and route here is the one after the change.
pub(crate) trait SecondaryChange: Debug + Send {
    /// Takes over. Its messages are sent once the robot has made its last primary move.
    fn start(&mut self, handover: Handover, at: &Situation, notes: &mut Vec<Note>) -> Response;

    /// Hears a unicast that is addressed to a robot that it steers. None leaves it unacknowledged.
    fn hear(
        &mut self,
        unicast: &Unicast,
        at: &Situation,
        notes: &mut Vec<Note>,
    ) -> Option<Response>;

    /// Hears a broadcast, or a message for its node that is sent only once.
    fn hear_datagram(&mut self, _: &Datagram, _: &Situation, _: &mut Vec<Note>) -> Response {
        Response::default()
    }

    /// Its timer has rung.
    fn ring(&mut self, _: &Situation) -> Response {
        Response::default()
    }

    /// Chooses the move of a robot that it steers, in a step in which the swarm flows.
    fn decide(&mut self, at: &Situation, notes: &mut Vec<Note>) -> Decision;

    /// The edge that the robot means to take from its node. None if it has yet to be told.
    fn heading(&self, shape: &Shape) -> Option<Heading>;

    /// The memory that it steers by, if any. This is only recorded.
    fn memory(&self) -> Option<&Memory> {
        None
    }

    /// Whether the whole swarm stands after the primary change, until it is called to resume.
    fn holds(&self) -> bool;

    /// How many steps to hold for, where that must be fixed in advance, as with bays.
    fn planned_hold(&self, shape: &Shape, timing: &Timing) -> u32;

    /// For how many steps the change goes on while the swarm flows. A robot that has no part in it
    /// counts them, and shows red meanwhile.
    fn flowing_steps(&self, edit: Edit, route: &Route) -> u32;

    /// The most steps that it may take before a guarded robot abandons the change.
    fn timeout_steps(&self, shape: &Shape, timing: &Timing) -> u32;
}

/// How the primary change leaves a robot.
#[derive(Debug)]
pub(crate) struct Handover {
    pub(crate) edit: Edit,
    pub(crate) position: PathPosition,
    pub(crate) memory: Memory,
    /// The edge that the interim path takes from the robot's node.
    pub(crate) interim_heading: Heading,
}
