//! Puts the pilot right when its picture of the swarm has gone stale.
//!
//! A robot knows where it is, so from the shape alone it can rebuild its memory. Once all have the
//! same shape, all follow the preferred path, and the flow carries the gaps out to the rail.

use sculpt_grid::{Lane, Node, Shape};
use sculpt_link::robot::{Note, Role, Wake};
use sculpt_link::spec::{Method, SwarmSpec};
use sculpt_link::time::Span;

use super::Edge;
use super::driver::Errand;
use super::lanes::Lanes;
use super::rail::Rail;
use crate::message::Notice;
use crate::pilot::{Decision, Pilot};
use crate::primary_change;
use crate::timing::Timing;

/// A hold is given up after this many times what the nominal radio should need.
const PATIENCE: u32 = 4;
/// Steps of grace, on top of the longest that a change can take.
const GRACE: u32 = 3;
/// Steps for which a robot off the path waits before it closes right up.
const STEPS_BEFORE_SQUEEZING: u32 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Recovery {
    method: Method,
    step: Span,
    lanes: Lanes,
    rail: Rail,
    /// The start of the last change, as the pilot took it.
    began: u32,
    steps_between_nodes: u32,
}

pub(crate) struct Course {
    pub(crate) decision: Decision,
    pub(crate) errand: Option<Errand>,
    /// To be announced.
    pub(crate) abandoned: Option<Notice>,
}

impl Recovery {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            method: swarm.method,
            step: swarm.step,
            lanes: Lanes(swarm.station()),
            rail: Rail::new(swarm.station()),
            began: 0,
            steps_between_nodes: 0,
        }
    }

    pub(crate) fn watch(&mut self, pilot: &Pilot, wake: &Wake) {
        self.rail.watch(pilot.node(), wake);
    }

    pub(crate) fn decide(
        &mut self,
        pilot: &mut Pilot,
        step: u32,
        notice: Option<Notice>,
        timing: &Timing,
        wake: &Wake,
        notes: &mut Vec<Note>,
    ) -> Course {
        let here = wake.position.node();
        let is_on_course = here == Some(pilot.node()) && step == pilot.step() + 1;
        let abandoned = notice.filter(|&it| self.is_spoilt(pilot, it, step, is_on_course, timing));
        let abandoned = abandoned.map(|notice| {
            notes.push(Note::Abandoned {
                change: notice.change,
            });
            pilot.skip_to_end_of(notice);
            notice.abandoned()
        });
        if let Some(due) = abandoned.or(notice).filter(|it| it.start <= step) {
            self.began = due.start;
        }

        let forced = match here {
            // A box that is being filled is not yet in the shape.
            Some(_) if pilot.is_changing() => None,
            Some(node) => self.way_home(node, pilot.shape()),
            None => self.lanes.under(wake.position),
        };
        self.steps_between_nodes = here.map_or(self.steps_between_nodes + 1, |_| 0);
        let (decision, errand) = match (forced, here) {
            (Some(edge), _) => self.finish(edge, pilot, step),
            (None, None) => (Decision::HOLD, None),
            (None, Some(from)) => {
                if !is_on_course || abandoned.is_some() {
                    pilot.rebuild(from, step - 1);
                }
                let rail = |tide, _| self.rail.next(from, tide, wake);
                let decision = pilot.decide(step, notice, rail, notes);
                let errand = |to| Errand {
                    edge: Edge { from, to },
                    squeezes: false,
                };
                let errand = decision.to.map(errand);
                (decision, errand)
            }
        };
        Course {
            decision,
            errand,
            abandoned,
        }
    }

    /// Whether the change can no longer be made in the paper's way.
    fn is_spoilt(
        &self,
        pilot: &Pilot,
        notice: Notice,
        step: u32,
        is_on_course: bool,
        timing: &Timing,
    ) -> bool {
        if notice.change > pilot.change() {
            let is_ready = is_on_course
                && !pilot.is_changing()
                && !self.is_astray(pilot.node(), pilot.shape());
            return notice.start < step || (notice.start == step && !is_ready);
        }
        let is_overdue =
            || step.saturating_sub(self.began) > self.longest_change(pilot.shape(), timing);
        notice.start != self.began
            || (pilot.is_changing() && (!is_on_course || pilot.is_untold() || is_overdue()))
    }

    /// In steps.
    fn longest_change(&self, shape: &Shape, timing: &Timing) -> u32 {
        let talk = (timing.memory_message(shape) + timing.resume(shape)) * PATIENCE;
        let secondary = match self.method {
            Method::Communication => talk.ratio(self.step) as u32,
            Method::Movement => shape.node_count(),
        };
        secondary.saturating_add(primary_change::STEPS + GRACE)
    }

    fn is_astray(&self, node: Node, shape: &Shape) -> bool {
        !shape.contains(node.cell()) && !shape.gate().corridor_contains(node.cell())
    }

    /// For a robot left behind in a removed box: round the box, and into the shape where it can.
    fn way_home(&self, from: Node, shape: &Shape) -> Option<Edge> {
        let is_door = shape.contains(from.across().cell());
        let to = if is_door { from.across() } else { from.along() };
        self.is_astray(from, shape).then_some(Edge { from, to })
    }

    /// A drive that the pilot did not choose. It takes over again at the far end.
    fn finish(&self, edge: Edge, pilot: &mut Pilot, step: u32) -> (Decision, Option<Errand>) {
        pilot.rebuild(edge.from, step);
        let is_off_path = match self.lanes.0.locate(edge.to) {
            Some((lane, row)) => {
                lane == Lane::Inbound && edge.from == self.lanes.0.node(Lane::Outbound, row)
            }
            None => pilot
                .recollection()
                .0
                .is_some_and(|heading| edge.from.next(heading) != edge.to),
        };
        pilot.rebuild(edge.to, step);
        let squeezes = is_off_path && self.steps_between_nodes > STEPS_BEFORE_SQUEEZING;
        (
            Decision::drive(edge.to, Role::Default),
            Some(Errand { edge, squeezes }),
        )
    }
}
