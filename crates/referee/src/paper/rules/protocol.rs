//! Tracks which stage of the paper's protocol the swarm should be in, step by step.
//!
//! The swarm chooses when a change starts and when a hold ends, so those are read from its moves.
//! Everything else follows from the shape.

use sculpt_grid::{Edit, GateFlow, Node, PathEdges, Shape, Station};
use sculpt_model::paper::{Method, Start, SwarmSpec};
use serde::{Deserialize, Serialize};

use super::outcome::Outcome;
use super::plan::{Plan, Primary};
use super::positions::{Displacement, Positions};
use crate::paper::events::{Event, TimedEvent};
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
    /// The latest change's number and edit.
    pub change: Option<(u32, Edit)>,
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
            Stage::Notice(_) => Phase::Notice,
            Stage::Primary { .. } => Phase::Primary,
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

    pub(super) fn change_number(&self) -> u32 {
        self.change.map_or(0, |(number, _)| number)
    }

    pub(super) fn expect_gesture(&mut self, edit: Edit) {
        assert!(
            self.before.is_none(),
            "a change is resolved before the next begins"
        );
        self.change = Some((self.change_number() + 1, edit));
        self.before = Some(self.shape.clone());
        self.stage = Stage::Notice(Primary::new(&self.shape, edit));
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
        let (before, (_, edit)) = self.before.as_ref().zip(self.change)?;
        if *before != self.shape {
            return Some(self.resolve(step));
        }
        self.stage = Stage::Notice(Primary::new(before, edit));
        None
    }

    pub(super) fn plan(&self) -> Plan<'_> {
        match &self.stage {
            Stage::Forming => self.flow(Some(GateFlow::In)),
            Stage::Flowing | Stage::Recovering | Stage::Notice(_) | Stage::Secondary { .. } => {
                self.flow(Some(GateFlow::Through))
            }
            Stage::Primary { primary, .. } => self.primary_plan(primary),
            Stage::Hold => self.flow(None),
            Stage::Custom(outcome) if outcome.is_holding() => self.flow(None),
            Stage::Custom(outcome) => self.custom_plan(outcome),
        }
    }

    /// Decides which plan applies to `step`.
    pub(super) fn open(
        &mut self,
        step: &Step,
        displacements: &[Displacement],
        positions: &Positions,
    ) -> Vec<TimedEvent> {
        assert_ne!(
            self.phase(),
            Phase::Recovering,
            "no step is planned while tracking is suspended"
        );
        let change = self.change_number();
        let mismatches = |plan: Plan| {
            displacements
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
            Stage::Hold if fits_better(self.flow(Some(GateFlow::Through))) => {
                return self.resolve_in_previous_step();
            }
            Stage::Custom(before) => {
                let outcome = before.after(&self.shape, displacements, positions);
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
    pub(super) fn close(&mut self, step: &Step, positions: &Positions) -> Option<TimedEvent> {
        self.previous = Some(Step {
            moves: Vec::new(),
            ..*step
        });
        let event = match &mut self.stage {
            Stage::Forming if self.filled.len() == self.shape.node_count() as usize => {
                self.stage = Stage::Flowing;
                // The event is dated at the last arrival, since the step ends after the first
                // gesture.
                let at = step.moves.iter().map(|drive| drive.arrive).max()?;
                let (step, event) = (step.number, Event::Formed);
                return Some(TimedEvent { step, at, event });
            }
            Stage::Primary { primary, done } => {
                assert!(
                    *done < PRIMARY_STEPS,
                    "a primary change ends with its fourth step"
                );
                *done += 1;
                let primary = (*done == PRIMARY_STEPS).then(|| primary.clone())?;
                self.end_primary(&primary, positions)
            }
            Stage::Secondary { change_robot, .. } if *change_robot == self.shape.gate().exit() => {
                return Some(self.resolve(step));
            }
            Stage::Custom(outcome) if outcome.is_over(&self.shape) => {
                return Some(self.resolve(step));
            }
            Stage::Secondary { change_robot, .. } => {
                *change_robot = self.edges.follow(*change_robot);
                return None;
            }
            _ => return None,
        };
        let (step, at) = (step.number, step.ends);
        Some(TimedEvent { step, at, event })
    }

    fn end_primary(&mut self, primary: &Primary, positions: &Positions) -> Event {
        self.shape = self
            .shape
            .edited(primary.edit)
            .expect("a scenario's gestures are legal");
        self.edges = primary.interim();
        let sub_cycles = self.edges.sub_cycles(&self.shape);
        let preferred = PathEdges::preferred(&self.shape);
        self.stage = match self.method {
            Method::Communication => {
                self.edges = preferred;
                Stage::Hold
            }
            Method::Custom(_) => Stage::Custom(Outcome::new(preferred)),
            Method::Movement => Stage::Secondary {
                change_robot: primary.start_node,
                preferred,
            },
        };
        Event::PrimaryEnd {
            change: self.change_number(),
            start_node: primary.start_node,
            robot: positions.occupant(primary.start_node),
            sub_cycles,
        }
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

    fn primary_plan<'a>(&'a self, primary: &'a Primary) -> Plan<'a> {
        Plan {
            edges: &primary.edges,
            movers: Some(&primary.movers),
            ..self.flow(Some(primary.gate_flow()))
        }
    }
}
