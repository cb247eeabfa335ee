//! Judges a run by what the world recorded. A robot's claims can never make a run pass.

mod account;
mod custom;
mod entry_order;
mod method_calls;
mod outcome;
mod pace;
mod plan;
mod positions;
mod protocol;
mod recovery;
mod reshape;
mod verdict;

use sculpt_grid::{Difference, Edit, Node, Shape};
use sculpt_model::paper::{Colour, Protocol, Report, SwarmSpec};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use self::account::Account;
use self::recovery::RecoveryRules;
use self::verdict::Finding;
use crate::paper::events::Event;
use crate::paper::request::Request;
use crate::paper::steps::Step;
use crate::paper::violation::{Violation, ViolationKind};
pub use protocol::Phase;
pub use recovery::LAPS_TO_RECOVER;
pub use verdict::StepVerdict;

#[derive(Debug)]
pub struct Referee {
    account: Account,
    /// None under the paper's protocol, where the first wrong step ends the run.
    recovery: Option<RecoveryRules>,
    /// 0 before the first step.
    last_judged_step: u32,
}

impl Referee {
    pub fn new(swarm: &SwarmSpec) -> Self {
        Self {
            account: Account::new(swarm),
            recovery: (swarm.protocol == Protocol::Guarded).then(|| RecoveryRules::new(swarm)),
            last_judged_step: 0,
        }
    }

    pub fn shape(&self) -> &Shape {
        &self.account.protocol.shape
    }

    /// Whether the shape is full, with no change in progress.
    pub fn is_settled(&self) -> bool {
        self.account.protocol.phase() == Phase::Flowing && self.all_agree()
    }

    fn all_agree(&self) -> bool {
        self.recovery.as_ref().is_none_or(|it| it.all_agree)
    }

    /// The number of the change in progress, if no robot's move has shown it yet.
    pub fn unstarted_change(&self) -> Option<u32> {
        (self.account.protocol.phase() == Phase::Notice)
            .then(|| self.account.protocol.change_number())
    }

    /// Counts a guarded swarm's time to recover from `step`, unless its deadline is already later.
    pub fn extend_recovery_deadline(&mut self, step: u32) {
        if let Some(recovery) = &mut self.recovery {
            recovery.extend_recovery_deadline(step);
        }
    }

    pub fn is_changing(&self) -> bool {
        !matches!(
            self.account.protocol.phase(),
            Phase::Forming | Phase::Flowing
        ) || !self.all_agree()
    }

    /// The end of a hold shows only a step later. Every method waits that extra step, so that their
    /// results stay comparable.
    pub fn is_ready_for_gesture(&self, step: u32) -> bool {
        self.is_settled() && step > self.account.protocol.resolved_step
    }

    /// The robots whose LEDs show a person that turning them asks for `edit`, and their nodes.
    pub fn robots_offering(&self, edit: Edit) -> impl Iterator<Item = (RobotId, Node)> {
        let nodes = match edit {
            Edit::Add(cell) => cell.approach_nodes(),
            Edit::Remove(cell) => cell.nodes(),
        };
        let in_shape = nodes
            .into_iter()
            .filter(|node| self.shape().contains(node.cell()));
        in_shape.filter_map(move |node| {
            let robot = self.account.positions.occupant(node)?;
            (self.account.positions.leds(robot).offer == Colour::of_offer(Some(edit)))
                .then_some((robot, node))
        })
    }

    /// Whether no robot in the shape shows a person that it would take a gesture.
    pub fn all_show_red(&self) -> bool {
        let positions = &self.account.positions;
        let mut robots = self.shape().nodes().filter_map(|it| positions.occupant(it));
        robots.all(|robot| positions.leds(robot).offer == Colour::Red)
    }

    /// Starts to follow the change that a gesture asks for. `difference` must be legal.
    pub fn expect_gesture(&mut self, difference: Difference) -> Event {
        assert!(
            self.is_settled(),
            "a gesture is expected only when the shape is full and no change is in progress"
        );
        let request = Request::new(&difference, self.shape().gate());
        self.account.protocol.expect_gesture(difference);
        let change = self.account.protocol.change_number();
        Event::Gesture { change, request }
    }

    pub fn observe(&mut self, report: &Report, step_at: impl Fn(TrueTime) -> u32) {
        self.account.observe(report, step_at);
    }

    pub fn judge(&mut self, step: &Step, now: TrueTime) -> StepVerdict {
        assert_eq!(
            step.number,
            self.last_judged_step + 1,
            "steps are judged in order, each once"
        );
        self.last_judged_step = step.number;
        match &mut self.recovery {
            Some(recovery) => recovery.judge(&mut self.account, step, now),
            None => self.account.judge(step, now),
        }
    }

    /// The violation, if any, of ending the run now. `unmade` is the next gesture not yet made.
    pub fn unfinished(
        &mut self,
        step: u32,
        now: TrueTime,
        unmade: Option<&Difference>,
    ) -> Option<Violation> {
        if self.account.accident.is_some() {
            return self.account.accident.clone();
        }
        let recovery = self.recovery.as_ref();
        let unrecovered = recovery.and_then(|it| it.unrecovered_at_end(&mut self.account));
        if let Some(finding) = unrecovered.or_else(|| self.account.gap_at_end()) {
            return Some(finding.into_violation(&self.account.positions, step, now));
        }
        let (protocol, positions) = (&self.account.protocol, &self.account.positions);
        if let Some((outcome, request)) = protocol.outcome().zip(protocol.request()) {
            let finding = custom::unresolved(&request, &protocol.shape, outcome, positions);
            return Some(finding.into_violation(positions, step, now));
        }
        let (request, problem) = match (protocol.phase(), protocol.request()) {
            (Phase::Notice, Some(request)) => (request, "never started"),
            (Phase::Hold, Some(request)) => (
                request,
                "was not seen to end: the swarm had yet to move again",
            ),
            (Phase::Primary | Phase::Secondary, Some(request)) => {
                (request, "was still under way when the run ended")
            }
            _ => (
                Request::new(unmade?, protocol.shape.gate()),
                "was never asked for: `steps` ran out first",
            ),
        };
        let nearest = match request.reshape {
            Some(_) => request.cell.nodes(),
            None => request.cell.approach_nodes(),
        };
        let finding = Finding {
            kind: ViolationKind::UnresolvedChange,
            place: request.cell.centre(),
            message: format!("the change `{request}` {problem}"),
            robots: self.account.occupants(nearest).collect(),
        };
        Some(finding.into_violation(&self.account.positions, step, now))
    }

    /// Remarks on a run that broke no rule.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let never_filled = (self.account.protocol.phase() == Phase::Forming).then(|| {
            format!(
                "the shape was never filled, so this run does not show that the swarm can hold \
                 it: filling takes {} steps",
                self.shape().node_count()
            )
        });
        never_filled.into_iter().chain(self.account.pace.warning())
    }
}
