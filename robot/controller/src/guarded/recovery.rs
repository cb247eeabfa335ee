//! Gets a robot back into the flow when it is not where the navigator expects it to be.
//!
//! A robot knows where it is, so from the shape alone it can rebuild its memory. Once all have the
//! same shape, all follow the preferred path, and the flow carries the gaps out to the rail.

use std::mem;
use std::sync::Arc;

use sculpt_grid::{GateFlow, Lane, Node, Point, Shape};
use sculpt_model::paper::SwarmSpec;

use super::backtrack::Backtracker;
use super::driver::Drive;
use super::edge::Edge;
use super::rail::RailFollower;
use super::right_of_way::{DriveMode, Junction};
use super::roadmap::Roadmap;
use super::surroundings::{Surroundings, TOLERANCE};
use super::way_back::WayBack;
use crate::default_behaviour::Memory;
use crate::navigator::Navigator;
use crate::route::Route;

/// How many steps a robot is held up before it closes right up to its leader.
const STEPS_BEFORE_MIN_SPACING: u32 = 2;
/// About how many robots a wave of queueing passes back through in a step.
const QUEUE_WAVE_ROBOTS_PER_STEP: u32 = 7;
/// The most steps that a robot outside the shape waits for even spacing before it rejoins.
const MAX_STEPS_BEFORE_REJOINING: u32 = 4;

#[derive(Clone, Debug)]
pub(super) struct Recovery {
    roadmap: Roadmap,
    rail: RailFollower,
    backtracker: Backtracker,
    way_back: WayBack,
    /// This and `steps_unhindered` count consecutive steps, up to the present one.
    steps_held_up: u32,
    steps_unhindered: u32,
    /// The steps that a wave of queueing takes to come round the lap. Until then the robot leaves
    /// gaps on the rail open, to absorb the wave.
    steps_for_queue_to_clear: u32,
    steps_off_path: u32,
}

/// What a robot does in a step.
#[derive(Clone, Copy, Debug)]
pub(super) enum Course {
    /// The navigator decides, from this node.
    Navigate(Node),
    /// Finishes the edge that it is on, or takes one towards the path.
    Drive(Edge),
    BackUp(Edge),
    Wait,
}

impl Recovery {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            roadmap: Roadmap(swarm.rail()),
            rail: RailFollower::new(swarm.rail()),
            backtracker: Backtracker::new(swarm.robots.into()),
            way_back: WayBack::new(swarm),
            steps_off_path: 0,
            steps_held_up: 0,
            steps_unhindered: u32::MAX,
            steps_for_queue_to_clear: 2 + u32::from(swarm.robots) / QUEUE_WAVE_ROBOTS_PER_STEP,
        }
    }

    pub(super) fn watch(&mut self, destination: Node, around: Surroundings) {
        self.rail.watch(destination, around);
    }

    /// Call in each step, before the robot may abandon a change.
    pub(super) fn remember(&mut self, route: &Arc<Route>) {
        self.way_back.remember(route);
    }

    /// Whether the robot asks the rest of its queue to back up with it in `step`.
    pub(super) fn calls_for_retreat(&self, step: u32) -> bool {
        self.backtracker.is_in_long_retreat(step)
    }

    /// Answers another robot's call to back up in `step`. True if the call is to be passed on.
    pub(super) fn hear_retreat(&mut self, step: u32) -> bool {
        self.backtracker.join_long_retreat(step)
    }

    /// Call once in each step.
    pub(super) fn choose_course(
        &mut self,
        navigator: &Navigator,
        step: u32,
        around: Surroundings,
    ) -> Course {
        let (position, shape) = (around.senses.position, navigator.shape());
        let is_held_up = position.node() != Some(navigator.at().node);
        (self.steps_held_up, self.steps_unhindered) = match is_held_up {
            true => (self.steps_held_up + 1, 0),
            false => (0, self.steps_unhindered.saturating_add(1)),
        };
        let steps_off_path = mem::take(&mut self.steps_off_path);
        if let Some(edge) = self.backtracker.step(step, position, is_held_up) {
            return Course::BackUp(edge);
        }
        let edge = match position.node() {
            None => self.roadmap.edge_at(position),
            // A box that is being filled is not yet in the shape.
            Some(node) if is_off_path(node, shape) && !navigator.is_changing() => {
                self.steps_off_path = steps_off_path + 1;
                let may_wait = steps_off_path < MAX_STEPS_BEFORE_REJOINING;
                let (from, to) = (node, self.way_back.next(node, &navigator.at().route));
                Some(Edge { from, to }).filter(|_| !may_wait || !is_queue_ahead(to, shape, around))
            }
            Some(node) => return Course::Navigate(node),
        };
        edge.map_or(Course::Wait, Course::Drive)
    }

    pub(super) fn next_on_rail(
        &mut self,
        from: Node,
        flow: GateFlow,
        around: Surroundings,
    ) -> Option<Node> {
        let queue_has_cleared = self.steps_unhindered > self.steps_for_queue_to_clear;
        self.rail.next(from, flow, queue_has_cleared, around)
    }

    pub(super) fn drive_forward(
        &mut self,
        edge: Edge,
        is_under_way: bool,
        route: &Arc<Route>,
    ) -> Drive {
        self.backtracker.remember(edge);
        Drive {
            junction: Junction::at_end_of(edge, self.roadmap),
            mode: DriveMode::Forward {
                is_joining: self.is_joining(edge, is_under_way, route),
                uses_min_spacing: self.steps_held_up > STEPS_BEFORE_MIN_SPACING,
            },
        }
    }

    pub(super) fn drive_backward(&self, edge: Edge, step: u32) -> Drive {
        let yields_at_forks = self.backtracker.is_in_long_retreat(step);
        Drive {
            junction: Junction::at_end_of(edge, self.roadmap),
            mode: DriveMode::Backward { yields_at_forks },
        }
    }

    fn is_joining(&self, edge: Edge, is_under_way: bool, route: &Arc<Route>) -> bool {
        let shape = route.shape();
        match self.roadmap.0.locate(edge.from) {
            Some((lane, _)) => {
                lane == Lane::Outbound
                    && self
                        .roadmap
                        .0
                        .locate(edge.to)
                        .is_some_and(|(to, _)| to != lane)
            }
            None if is_off_path(edge.from, shape) => true,
            // The shape may have changed since the robot set out.
            None => {
                is_under_way
                    && shape.contains(edge.to.cell())
                    && default_next(edge.from, route) != edge.to
            }
        }
    }
}

/// Where Algorithm 1 leads from `node`, found by replaying it from the entry.
fn default_next(node: Node, route: &Arc<Route>) -> Node {
    let shape = route.shape();
    let memory = Memory::at(node, route).unwrap_or_else(|| {
        let mut memory = Memory::at_entry(route);
        memory.catch_up(shape, node);
        memory
    });
    node.next(memory.heading(shape))
}

pub(super) fn is_off_path(node: Node, shape: &Shape) -> bool {
    !shape.contains(node.cell()) && !shape.gate().corridor_contains(node.cell())
}

/// A robot that is about to drive back into the shape, at `to`, waits until the robots there are evenly
/// spaced. Joining a queue could cause gridlock.
fn is_queue_ahead(to: Node, shape: &Shape, around: Surroundings) -> bool {
    let is_queued = |body: Point| {
        let node = body.nearest_node();
        shape.contains(node.cell()) && body.distance(node.into()) > TOLERANCE
    };
    shape.contains(to.cell()) && around.bodies().any(is_queued)
}
