//! Tracks which stage of the paper's protocol the swarm should be in, step by step.
//!
//! The swarm chooses when a change starts and when a hold ends, so those are read from its moves.
//! Everything else follows from the shape.

use sculpt_grid::{Difference, GateFlow, Node, PathEdges, Shape, Station};
use sculpt_model::paper::{Method, Start, SwarmSpec};
use serde::{Deserialize, Serialize};

use super::outcome::Outcome;
use super::plan::{Plan, Primary};
use super::positions::{Displacement, Positions};
use super::reshape::ReshapeStep;
use crate::paper::events::{Event, TimedEvent};
use crate::paper::request::Request;
use crate::paper::steps::Step;

const PRIMARY_STEPS: u32 = 4;

/// What the swarm spent a step on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    Forming,
    Flowing,
    /// Flowing, while the news of a gesture spreads.
    Notice,
    /// The primary change, or a reshape.
    Primary,
    Hold,
    /// The change robot is travelling to the exit, or a custom method is at work.
    Secondary,
    /// A guarded swarm is out of order.
    Recovering,
}

/// A [`Phase`], with the data needed to plan its moves.
#[derive(Clone, Debug)]
enum Stage {
    Forming,
    Flowing,
    Notice(Primary),
    /// Flowing, while the news of a reshape to this shape spreads.
    ReshapeNotice(Shape),
    Reshape(ReshapeStep),
    Primary {
        primary: Primary,
        done: u32,
    },
    Hold,
    Secondary {
        change_robot: Node,
        preferred: PathEdges,
    },
    /// The hold or the secondary change of a custom method.
    Custom(Outcome),
    Recovering,
}

#[derive(Debug)]
pub(super) struct ProtocolTracker {
    method: Method,
    station: Station,
    pub shape: Shape,
    edges: PathEdges,
    stage: Stage,
    /// The nodes of the shape that should be occupied.
    pub filled: Vec<Node>,
    /// The latest change's number and difference.
    pub change: Option<(u32, Difference)>,
    /// The shape before the latest change. None once that change is resolved.
    pub before: Option<Shape>,
    pub resolved_step: u32,
    /// The step before the one being judged.
    previous: Option<Step>,
}

impl ProtocolTracker {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        let (stage, filled) = match swarm.start {
            Start::Queue => (Stage::Forming, Vec::new()),
            Start::Formed => (Stage::Flowing, swarm.shape.path()),
        };
        Self {
            method: swarm.method.clone(),
            station: swarm.station(),
            shape: swarm.shape.clone(),
            edges: PathEdges::preferred(&swarm.shape),
            stage,
            filled,
            change: None,
            before: None,
            resolved_step: 0,
            previous: None,
        }
    }

    pub(super) fn phase(&self) -> Phase {
        match &self.stage {
            Stage::Forming => Phase::Forming,
            Stage::Flowing => Phase::Flowing,
            Stage::Notice(_) | Stage::ReshapeNotice(_) => Phase::Notice,
            Stage::Primary { .. } | Stage::Reshape(_) => Phase::Primary,
            Stage::Hold => Phase::Hold,
            Stage::Custom(outcome) if outcome.is_holding() => Phase::Hold,
            Stage::Secondary { .. } | Stage::Custom(_) => Phase::Secondary,
            Stage::Recovering => Phase::Recovering,
        }
    }

    /// None unless a custom method's secondary change is under way.
    pub(super) fn outcome(&self) -> Option<&Outcome> {
        match &self.stage {
            Stage::Custom(outcome) => Some(outcome),
            _ => None,
        }
    }

    /// None unless a reshape is under way.
    pub(super) fn reshape(&self) -> Option<&ReshapeStep> {
        match &self.stage {
            Stage::Reshape(reshape) => Some(reshape),
            _ => None,
        }
    }

    pub(super) fn change_number(&self) -> u32 {
        self.change.as_ref().map_or(0, |&(number, _)| number)
    }

    /// What the latest gesture asked for.
    pub(super) fn request(&self) -> Option<Request> {
        let (_, difference) = self.change.as_ref()?;
        Some(Request::new(difference, self.shape.gate()))
    }

    /// The shape with any change in progress applied.
    pub(super) fn goal(&self) -> Shape {
        let pending = self.before.as_ref().zip(self.change.as_ref());
        let changed = pending.and_then(|(before, (_, difference))| before.changed_by(difference));
        changed.unwrap_or_else(|| self.shape.clone())
    }

    pub(super) fn expect_gesture(&mut self, difference: Difference) {
        assert!(
            self.before.is_none(),
            "a change is resolved before the next begins"
        );
        self.change = Some((self.change_number() + 1, difference));
        self.before = Some(self.shape.clone());
        self.await_start();
    }

    fn await_start(&mut self) {
        self.stage = match self.change {
            Some((_, Difference::Edit(edit))) => Stage::Notice(Primary::new(&self.shape, edit)),
            _ => Stage::ReshapeNotice(self.goal()),
        };
    }

    /// Stops following the paper, until [`Self::resume`].
    pub(super) fn suspend(&mut self) {
        self.stage = Stage::Recovering;
    }

    /// Follows the paper again, for a swarm that flows through `shape`. That is the shape either
    /// before or after any change in progress.
    pub(super) fn resume(&mut self, shape: Shape, step: &Step) -> Option<TimedEvent> {
        assert_eq!(
            self.phase(),
            Phase::Recovering,
            "tracking resumes only after it was suspended"
        );
        (self.edges, self.filled) = (PathEdges::preferred(&shape), shape.path());
        (self.shape, self.stage) = (shape, Stage::Flowing);
        if *self.before.as_ref()? != self.shape {
            return Some(self.resolve(step));
        }
        self.await_start();
        None
    }

    pub(super) fn plan(&self) -> Plan<'_> {
        match &self.stage {
            Stage::Forming => self.flow(Some(GateFlow::In)),
            Stage::Flowing
            | Stage::Recovering
            | Stage::Notice(_)
            | Stage::ReshapeNotice(_)
            | Stage::Secondary { .. } => self.flow(Some(GateFlow::Through)),
            Stage::Primary { primary, .. } => self.primary_plan(primary),
            Stage::Reshape(reshape) => self.reshape_plan(reshape),
            Stage::Hold => self.flow(None),
            Stage::Custom(outcome) if outcome.is_holding() => self.flow(None),
            Stage::Custom(outcome) => self.custom_plan(outcome),
        }
    }

    /// Decides which plan fits the `judged` part of the step's `displacements`.
    pub(super) fn open(
        &mut self,
        step: &Step,
        displacements: &[Displacement],
        judged: &[Displacement],
        positions: &Positions,
    ) -> Vec<TimedEvent> {
        assert_ne!(
            self.phase(),
            Phase::Recovering,
            "no step is planned while tracking is suspended"
        );
        let change = self.change_number();
        let mismatches = |plan: Plan| {
            judged
                .iter()
                .filter(|displacement| displacement.deviates_from(&plan))
                .count()
        };
        let fits_better = |other: Plan| mismatches(other) < mismatches(self.plan());
        let events = match &self.stage {
            Stage::Notice(primary) if fits_better(self.primary_plan(primary)) => {
                let primary = primary.clone();
                self.stage = Stage::Primary { primary, done: 0 };
                vec![Event::PrimaryStart { change }]
            }
            Stage::ReshapeNotice(new) => {
                let first = ReshapeStep::observe(&self.shape, new, displacements);
                if !first.may_be_first(displacements) || !fits_better(self.reshape_plan(&first)) {
                    return Vec::new();
                }
                self.stage = Stage::Reshape(first);
                vec![Event::PrimaryStart { change }]
            }
            Stage::Reshape(last) => {
                let next = ReshapeStep::observe(&self.shape, &last.new, displacements);
                self.stage = Stage::Reshape(next);
                Vec::new()
            }
            Stage::Hold if fits_better(self.flow(Some(GateFlow::Through))) => {
                return self.resolve_in_previous_step();
            }
            Stage::Custom(before) => {
                let outcome = before.after(&self.shape, judged, positions);
                if before.is_holding() && !fits_better(self.custom_plan(&outcome)) {
                    return Vec::new();
                }
                if outcome.was_over() {
                    return self.resolve_in_previous_step();
                }
                let swaps = outcome.swaps(change, &self.shape, &mut self.edges, positions);
                self.stage = Stage::Custom(outcome);
                swaps
            }
            &Stage::Secondary {
                change_robot: node,
                ref preferred,
            } if preferred.heading(node) != self.edges.heading(node) => {
                self.edges.set(node, preferred.heading(node));
                vec![Event::Swap {
                    change,
                    node,
                    robot: positions.occupant(node),
                    partner: positions.occupant(node.partner()),
                    sub_cycles: self.edges.sub_cycles(&self.shape),
                }]
            }
            _ => Vec::new(),
        };
        let (step, at) = (step.number, step.begins);
        let timed = |event| TimedEvent { step, at, event };
        events.into_iter().map(timed).collect()
    }

    /// Advances the stage, after a step that went to plan.
    pub(super) fn close(&mut self, step: &Step, positions: &Positions) -> Vec<TimedEvent> {
        self.previous = Some(Step {
            moves: Vec::new(),
            ..*step
        });
        match &mut self.stage {
            Stage::Forming if self.filled.len() == self.shape.node_count() as usize => {
                self.stage = Stage::Flowing;
                // The event is dated at the last arrival, since the step ends after the first
                // gesture.
                let at = step.moves.iter().map(|drive| drive.arrive).max();
                let (step, event) = (step.number, Event::Formed);
                Vec::from_iter(at.map(|at| TimedEvent { step, at, event }))
            }
            Stage::Primary { done, .. } if *done + 1 < PRIMARY_STEPS => {
                *done += 1;
                Vec::new()
            }
            Stage::Primary { primary, .. } => {
                let primary = primary.clone();
                self.end_primary(Some(&primary), step, positions)
            }
            Stage::Reshape(reshape) if reshape.is_over(&self.filled) => {
                self.end_primary(None, step, positions)
            }
            Stage::Secondary { change_robot, .. } if *change_robot == self.shape.gate().exit() => {
                vec![self.resolve(step)]
            }
            Stage::Custom(outcome) if outcome.is_over(&self.shape) => vec![self.resolve(step)],
            Stage::Secondary { change_robot, .. } => {
                *change_robot = self.edges.follow(*change_robot);
                Vec::new()
            }
            _ => Vec::new(),
        }
    }

    /// `primary` is None after a reshape.
    fn end_primary(
        &mut self,
        primary: Option<&Primary>,
        step: &Step,
        positions: &Positions,
    ) -> Vec<TimedEvent> {
        self.shape = self.goal();
        let preferred = PathEdges::preferred(&self.shape);
        // Robots that replan have no interim path, and no secondary change.
        let unfinished = primary.filter(|_| !self.method.replans());
        self.edges = unfinished.map_or_else(|| preferred.clone(), Primary::interim);
        let start_node = primary.map(|it| it.start_node);
        let event = Event::PrimaryEnd {
            change: self.change_number(),
            start_node,
            robot: start_node.and_then(|node| positions.occupant(node)),
            sub_cycles: self.edges.sub_cycles(&self.shape),
        };
        let mut events = vec![TimedEvent {
            step: step.number,
            at: step.ends,
            event,
        }];
        match (unfinished, &self.method) {
            (None, _) | (_, Method::Replan) => events.push(self.resolve(step)),
            (_, Method::Communication) => (self.edges, self.stage) = (preferred, Stage::Hold),
            (_, Method::Custom(_)) => self.stage = Stage::Custom(Outcome::new(preferred)),
            (Some(primary), Method::Movement) => {
                self.stage = Stage::Secondary {
                    change_robot: primary.start_node,
                    preferred,
                };
            }
        }
        events
    }

    /// A hold, or a custom method, shows that it is over only when the swarm flows as it should.
    fn resolve_in_previous_step(&mut self) -> Vec<TimedEvent> {
        let previous = self.previous.take();
        Vec::from_iter(previous.map(|step| self.resolve(&step)))
    }

    fn resolve(&mut self, step: &Step) -> TimedEvent {
        assert!(
            self.before.is_some(),
            "only a change in progress is resolved"
        );
        if let Stage::Custom(outcome) = std::mem::replace(&mut self.stage, Stage::Flowing) {
            self.edges = outcome.preferred;
        }
        (self.before, self.resolved_step) = (None, step.number);
        TimedEvent {
            step: step.number,
            at: step.ends,
            event: Event::Resolved {
                change: self.change_number(),
            },
        }
    }

    fn flow(&self, gate_flow: Option<GateFlow>) -> Plan<'_> {
        Plan {
            shape: &self.shape,
            edges: &self.edges,
            movers: None,
            chosen: None,
            gate_flow,
            station: self.station,
            in_shape: self.filled.len() as u32,
        }
    }

    fn custom_plan<'a>(&'a self, outcome: &'a Outcome) -> Plan<'a> {
        Plan {
            chosen: Some(&outcome.moves),
            ..self.flow(Some(GateFlow::Through))
        }
    }

    fn reshape_plan<'a>(&'a self, reshape: &'a ReshapeStep) -> Plan<'a> {
        Plan {
            chosen: Some(&reshape.moves),
            ..self.flow(reshape.gate_flow)
        }
    }

    fn primary_plan<'a>(&'a self, primary: &'a Primary) -> Plan<'a> {
        Plan {
            edges: &primary.edges,
            movers: Some(&primary.movers),
            ..self.flow(Some(primary.gate_flow()))
        }
    }
}
