//! The replan method, which is sculpt's own: every robot knows the new shape, so each replays
//! Algorithm 1 as far as its own node. There is no message and no hold.
//!
//! Its changes of many boxes are in `trains`, and its rests in `quiet_lap`.

use sculpt_grid::{Edit, Heading, Shape};
use sculpt_model::paper::{Note, Timing};

use super::interface::{Handover, SecondaryChange};
use crate::default_behaviour::Memory;
use crate::message::Unicast;
use crate::route::Route;
use crate::step::{Decision, Response, Situation};

#[derive(Debug)]
pub(super) struct Replan;

impl SecondaryChange for Replan {
    fn start(&mut self, _: Handover, at: &Situation, _: &mut Vec<Note>) -> Response {
        Memory::at(at.node, &at.route).map_or_else(Response::default, Response::hand_back)
    }

    fn hear(&mut self, _: &Unicast, _: &Situation, _: &mut Vec<Note>) -> Option<Response> {
        None
    }

    /// Only a robot that a fault has left outside the shape is not handed back at once.
    fn decide(&mut self, _: &Situation, _: &mut Vec<Note>) -> Decision {
        Decision::hold()
    }

    fn heading(&self, _: &Shape) -> Option<Heading> {
        None
    }

    fn holds(&self) -> bool {
        false
    }

    fn planned_hold(&self, _: &Shape, _: &Timing) -> u32 {
        0
    }

    fn flowing_steps(&self, _: Edit, _: &Route) -> u32 {
        0
    }

    fn timeout_steps(&self, _: &Shape, _: &Timing) -> u32 {
        0
    }
}
