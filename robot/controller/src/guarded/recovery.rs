//! Corrects the navigator when its state no longer matches the swarm.
//!
//! A robot knows where it is, so from the shape alone it can rebuild its memory. Once all have the
//! same shape, all follow the preferred path, and the flow carries the gaps out to the rail.

use std::mem;
use std::sync::Arc;

use sculpt_grid::{Lane, Node, Point, Shape};
use sculpt_model::paper::{Note, Role, SwarmSpec, Timing, Wake};

use super::backtrack::Backtracker;
use super::driver::Drive;
use super::edge::{Edge, TOLERANCE, body_positions};
use super::rail::RailFollower;
use super::right_of_way::{DriveMode, Junction};
use super::roadmap::Roadmap;
use crate::default_behaviour::Memory;
use crate::message::Notice;
use crate::navigator::Navigator;
use crate::primary_change;
use crate::route::Route;
use crate::step::Decision;

/// Steps of grace, on top of the longest that a change can take.
const GRACE_STEPS: u32 = 3;
/// How many steps a robot is held up before it closes right up to its leader.
const STEPS_BEFORE_MIN_SPACING: u32 = 2;
/// About how many robots a wave of queueing passes back through in a step.
const QUEUE_WAVE_ROBOTS_PER_STEP: u32 = 7;
/// The most steps that a robot outside the shape waits for even spacing before it rejoins.
const MAX_STEPS_BEFORE_REJOINING: u32 = 4;

#[derive(Clone, Debug)]
pub(crate) struct Recovery {
    roadmap: Roadmap,
    rail: RailFollower,
    backtracker: Backtracker,
    /// The step in which the navigator started the last change.
    change_start: u32,
    /// This and `steps_unhindered` count consecutive steps, up to the present one.
    steps_held_up: u32,
    steps_unhindered: u32,
    /// The steps that a wave of queueing takes to come round the lap. Until then the robot leaves
    /// gaps on the rail open, to absorb the wave.
    steps_for_queue_to_clear: u32,
    steps_off_path: u32,
}

pub(crate) struct StepPlan {
    pub(crate) decision: Decision,
    pub(crate) drive: Option<Drive>,
    /// The notice to announce, if the robot has just abandoned a change.
    pub(crate) abandoned: Option<Notice>,
}

impl Recovery {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            roadmap: Roadmap(swarm.rail()),
            rail: RailFollower::new(swarm.rail()),
            backtracker: Backtracker::new(swarm.robots.into()),
            change_start: 0,
            steps_off_path: 0,
            steps_held_up: 0,
            steps_unhindered: u32::MAX,
            steps_for_queue_to_clear: 2 + u32::from(swarm.robots) / QUEUE_WAVE_ROBOTS_PER_STEP,
        }
    }

    pub(crate) fn watch(&mut self, navigator: &Navigator, wake: &Wake) {
        self.rail.watch(navigator.at().node, wake);
    }

    /// Whether the robot asks the rest of its queue to back up with it in `step`.
    pub(crate) fn calls_for_retreat(&self, step: u32) -> bool {
        self.backtracker.is_in_long_retreat(step)
    }

    /// Answers another robot's call to back up in `step`. True if the call is to be passed on.
    pub(crate) fn hear_retreat(&mut self, step: u32) -> bool {
        self.backtracker.join_long_retreat(step)
    }

    pub(crate) fn decide(
        &mut self,
        navigator: &mut Navigator,
        step: u32,
        notice: Option<Notice>,
        timing: &Timing,
        wake: &Wake,
        notes: &mut Vec<Note>,
    ) -> StepPlan {
        let here = wake.senses.position.node();
        (self.steps_held_up, self.steps_unhindered) = match here == Some(navigator.at().node) {
            true => (0, self.steps_unhindered.saturating_add(1)),
            false => (self.steps_held_up + 1, 0),
        };
        let is_on_schedule = here == Some(navigator.at().node) && step == navigator.at().step + 1;
        let abandoned = notice
            .filter(|&notice| self.must_abandon(navigator, notice, step, is_on_schedule, timing));
        let abandoned = abandoned.map(|notice| {
            notes.push(Note::Abandoned {
                change: notice.change,
            });
            navigator.abandon(notice);
            notice.abandoned()
        });
        if let Some(due) = abandoned.or(notice).filter(|notice| notice.start <= step) {
            self.change_start = due.start;
        }

        let backward = self
            .backtracker
            .step(step, wake.senses.position, self.steps_held_up > 0);
        let steps_off_path = mem::take(&mut self.steps_off_path);
        let (decision, edge) = match here {
            _ if backward.is_some() => override_move(navigator, step, backward),
            None => override_move(navigator, step, self.roadmap.edge_at(wake.senses.position)),
            // A box that is being filled is not yet in the shape.
            Some(node) if is_off_path(node, navigator.shape()) && !navigator.is_changing() => {
                navigator.restart_at(node, step);
                self.steps_off_path = steps_off_path + 1;
                let may_wait = steps_off_path < MAX_STEPS_BEFORE_REJOINING;
                override_move(
                    navigator,
                    step,
                    rejoin_edge(node, navigator.shape(), may_wait, wake),
                )
            }
            Some(from) => {
                if !is_on_schedule || abandoned.is_some() {
                    navigator.restart_at(from, step - 1);
                }
                let queue_has_cleared = self.steps_unhindered > self.steps_for_queue_to_clear;
                let rail = |flow, _| self.rail.next(from, flow, queue_has_cleared, wake);
                let decision = navigator.decide(step, notice, rail, notes);
                let edge = decision.to.map(|to| Edge { from, to });
                (decision, edge)
            }
        };
        let uses_min_spacing = self.steps_held_up > STEPS_BEFORE_MIN_SPACING;
        let drive = edge.map(|edge| {
            let mode = if backward.is_some() {
                DriveMode::Backward {
                    yields_at_forks: self.backtracker.is_in_long_retreat(step),
                }
            } else {
                self.backtracker.remember(edge);
                let is_joining = self.is_joining(edge, here.is_none(), &navigator.at().route);
                DriveMode::Forward {
                    is_joining,
                    uses_min_spacing,
                }
            };
            Drive {
                junction: Junction::at_end_of(edge, self.roadmap),
                mode,
            }
        });
        StepPlan {
            decision,
            drive,
            abandoned,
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

    /// Whether the change can no longer be made in the paper's way.
    fn must_abandon(
        &self,
        navigator: &Navigator,
        notice: Notice,
        step: u32,
        is_on_schedule: bool,
        timing: &Timing,
    ) -> bool {
        if notice.change > navigator.at().change {
            let is_ready = is_on_schedule
                && !navigator.is_changing()
                && !is_off_path(navigator.at().node, navigator.shape());
            return notice.start < step || (notice.start == step && !is_ready);
        }
        let is_overdue = || {
            let secondary = navigator.method().timeout_steps(navigator.shape(), timing);
            step.saturating_sub(self.change_start)
                > secondary.saturating_add(primary_change::STEPS + GRACE_STEPS)
        };
        notice.start != self.change_start
            || (navigator.is_changing()
                && (!is_on_schedule || navigator.lacks_heading() || is_overdue()))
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

fn is_off_path(node: Node, shape: &Shape) -> bool {
    !shape.contains(node.cell()) && !shape.gate().corridor_contains(node.cell())
}

/// The next edge for a robot left in a removed box: round the box, and into the shape where it can.
/// The robot waits until the robots there are evenly spaced, since joining a queue could cause
/// gridlock.
fn rejoin_edge(from: Node, shape: &Shape, may_wait: bool, wake: &Wake) -> Option<Edge> {
    let can_enter = shape.contains(from.across().cell());
    let to = if can_enter {
        from.across()
    } else {
        from.along()
    };
    let is_queued = |body: Point| {
        let node = body.nearest_node();
        shape.contains(node.cell()) && body.distance(node.into()) > TOLERANCE
    };
    (!can_enter || !may_wait || !body_positions(wake).any(is_queued)).then_some(Edge { from, to })
}

/// Drives `edge` in place of the navigator's choice. The navigator resumes at the far end.
fn override_move(
    navigator: &mut Navigator,
    step: u32,
    edge: Option<Edge>,
) -> (Decision, Option<Edge>) {
    let Some(Edge { to, .. }) = edge else {
        return (Decision::HOLD, None);
    };
    navigator.restart_at(to, step);
    (Decision::drive(to, Role::Default), edge)
}
