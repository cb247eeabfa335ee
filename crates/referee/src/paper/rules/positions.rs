//! Where each robot really is between steps, and what it last claimed to believe.

use rustc_hash::FxHashMap;
use sculpt_grid::{Bays, Node, Point};
use sculpt_model::paper::{Belief, Leds, Move, Record, Report, Role};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::method_calls::RecentCalls;
use super::plan::Plan;
use crate::paper::violation::InvolvedRobot;

/// Distances that differ by less than this are equal.
const ROUNDING_EDGES: f64 = 1e-6;

/// Where one robot really began and ended a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Displacement {
    pub robot: RobotId,
    pub from: Point,
    pub to: Point,
    /// How far it drove on the way, in edges.
    pub driven: f64,
}

impl Displacement {
    pub(super) fn planned(self, plan: &Plan) -> Node {
        plan.next(self.from.nearest_node())
    }

    pub(super) fn deviates_from(self, plan: &Plan) -> bool {
        self.to != self.planned(plan).into() || self.is_detour()
    }

    pub(super) fn is_detour(self) -> bool {
        self.driven > self.from.distance(self.to).min(1.0) + ROUNDING_EDGES
    }
}

#[derive(Debug)]
pub(super) struct Positions {
    /// With bays, the drives between their waypoints are left out. Such a robot counts as standing
    /// where it left the shape, until it drives in again.
    bays: Option<Bays>,
    leds: Vec<Leds>,
    /// Each robot's position after the last judged step. None once the robot has crashed.
    judged: Vec<Option<Point>>,
    /// Each robot's position in the latest report.
    latest: Vec<Option<Point>>,
    /// The finished drives that no judged step has had yet, in the order of their ends.
    drives: Vec<Move>,
    occupants: FxHashMap<Node, RobotId>,
    /// Quoted in violations. A belief can delay a guarded swarm's recovery, but never prove it.
    beliefs: Vec<Option<Belief>>,
    pub method_calls: RecentCalls,
}

impl Positions {
    pub(super) fn new(placements: &[Node], bays: Option<Bays>) -> Self {
        Self {
            bays,
            leds: Vec::new(),
            judged: placements.iter().map(|&node| Some(node.into())).collect(),
            latest: Vec::new(),
            drives: Vec::new(),
            occupants: placements.iter().copied().zip(RobotId::all()).collect(),
            beliefs: vec![None; placements.len()],
            method_calls: RecentCalls::default(),
        }
    }

    pub(super) fn observe(&mut self, report: &Report) {
        self.method_calls.observe(&report.floor.method_calls);
        self.leds.clear();
        let leds = report
            .floor
            .robots
            .iter()
            .map(|state| state.map(|state| state.leds).unwrap_or_default());
        self.leds.extend(leds);
        self.latest.clear();
        self.latest.extend(
            report
                .floor
                .robots
                .iter()
                .map(|status| Some(status.as_ref()?.position)),
        );
        for (position, status) in self.judged.iter_mut().zip(&report.floor.robots) {
            position.take_if(|_| status.is_none());
        }
        for record in &report.floor.records {
            match *record {
                Record::Stepped { robot, belief, .. } => {
                    if let Some(known) = self.beliefs.get_mut(robot.index()) {
                        *known = Some(belief);
                    }
                }
                Record::Moved(drive) if !drive.is_within(self.bays) => self.drives.push(drive),
                _ => {}
            }
        }
    }

    /// Every live robot's displacement by the finished drives that departed before `cutoff`. The
    /// step in which a robot believed itself to be plays no part.
    pub(super) fn take_drives_before(&mut self, cutoff: TrueTime) -> Vec<Displacement> {
        let standing = |(robot, &position): (RobotId, &Option<Point>)| {
            position.map(|from| Displacement {
                robot,
                from,
                to: from,
                driven: 0.0,
            })
        };
        let mut displacements = Vec::from_iter(RobotId::all().zip(&self.judged).map(standing));
        for drive in self.drives.extract_if(.., |drive| drive.depart < cutoff) {
            if let Some(Some(displacement)) = displacements.get_mut(drive.robot.index()) {
                if self.bays.is_some() && displacement.driven == 0.0 {
                    displacement.from = drive.from;
                }
                displacement.to = drive.to;
                displacement.driven += drive.from.distance(drive.to);
            }
        }
        displacements.into_iter().flatten().collect()
    }

    /// Every live robot's displacement up to the latest report. Guarded robots need this, because
    /// they may be in the middle of a drive when a step closes.
    pub(super) fn take_drives_so_far(&mut self) -> Vec<Displacement> {
        let mut displacements = self.take_drives_before(TrueTime::NEVER);
        for displacement in &mut displacements {
            displacement.to = self.latest(displacement.robot).unwrap_or(displacement.to);
        }
        displacements
    }

    pub(super) fn leds(&self, robot: RobotId) -> Leds {
        self.leds.get(robot.index()).copied().unwrap_or_default()
    }

    pub(super) fn latest(&self, robot: RobotId) -> Option<Point> {
        *self.latest.get(robot.index())?
    }

    pub(super) fn apply(&mut self, displacements: &[Displacement]) {
        self.occupants.clear();
        for &Displacement { robot, to, .. } in displacements {
            self.judged[robot.index()] = Some(to);
            self.occupants.extend(to.node().map(|node| (node, robot)));
        }
    }

    pub(super) fn occupant(&self, node: Node) -> Option<RobotId> {
        let robot = *self.occupants.get(&node)?;
        self.judged[robot.index()].map(|_| robot)
    }

    pub(super) fn crashed(&self) -> impl Iterator<Item = RobotId> {
        let robots = RobotId::all().zip(&self.judged);
        robots.filter_map(|(robot, position)| position.is_none().then_some(robot))
    }

    pub(super) fn role(&self, robot: RobotId) -> Option<Role> {
        Some(self.beliefs.get(robot.index())?.as_ref()?.role)
    }

    pub(super) fn involved_robot(&self, robot: RobotId) -> InvolvedRobot {
        let belief = self.beliefs.get(robot.index()).copied().flatten();
        InvolvedRobot {
            robot,
            step: belief.map(|belief| belief.step),
            change: belief.map(|belief| belief.change),
            role: belief.map(|belief| belief.role),
            method_calls: self.method_calls.of(robot),
        }
    }
}
