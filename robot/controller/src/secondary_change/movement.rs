//! Algorithms 4 and 5, the movement-based method: the change robot drives the new preferred path,
//! and swaps destinations with the pass-back robots, which keep to the interim path.
//!
//! Every robot ahead of the change robot passes back, not only those beside the change, because
//! after a swap a robot's memory describes another route. The robot never needs that memory again,
//! so only the heading is passed.

use std::mem;

use sculpt_grid::{Edit, Heading, Shape};
use sculpt_model::paper::custom::PathPosition;
use sculpt_model::paper::{Note, Role, Timing};

use super::interface::{Handover, SecondaryChange};
use crate::default_behaviour::Memory;
use crate::message::{HeadingCommand, Unicast};
use crate::route::Route;
use crate::step::{Decision, Response, Situation};

#[derive(Debug)]
pub(super) enum Movement {
    ChangeRobot(Memory),
    PassBack(PassBackRobot),
}

impl Default for Movement {
    fn default() -> Self {
        Self::PassBack(PassBackRobot::default())
    }
}

impl SecondaryChange for Movement {
    fn start(&mut self, handover: Handover, at: &Situation, _: &mut Vec<Note>) -> Response {
        match handover.position {
            PathPosition::Upstream => Response::hand_back(handover.memory),
            PathPosition::AtStartNode => {
                let unicast = claim(&handover.memory, at);
                *self = Self::ChangeRobot(handover.memory);
                Response::send(unicast)
            }
            PathPosition::Downstream => {
                *self = Self::PassBack(PassBackRobot::new(handover.interim_heading));
                Response::default()
            }
        }
    }

    fn hear(&mut self, unicast: &Unicast, _: &Situation, _: &mut Vec<Note>) -> Option<Response> {
        // The pass-backs end at the change robot.
        if let Self::PassBack(robot) = self {
            robot.hear(unicast);
        }
        Some(Response::default())
    }

    fn decide(&mut self, at: &Situation, notes: &mut Vec<Note>) -> Decision {
        match self {
            Self::ChangeRobot(memory) => Decision {
                to: Some(memory.advance_by_default(at.shape())),
                role: Role::ChangeRobot,
                response: Response::send(claim(memory, at)),
            },
            Self::PassBack(robot) => robot.decide(at, notes),
        }
    }

    fn heading(&self, shape: &Shape) -> Option<Heading> {
        match self {
            Self::ChangeRobot(memory) => Some(memory.heading(shape)),
            Self::PassBack(robot) => robot.heading(),
        }
    }

    fn memory(&self) -> Option<&Memory> {
        match self {
            Self::ChangeRobot(memory) => Some(memory),
            Self::PassBack(_) => None,
        }
    }

    fn holds(&self) -> bool {
        false
    }

    fn planned_hold(&self, _: &Shape, _: &Timing) -> u32 {
        0
    }

    /// The change robot drives from the start node to the exit, and out.
    fn flowing_steps(&self, edit: Edit, route: &Route) -> u32 {
        let beside = edit.cell().approach_nodes().into_iter();
        let to_start_node = beside.filter_map(|node| route.steps_to(node)).min();
        to_start_node.map_or(0, |steps| route.shape().node_count() - steps)
    }

    fn timeout_steps(&self, shape: &Shape, _: &Timing) -> u32 {
        shape.node_count()
    }
}

/// The change robot's heading for the next step, for the one robot that could want the same
/// destination. If that robot takes the same heading, the two have swapped destinations.
fn claim(memory: &Memory, at: &Situation) -> Option<Unicast> {
    let partner = memory.node().partner();
    let is_on_interim_path = at.shape().contains(partner.cell()) && !memory.has_visited(partner);
    is_on_interim_path.then(|| {
        Unicast::Claim(HeadingCommand {
            step: at.step + 1,
            node: partner,
            heading: memory.heading(at.shape()),
        })
    })
}

/// A robot on the interim path, and what it has been told about the edge from its node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PassBackRobot {
    /// From the previous robot on this node.
    passed_back: Option<Heading>,
    /// From the change robot, when it is diagonally opposite.
    claimed: Option<Heading>,
}

impl PassBackRobot {
    pub(super) fn new(heading: Heading) -> Self {
        Self {
            passed_back: Some(heading),
            claimed: None,
        }
    }

    /// The change robot's claim overrides a pass-back.
    pub(super) fn heading(self) -> Option<Heading> {
        self.claimed.or(self.passed_back)
    }

    /// Algorithm 4: moves on, and tells the next robot on this node to follow.
    pub(super) fn decide(&mut self, at: &Situation, notes: &mut Vec<Note>) -> Decision {
        let told = mem::take(self);
        if at.is_at_exit() {
            return Decision::drive(at.node.across(), Role::PassBack);
        }
        if told.passed_back.is_some() && told.heading() != told.passed_back {
            notes.push(Note::Swapped { change: at.change });
        }
        let heading = told.heading().unwrap_or_else(|| {
            notes.push(Note::MissedPassBack);
            Heading::Along
        });
        let (step, node) = (at.step + 1, at.node);
        Decision {
            to: Some(node.next(heading)),
            role: Role::PassBack,
            response: Response::send(Some(Unicast::PassBack(HeadingCommand {
                step,
                node,
                heading,
            }))),
        }
    }

    /// Algorithm 5, and the destination swap.
    pub(super) fn hear(&mut self, unicast: &Unicast) {
        match unicast {
            Unicast::PassBack(command) => self.passed_back = Some(command.heading),
            Unicast::Claim(command) => self.claimed = Some(command.heading),
            _ => {}
        }
    }
}
