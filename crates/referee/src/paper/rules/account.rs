//! The referee's own account of where the robots are and should be, and how the two differ.

use sculpt_grid::Node;
use sculpt_model::paper::{Record, Report, SwarmSpec};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::custom;
use super::entry_order::EntryOrder;
use super::pace::Pace;
use super::positions::{Displacement, Positions};
use super::protocol::{Phase, ProtocolTracker};
use super::reshape::ReshapeStep;
use super::verdict::{Finding, StepVerdict};
use crate::paper::events::{Event, TimedEvent};
use crate::paper::steps::Step;
use crate::paper::violation::{Violation, ViolationKind};

#[derive(Debug)]
pub(super) struct Account {
    pub(super) protocol: ProtocolTracker,
    pub(super) positions: Positions,
    pub(super) pace: Pace,
    /// None with a rail, whose every move is planned.
    entry_order: Option<EntryOrder>,
    /// The earliest collision, flat battery or failure of a custom method.
    pub(super) accident: Option<Violation>,
}

impl Account {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            protocol: ProtocolTracker::new(swarm),
            positions: Positions::new(&swarm.placements(), swarm.station().bays()),
            entry_order: swarm.station().bays().map(|_| EntryOrder::new(swarm)),
            pace: Pace::new(swarm),
            accident: None,
        }
    }

    pub(super) fn observe(&mut self, report: &Report, step_at: impl Fn(TrueTime) -> u32) {
        self.positions.observe(report);
        let positions = &self.positions;
        let calls = report.floor.method_calls.iter();
        let failures = calls.filter_map(|call| custom::failure(call, step_at(call.at), positions));
        let accidents = report.floor.records.iter().filter_map(accident);
        let accidents = accidents.map(|(at, it)| it.into_violation(positions, step_at(at), at));
        let all = self
            .accident
            .take()
            .into_iter()
            .chain(failures)
            .chain(accidents);
        self.accident = all.min_by_key(|violation| violation.at);
    }

    /// Judges a step by the paper's rules alone.
    pub(super) fn judge(&mut self, step: &Step, now: TrueTime) -> StepVerdict {
        let off_pace = self.check_pace(step);
        let displacements = self
            .positions
            .take_drives_before(self.pace.last_departure(step));
        let out_of_turn = self
            .entry_order
            .as_mut()
            .and_then(|order| order.check(&displacements, &self.positions));
        let (phase, events, finding) = self.check_against_paper(
            step,
            &displacements,
            &displacements,
            off_pace.or(out_of_turn),
        );
        let violation =
            finding.map(|finding| finding.into_violation(&self.positions, step.number, now));
        let filled = &self.protocol.filled;
        let occupied = filled
            .iter()
            .filter(|&&node| self.positions.occupant(node).is_some());
        StepVerdict {
            phase,
            coverage: occupied.count() as f64 / filled.len() as f64,
            events,
            violation: self.accident.take().or(violation),
        }
    }

    pub(super) fn check_pace(&mut self, step: &Step) -> Option<Finding> {
        let gate = self.protocol.shape.gate();
        self.pace.check(step).map(|message| Finding {
            kind: ViolationKind::WrongMove,
            place: gate.entry().into(),
            message,
            robots: self.occupants(gate.root.nodes()).collect(),
        })
    }

    /// Applies all the `displacements`, and compares those in `judged` with the paper's moves.
    pub(super) fn check_against_paper(
        &mut self,
        step: &Step,
        displacements: &[Displacement],
        judged: &[Displacement],
        found_already: Option<Finding>,
    ) -> (Phase, Vec<TimedEvent>, Option<Finding>) {
        let mut events = self
            .protocol
            .open(step, displacements, judged, &self.positions);
        let phase = self.protocol.phase();
        self.positions.apply(displacements);

        let plan = self.protocol.plan();
        let filled = plan.occupy(&self.protocol.filled);
        let deviations = judged
            .iter()
            .filter(|displacement| displacement.deviates_from(&plan));
        let deviations: Vec<(Displacement, Node)> = deviations
            .map(|&displacement| (displacement, displacement.planned(&plan)))
            .collect();
        let finding = match self.first_empty(&filled) {
            Some(node) => Some(self.gap(node, displacements, &deviations)),
            None => deviations
                .first()
                .map(|&(displacement, planned)| self.wrong_move(displacement, planned)),
        };
        let finding = found_already.or(finding);
        self.protocol.filled = filled;

        if finding.is_none() && self.accident.is_none() {
            events.extend(self.protocol.close(step, &self.positions));
        } else {
            // The swap was due, but a step that went wrong does not show that the robots made it.
            events.retain(|timed| !matches!(timed.event, Event::Swap { .. }));
        }
        (phase, events, finding)
    }

    /// A robot can crash after the last step has been judged.
    pub(super) fn gap_at_end(&self) -> Option<Finding> {
        let empty = self.first_empty(&self.protocol.filled)?;
        Some(self.gap(empty, &[], &[]))
    }

    /// Of the nodes that should be `filled`, and those that a reshape must keep so.
    fn first_empty(&self, filled: &[Node]) -> Option<Node> {
        let reshape = self.protocol.reshape().into_iter();
        let kept = reshape.flat_map(ReshapeStep::kept_nodes);
        let mut needed = filled.iter().copied().chain(kept);
        needed.find(|&node| self.positions.occupant(node).is_none())
    }

    fn wrong_move(&self, displacement: Displacement, planned: Node) -> Finding {
        let Displacement {
            robot,
            from,
            to,
            driven,
        } = displacement;
        let did = match self.positions.latest(robot) {
            _ if displacement.is_detour() => {
                format!("drove {driven:.2} edges in one step, from {from} to {to}")
            }
            _ if from != to => format!("drove from {from} to {to}"),
            Some(reached) if reached != from => {
                format!("left {from} out of step with the swarm, and was at {reached}")
            }
            _ => format!("stayed at {from}"),
        };
        let reshape = self.protocol.reshape();
        let expected = if reshape.is_some_and(|it| it.covers(from.nearest_node())) {
            "stayed, or taken one edge within the two shapes".to_owned()
        } else if from == planned.into() {
            "stayed".to_owned()
        } else {
            format!("gone to {planned}")
        };
        Finding {
            kind: ViolationKind::WrongMove,
            place: to,
            message: format!("robot {robot} {did}, and should have {expected}"),
            robots: vec![robot],
        }
    }

    fn gap(
        &self,
        node: Node,
        displacements: &[Displacement],
        deviations: &[(Displacement, Node)],
    ) -> Finding {
        let missing = deviations.iter().find(|&&(_, planned)| planned == node);
        let mut finding = Finding {
            kind: ViolationKind::Gap,
            place: node.into(),
            message: format!("node {node} of the shape is empty"),
            robots: Vec::new(),
        };
        let escape = || custom::escape(&self.protocol.shape, displacements);
        if let Some((robot, what)) = self.protocol.outcome().and_then(|_| escape()) {
            finding.message += &format!(": {what}");
            finding.robots.push(robot);
            return finding;
        }
        let leaver = displacements.iter().find(|other| other.from == node.into());
        match missing {
            Some(&(displacement, planned)) => {
                finding.message += &format!(": {}", self.wrong_move(displacement, planned).message);
                // The robot that left the node is the other side of the disagreement.
                finding.robots.push(displacement.robot);
                finding.robots.extend(leaver.map(|leaver| leaver.robot));
                finding.robots.dedup();
            }
            None if let Some(leaver) = leaver.filter(|_| self.protocol.reshape().is_some()) => {
                let robot = leaver.robot;
                finding.message += &format!(": robot {robot} left it, and no other took its place");
                finding.robots.push(robot);
            }
            None => {
                finding.robots.extend(self.positions.crashed());
                if !finding.robots.is_empty() {
                    finding.message += ", after a crash";
                } else if let Some(due) = self
                    .entry_order
                    .as_ref()
                    .and_then(EntryOrder::next)
                    .filter(|_| node == self.protocol.shape.gate().entry())
                {
                    finding.message +=
                        &format!(": robot {due} did not come from the station in time");
                    finding.robots.push(due);
                }
            }
        }
        finding
    }

    pub(super) fn occupants(&self, nodes: [Node; 4]) -> impl Iterator<Item = RobotId> {
        nodes
            .into_iter()
            .filter_map(|node| self.positions.occupant(node))
    }
}

fn accident(record: &Record) -> Option<(TrueTime, Finding)> {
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
        Finding {
            kind,
            place,
            message,
            robots,
        },
    ))
}
