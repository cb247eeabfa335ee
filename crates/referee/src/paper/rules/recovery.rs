//! How a guarded swarm is judged: it may fall out of order, but must recover by a deadline.
//!
//! While the robots in the shape keep to the paper, `ProtocolTracker` follows them as in any other
//! run. The rail adapts to the robots that are left, so it is judged only by whether it feeds the
//! shape.

use rustc_hash::FxHashSet;
use sculpt_grid::{Node, PathEdges, Point, Rail, Shape};
use sculpt_model::paper::{Colour, Role, SwarmSpec};
use sculpt_model::time::TrueTime;

use super::account::Account;
use super::positions::{Displacement, Positions};
use super::protocol::Phase;
use super::verdict::{Finding, StepVerdict};
use crate::paper::events::{Event, TimedEvent};
use crate::paper::steps::Step;
use crate::paper::violation::ViolationKind;

pub const LAPS_TO_RECOVER: u32 = 3;
/// Catching up with a clock that jumped can shift a step or two. More in a row is a wrong pace.
const MOST_STEPS_OFF_PACE: u32 = 2;

#[derive(Debug)]
pub(super) struct RecoveryRules {
    /// The number of robots, without any spare. This is also the number of steps in a lap.
    circulating: u32,
    first_boxes: u32,
    /// The last step in which the swarm may be out of order. Cleared once it has been reached and
    /// the swarm has been in order for a lap.
    deadline: Option<u32>,
    last_unsettled: u32,
    /// Whether every robot's parity LED shows the shape that the last gesture asked for.
    pub(super) all_agree: bool,
}

impl RecoveryRules {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            circulating: swarm.station().circulating(),
            first_boxes: swarm.shape.box_count(),
            deadline: None,
            last_unsettled: 0,
            all_agree: true,
        }
    }

    /// Counts the time to recover from `step`, unless the deadline is already later.
    pub(super) fn extend_recovery_deadline(&mut self, step: u32) {
        let deadline = step.saturating_add(LAPS_TO_RECOVER * self.circulating);
        self.deadline = self.deadline.max(Some(deadline));
    }

    fn is_too_late(&mut self, step: u32, is_settled: bool) -> bool {
        if is_settled {
            // If the deadline were cleared sooner, a swarm that kept relapsing would never miss it.
            self.deadline
                .take_if(|&mut it| step >= it.max(self.last_unsettled + self.circulating));
            return false;
        }
        self.last_unsettled = step;
        if self.deadline.is_none() {
            self.extend_recovery_deadline(step);
        }
        self.deadline < Some(step)
    }

    pub(super) fn judge(
        &mut self,
        account: &mut Account,
        step: &Step,
        now: TrueTime,
    ) -> StepVerdict {
        let off_pace = account.check_pace(step);
        let off_pace = off_pace.filter(|_| account.pace.missed_in_a_row > MOST_STEPS_OFF_PACE);
        let displacements = self.survivors(account);
        let event = |event| TimedEvent {
            step: step.number,
            at: now,
            event,
        };

        let mut events = Vec::new();
        let mut phase = Phase::Recovering;
        if account.protocol.phase() != Phase::Recovering {
            let gate = account.protocol.shape.gate();
            let is_on_rail =
                |it: &&Displacement| gate.corridor_contains(it.from.nearest_node().cell());
            let in_shape =
                Vec::from_iter(displacements.iter().filter(|it| !is_on_rail(it)).copied());
            match account.check_against_paper(step, &displacements, &in_shape, off_pace) {
                (followed, new_events, None) => (phase, events) = (followed, new_events),
                (_, _, Some(finding)) => {
                    account.protocol.suspend();
                    events.push(event(Event::Disrupted {
                        cause: finding.message,
                    }));
                }
            }
        } else {
            account.positions.apply(&displacements);
            if let Some(shape) =
                shape_in_flow(account, &displacements).filter(|_| off_pace.is_none())
            {
                events.push(event(Event::Recovered));
                events.extend(account.protocol.resume(shape, step));
                phase = account.protocol.phase();
            }
        }

        self.all_agree = self.disagreeing(account, &displacements).is_empty();
        let is_settled = account.protocol.phase() == Phase::Flowing && self.all_agree;
        let is_too_late = self.is_too_late(step.number, is_settled);
        let overdue = is_too_late.then(|| {
            self.unrecovered(account, &displacements).into_violation(
                &account.positions,
                step.number,
                now,
            )
        });
        StepVerdict {
            phase,
            coverage: if phase == Phase::Recovering {
                coverage(account, &displacements)
            } else {
                1.0
            },
            events,
            violation: account.accident.take().or(overdue),
        }
    }

    /// What is wrong, if a guarded run were to end now.
    pub(super) fn unrecovered_at_end(&self, account: &mut Account) -> Option<Finding> {
        let survivors = self.survivors(account);
        let is_unrecovered = match account.protocol.phase() {
            Phase::Recovering => true,
            Phase::Flowing => {
                !self.all_agree
                    || survivors.len() < robots_needed(&account.protocol.shape)
                    || account.gap_at_end().is_some()
            }
            _ => false,
        };
        let mut finding = is_unrecovered.then(|| self.unrecovered(account, &survivors))?;
        if finding.kind == ViolationKind::NoRecovery {
            finding.message += ", and `steps` ran out before its time to recover did";
        }
        Some(finding)
    }

    fn survivors(&self, account: &mut Account) -> Vec<Displacement> {
        let mut displacements = account.positions.take_drives_so_far();
        displacements.retain(|it| u32::from(it.robot.0) < self.circulating);
        displacements
    }

    fn unrecovered(&self, account: &Account, displacements: &[Displacement]) -> Finding {
        let goal = account.protocol.goal();
        let (left, needed) = (displacements.len(), robots_needed(&goal));
        let unaware = self.disagreeing(account, displacements).into_iter();
        let stuck = displacements.iter().filter(|it| it.to.node().is_none());
        let (kind, message, involved): (_, _, Vec<&Displacement>) = if left < needed {
            let message = format!("too few robots: {left} are left, and the shape needs {needed}");
            (ViolationKind::TooFewRobots, message, Vec::new())
        } else if !self.all_agree {
            let message =
                "the swarm has not recovered: some robots have not heard of the last change";
            (
                ViolationKind::NoRecovery,
                message.to_owned(),
                unaware.take(4).collect(),
            )
        } else {
            let message = "the swarm has not recovered: the shape is not full and flowing";
            (
                ViolationKind::NoRecovery,
                message.to_owned(),
                stuck.take(4).collect(),
            )
        };
        Finding {
            kind,
            place: involved
                .first()
                .map_or(goal.gate().entry().into(), |it| it.to),
            message,
            robots: involved.iter().map(|it| it.robot).collect(),
        }
    }

    /// The robots whose LEDs show a person that they have not made the last change. No robot is
    /// ever two changes behind, so a colour that alternates is enough.
    fn disagreeing<'a>(
        &self,
        account: &Account,
        displacements: &'a [Displacement],
    ) -> Vec<&'a Displacement> {
        let parity = Colour::of_parity(self.first_boxes + account.protocol.change_number());
        displacements
            .iter()
            .filter(|it| account.positions.leds(it.robot).parity != parity)
            .collect()
    }
}

/// The shape, before or after any change in progress, that the swarm fills and flows through.
/// The roles that robots claim can rule a shape out, but are never enough to accept one.
fn shape_in_flow(account: &Account, displacements: &[Displacement]) -> Option<Shape> {
    let is_idle = |it: &Displacement| {
        matches!(
            account.positions.role(it.robot),
            Some(Role::Default | Role::Charging)
        )
    };
    // With too few robots, the shape still looks full whenever the gap is on the rail.
    let goal =
        Some(account.protocol.goal()).filter(|goal| displacements.len() >= robots_needed(goal));
    let mut shapes = goal.into_iter().chain(account.protocol.before.clone());
    shapes.find(|shape| {
        flows_through(shape, displacements, &account.positions) && displacements.iter().all(is_idle)
    })
}

/// The share of nodes occupied, in the shape before or after any change in progress, whichever
/// is higher.
fn coverage(account: &Account, displacements: &[Displacement]) -> f64 {
    let covered: FxHashSet<Node> = displacements
        .iter()
        .map(|it| it.to.nearest_node())
        .collect();
    let share = |shape: Shape| {
        shape.nodes().filter(|node| covered.contains(node)).count() as f64
            / f64::from(shape.node_count())
    };
    let shapes = [account.protocol.goal()]
        .into_iter()
        .chain(account.protocol.before.clone());
    shapes.map(share).fold(0.0, f64::max)
}

fn robots_needed(shape: &Shape) -> usize {
    (shape.node_count() + Rail::FEWEST_ROBOTS) as usize
}

/// Whether the shape is full, every robot in it took its preferred edge, and the rest are on the rail.
fn flows_through(shape: &Shape, displacements: &[Displacement], positions: &Positions) -> bool {
    let (gate, edges) = (shape.gate(), PathEdges::preferred(shape));
    let is_in_order = |displacement: &Displacement| match displacement.from.node() {
        _ if gate.corridor_contains(displacement.from.nearest_node().cell()) => true,
        _ if displacement.is_detour() => false,
        Some(node) if node == gate.exit() => displacement.to == Point::from(node.across()),
        Some(node) => shape.contains(node.cell()) && displacement.to == edges.follow(node).into(),
        None => false,
    };
    let mut nodes = shape.nodes();
    displacements.iter().all(is_in_order) && nodes.all(|node| positions.occupant(node).is_some())
}
