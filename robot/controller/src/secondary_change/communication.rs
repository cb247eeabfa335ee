//! Algorithm 3, the communication-based method: the swarm holds while the memory message, a virtual
//! robot, walks the new preferred path.

use sculpt_grid::{Edit, Heading, Shape};
use sculpt_model::paper::custom::PathPosition;
use sculpt_model::paper::{Note, Timing};

use super::interface::{Handover, SecondaryChange};
use super::movement::PassBackRobot;
use crate::default_behaviour::Memory;
use crate::message::Unicast;
use crate::route::Route;
use crate::step::{Decision, Response, Situation};
use crate::trail::Trail;

/// A hold times out after this many times what the nominal radio should need.
const TIMEOUT_FACTOR: u32 = 4;

#[derive(Debug, Default)]
pub(super) struct Communication {
    /// A hold that is fixed in advance can end before the message has come. The robot can then only
    /// keep to the interim path, as in the movement-based method.
    interim: PassBackRobot,
}

impl SecondaryChange for Communication {
    fn start(&mut self, handover: Handover, at: &Situation, notes: &mut Vec<Note>) -> Response {
        match handover.position {
            PathPosition::Upstream => Response::hand_back(handover.memory),
            PathPosition::AtStartNode => adopt_and_forward(handover.memory, false, at, notes),
            PathPosition::Downstream => {
                self.interim = PassBackRobot::new(handover.interim_heading);
                Response::default()
            }
        }
    }

    fn hear(
        &mut self,
        unicast: &Unicast,
        at: &Situation,
        notes: &mut Vec<Note>,
    ) -> Option<Response> {
        let Unicast::Memory { trail, .. } = unicast else {
            self.interim.hear(unicast);
            return Some(Response::default());
        };
        let memory = replay(trail, at)?;
        let turned = self.interim.heading() != Some(memory.heading(at.shape()));
        Some(adopt_and_forward(memory, turned, at, notes))
    }

    fn decide(&mut self, at: &Situation, notes: &mut Vec<Note>) -> Decision {
        self.interim.decide(at, notes)
    }

    fn heading(&self, _: &Shape) -> Option<Heading> {
        self.interim.heading()
    }

    fn holds(&self) -> bool {
        true
    }

    fn planned_hold(&self, shape: &Shape, timing: &Timing) -> u32 {
        timing.fixed_hold(shape)
    }

    fn flowing_steps(&self, _: Edit, _: &Route) -> u32 {
        0
    }

    fn timeout_steps(&self, shape: &Shape, timing: &Timing) -> u32 {
        let radio_time = timing.memory_message(shape) + timing.resume(shape);
        (radio_time * TIMEOUT_FACTOR).ratio(timing.step()) as u32
    }
}

/// The memory that a message gives the robot. None if `trail` ends on another node.
fn replay(trail: &Trail, at: &Situation) -> Option<Memory> {
    // Replaying the trail at every hop would cost the square of the path's length.
    if let Some(memory) = Memory::at(at.node, &at.route).filter(|it| it.trail() == *trail) {
        return Some(memory);
    }
    let steps = trail.headings().take(at.shape().node_count() as usize);
    let memory = Memory::after(steps, &at.route);
    (memory.node() == at.node).then_some(memory)
}

/// Sends the memory on to the next node of the path. At the exit the message ends, and so does the
/// hold.
fn adopt_and_forward(
    memory: Memory,
    turned: bool,
    at: &Situation,
    notes: &mut Vec<Note>,
) -> Response {
    let change = at.change;
    notes.push(Note::MemoryHop { change, turned });
    let heading = memory.heading(at.shape());
    let (node, mut trail) = (memory.node().next(heading), memory.trail());
    trail.push(heading);
    let is_at_exit = memory.node() == at.shape().gate().exit();
    Response {
        memory: Some(memory),
        calls_resume: is_at_exit,
        ..Response::send((!is_at_exit).then_some(Unicast::Memory {
            change,
            node,
            trail,
        }))
    }
}
