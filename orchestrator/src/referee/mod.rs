//! Judges a run from the world's truth, never from what robots claim.

mod plan;
mod roster;
mod script;
mod violation;

use sculpt_grid::{Edit, Node, Point, Shape};
use sculpt_link::control::{Record, Report};
use sculpt_link::robot::RobotId;
use sculpt_link::spec::SwarmSpec;
use sculpt_link::time::TrueTime;

use crate::director::Step;
use crate::output::events::{Event, TimedEvent};
use roster::{Roster, Stride};
pub(crate) use script::Phase;
use script::Script;
pub(crate) use violation::{Violation, ViolationKind, Witness};

/// The referee's word on one step.
#[derive(Debug)]
pub(crate) struct Ruling {
    pub phase: Phase,
    pub events: Vec<TimedEvent>,
    pub violation: Option<Violation>,
}

/// What went wrong, before it is given a time.
struct Charge {
    kind: ViolationKind,
    place: Point,
    message: String,
    robots: Vec<RobotId>,
}

#[derive(Debug)]
pub(crate) struct Referee {
    script: Script,
    roster: Roster,
    /// The earliest collision or flat battery.
    accident: Option<Violation>,
}

impl Referee {
    pub(crate) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            script: Script::new(swarm),
            roster: Roster::new(&swarm.placements()),
            accident: None,
        }
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.script.shape
    }

    /// Whether the shape is full, with no change in hand.
    pub(crate) fn is_settled(&self) -> bool {
        self.script.phase() == Phase::Flowing
    }

    pub(crate) fn is_changing(&self) -> bool {
        !matches!(self.script.phase(), Phase::Forming | Phase::Flowing)
    }

    /// A hold is seen to be over only a step later. Waiting that step by either method keeps the
    /// two comparable.
    pub(crate) fn welcomes_gesture(&self, step: u32) -> bool {
        self.is_settled() && step > self.script.resolved_step
    }

    /// Takes note of a gesture, which must be legal.
    pub(crate) fn expect(&mut self, edit: Edit) -> Event {
        self.script.expect(edit);
        Event::gesture(self.script.number(), edit)
    }

    pub(crate) fn observe(&mut self, report: &Report, step_at: impl Fn(TrueTime) -> u32) {
        self.roster.observe(report);
        for (at, charge) in report.records.iter().filter_map(accident) {
            if self.accident.as_ref().is_none_or(|first| at < first.at) {
                self.accident = Some(self.convict(charge, step_at(at), at));
            }
        }
    }

    pub(crate) fn judge(&mut self, step: &Step, now: TrueTime) -> Ruling {
        let strides = self.roster.strides(&step.moves);
        let mut events = Vec::from_iter(self.script.open(step, &strides, &self.roster));
        let phase = self.script.phase();
        self.roster.apply(&strides);

        let plan = self.script.plan();
        let filled = plan.occupy(&self.script.filled);
        let strays = strides.iter().filter(|stride| stride.breaks(&plan));
        let strays: Vec<(Stride, Node)> = strays
            .map(|&stride| (stride, stride.planned(&plan)))
            .collect();
        let charge = match filled
            .iter()
            .find(|&&node| self.roster.occupant(node).is_none())
        {
            Some(&node) => Some(self.gap(node, &strides, &strays)),
            None => strays
                .first()
                .map(|&(stride, planned)| wrong_move(stride, planned)),
        };
        self.script.filled = filled;

        let violation = self.accident.take();
        let violation =
            violation.or_else(|| charge.map(|charge| self.convict(charge, step.number, now)));
        if violation.is_none() {
            events.extend(self.script.close(step, &self.roster));
        } else {
            // It was due, but a step that went wrong is no proof that it was made.
            events.retain(|timed| !matches!(timed.event, Event::Swap { .. }));
        }
        Ruling {
            phase,
            events,
            violation,
        }
    }

    /// The violation, if the run were to end now with the gesture `unmade` still to come.
    pub(crate) fn unfinished(
        &self,
        step: u32,
        now: TrueTime,
        unmade: Option<Edit>,
    ) -> Option<Violation> {
        let (edit, problem) = match (self.script.phase(), self.script.change) {
            (Phase::Notice, Some((_, edit))) => (edit, "never started"),
            (Phase::Hold, Some((_, edit))) => {
                (edit, "was not seen to end: the swarm had yet to move again")
            }
            (Phase::Primary | Phase::Secondary, Some((_, edit))) => (edit, "was still under way"),
            _ => (unmade?, "was never asked for: `steps` ran out first"),
        };
        let charge = Charge {
            kind: ViolationKind::UnresolvedChange,
            place: edit.cell().centre(),
            message: format!("the change `{edit}` {problem}"),
            robots: self.occupants(edit.cell().doorsteps()).collect(),
        };
        Some(self.convict(charge, step, now))
    }

    fn gap(&self, node: Node, strides: &[Stride], strays: &[(Stride, Node)]) -> Charge {
        let absentee = strays.iter().find(|&&(_, planned)| planned == node);
        let mut charge = Charge {
            kind: ViolationKind::Gap,
            place: node.into(),
            message: format!("node {node} of the shape is empty"),
            robots: Vec::new(),
        };
        match absentee {
            Some(&(stride, planned)) => {
                charge.message += &format!(": {}", wrong_move(stride, planned).message);
                // The robot that left the node is the other side of the disagreement.
                let leaver = strides.iter().find(|other| other.from == node.into());
                charge.robots.push(stride.robot);
                charge.robots.extend(leaver.map(|leaver| leaver.robot));
                charge.robots.dedup();
            }
            None => {
                charge.message += ": the robot that belongs there has crashed";
                charge.robots.extend(self.roster.crashed());
            }
        }
        charge
    }

    fn occupants(&self, nodes: [Node; 4]) -> impl Iterator<Item = RobotId> {
        nodes
            .into_iter()
            .filter_map(|node| self.roster.occupant(node))
    }

    fn convict(&self, charge: Charge, step: u32, at: TrueTime) -> Violation {
        let Charge {
            kind,
            place,
            message,
            robots,
        } = charge;
        let robots = robots
            .into_iter()
            .map(|robot| self.roster.witness(robot))
            .collect();
        Violation {
            kind,
            step,
            at,
            place,
            message,
            robots,
        }
    }
}

fn accident(record: &Record) -> Option<(TrueTime, Charge)> {
    let (kind, at, place, message, robots) = match *record {
        Record::Collided {
            at,
            robots: [a, b],
            place,
        } => {
            let message = format!("robots {a} and {b} collided");
            (ViolationKind::Collision, at, place, message, vec![a, b])
        }
        Record::WentFlat { at, robot, place } => {
            let message = format!("the battery of robot {robot} ran flat");
            (ViolationKind::FlatBattery, at, place, message, vec![robot])
        }
        _ => return None,
    };
    Some((
        at,
        Charge {
            kind,
            place,
            message,
            robots,
        },
    ))
}

fn wrong_move(Stride { robot, from, to }: Stride, planned: Node) -> Charge {
    let did = if from == to {
        format!("stayed at {from}")
    } else {
        format!("drove from {from} to {to}")
    };
    let duty = if from == planned.into() {
        "stayed".to_owned()
    } else {
        format!("gone to {planned}")
    };
    Charge {
        kind: ViolationKind::WrongMove,
        place: to,
        message: format!("robot {robot} {did}, and should have {duty}"),
        robots: vec![robot],
    }
}
