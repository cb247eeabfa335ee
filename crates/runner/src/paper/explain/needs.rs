//! The messages without which a robot cannot play its part in a change.

use sculpt_controller::Topic;
use sculpt_model::paper::{Note, Role};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::log::{Log, Sent};
use crate::attempts::{Attempt, losses, seconds};

/// For each robot, the latest this many are told of.
const MOST_CUSTOM_MESSAGES: usize = 8;

pub(super) struct Need {
    pub what: String,
    /// When the robot had to decide. None if it could wait, or had yet to.
    pub deadline: Option<TrueTime>,
    pub attempts: Vec<Attempt>,
    /// Whether the run had got far enough for the lack of it to matter.
    is_due: bool,
    /// Whether the robot took it in, where it says so. Fragments add up to nothing until all are there.
    was_taken: Option<bool>,
}

impl Need {
    pub(super) fn is_unmet(&self) -> bool {
        self.is_due
            && !self
                .was_taken
                .unwrap_or_else(|| self.first_arrival().is_some_and(|at| !self.is_late(at)))
    }

    /// Whether the message was sent to this robot, and was lost on the way.
    pub(super) fn was_missed(&self) -> bool {
        self.is_unmet() && !self.attempts.is_empty()
    }

    pub(super) fn outcome(&self) -> String {
        let (count, lost) = (self.attempts.len(), losses(&self.attempts));
        match (self.first_arrival(), self.deadline) {
            (None, _) if count == 0 => "No robot within its range ever sent it.".to_owned(),
            (None, _) if count == 1 => format!("It never arrived, in its one attempt{lost}."),
            (None, _) => format!("It never arrived, in {count} attempts{lost}."),
            (Some(at), Some(deadline)) if self.is_late(at) => format!(
                "It first arrived at {}, which is {} after the robot had to decide{lost}.",
                seconds(at),
                at - deadline
            ),
            (Some(_), _) if self.was_taken == Some(false) => {
                format!("Frames of it arrived, but the robot never took it in{lost}.")
            }
            (Some(at), _) => format!("It arrived in time, at {}.", seconds(at)),
        }
    }

    fn first_arrival(&self) -> Option<TrueTime> {
        self.attempts.iter().filter_map(Attempt::arrival).min()
    }

    fn is_late(&self, at: TrueTime) -> bool {
        self.deadline.is_some_and(|deadline| at > deadline)
    }
}

/// In the order in which the robot needed them, up to a failure in `step`.
pub(super) fn of(robot: RobotId, step: u32, log: &Log) -> Vec<Need> {
    let finder = Finder { robot, step, log };
    let needs = [
        finder.notice(),
        finder.memory(),
        finder.resume(),
        finder.pass_back(),
        finder.claim(),
    ];
    needs.into_iter().flatten().chain(finder.custom()).collect()
}

struct Finder<'a> {
    robot: RobotId,
    step: u32,
    log: &'a Log<'a>,
}

impl Finder<'_> {
    fn notice(&self) -> Option<Need> {
        let change = self.log.change;
        let proposals = self
            .log
            .notes
            .iter()
            .filter_map(|&(robot, note)| match note {
                Note::Sensed { start, .. } => Some((start, robot)),
                _ => None,
            });
        // The earliest proposal wins. A robot that made it needs no word of it.
        let (start, _) = proposals.clone().min()?;
        if proposals.clone().any(|it| it == (start, self.robot)) || self.is_parked(start) {
            return None;
        }
        let what = format!("the notice of change {change}, before step {start}");
        Some(self.need(
            what,
            start,
            |topic| matches!(topic, Topic::Notice { change: it, .. } if it == change),
        ))
    }

    /// On the rail the swarm waits for this message. With bays it moves on at a step fixed in advance.
    fn memory(&self) -> Option<Need> {
        let (robot, log, change) = (self.robot, self.log, self.log.change);
        let is_memory = |sent: &&Sent| matches!(sent.topic, Topic::Memory { .. });
        let set_off = log.sent.iter().find(is_memory)?.frame.sent;
        let decisions = log.decisions.range((robot, 0)..=(robot, self.step));
        let mut since = decisions.filter(|(_, it)| it.at > set_off).peekable();
        let place = since.peek().map_or(log.position(robot), |(_, it)| it.place);
        let moved_on = since.find(|(_, it)| it.belief.role != Role::Holding);
        if moved_on.is_some() && log.scenario.setup.swarm.station().bays().is_none() {
            return None;
        }
        let wanted = Topic::Memory {
            change,
            node: place.nearest_node(),
        };
        let need = self.with_attempts(
            format!("the memory message of change {change}"),
            moved_on.map_or(u32::MAX, |(&(_, step), _)| step),
            |topic, _| topic == wanted,
        );
        // A robot further along the path was sent nothing, and shows its lack by driving on without.
        let is_unguided = moved_on.is_some_and(|(_, it)| it.belief.role == Role::PassBack);
        let is_hop =
            |&(by, note): &(RobotId, Note)| by == robot && matches!(note, Note::MemoryHop { .. });
        (is_unguided || !need.attempts.is_empty()).then(|| Need {
            is_due: true,
            was_taken: Some(log.notes.iter().any(is_hop)),
            ..need
        })
    }

    fn resume(&self) -> Option<Need> {
        let (caller, step) = self
            .log
            .notes
            .iter()
            .find_map(|&(robot, note)| match note {
                Note::CalledResume { resume, .. } => Some((robot, resume)),
                _ => None,
            })?;
        let wanted = Topic::Resume {
            change: self.log.change,
            step,
        };
        let what = format!("the call to end the hold, before step {step}");
        (caller != self.robot).then(|| self.need(what, step, |topic| topic == wanted))
    }

    fn pass_back(&self) -> Option<Need> {
        let (step, decision) = (self.step, self.log.decisions.get(&(self.robot, self.step))?);
        let wanted = Topic::PassBack {
            step,
            node: decision.place.nearest_node(),
        };
        let need = self.addressed(
            format!("its heading for step {step}, passed back by the robot ahead"),
            step,
            wanted,
        );
        // The robot at the exit, and the change robot, know their own way.
        let is_at_exit =
            decision.place.nearest_node() == self.log.scenario.setup.swarm.shape.gate().exit();
        need.filter(|_| decision.belief.role == Role::PassBack && !is_at_exit)
    }

    fn claim(&self) -> Option<Need> {
        let (step, decision) = (self.step, self.log.decisions.get(&(self.robot, self.step))?);
        let wanted = Topic::Claim {
            step,
            node: decision.place.nearest_node(),
        };
        self.addressed(
            format!("the change robot's claim on its destination in step {step}"),
            step,
            wanted,
        )
    }

    /// Only a custom method knows what it needs. These are its messages to the robot's node, and its
    /// broadcasts in range, from the robot's last move until it was handed back.
    fn custom(&self) -> Vec<Need> {
        let (robot, log) = (self.robot, self.log);
        let decision = log.decisions.get(&(robot, self.step));
        let node = decision
            .map_or(log.position(robot), |it| it.place)
            .nearest_node();
        let earlier = log.decisions.range((robot, 0)..(robot, self.step));
        let last_move = earlier
            .rev()
            .find(|(_, it)| it.belief.role != Role::Holding);
        let is_holding = decision.is_none_or(|it| it.belief.role == Role::Holding);
        let was_steered = |at| {
            log.steered_until
                .get(&robot)
                .is_some_and(|&until| at <= until)
        };
        let is_for_robot = |sent: &&Sent| match sent.topic {
            _ if sent.frame.from == robot || !was_steered(sent.frame.sent) => false,
            _ if last_move.is_some_and(|(_, it)| sent.frame.sent < it.at) => false,
            Topic::Custom { node: None, .. } => Attempt::to(robot, &sent.frame).fate.is_some(),
            Topic::Custom {
                node: to,
                next_step,
                ..
            } => to == Some(node) && next_step.is_none_or(|step| step == self.step),
            _ => false,
        };
        let mut messages = Vec::new();
        for sent in log.sent.iter().rev().filter(is_for_robot) {
            let message = (sent.frame.from, sent.topic);
            if messages.len() < MOST_CUSTOM_MESSAGES && !messages.contains(&message) {
                messages.insert(0, message);
            }
        }
        let need = |(from, wanted): (RobotId, Topic)| {
            let what = match wanted {
                Topic::Custom { node: None, .. } => "a broadcast",
                _ => "a message",
            };
            let what = format!("{what} from the method of robot {from}");
            let by_step = if is_holding { u32::MAX } else { self.step };
            let counts = |topic, attempt: &Attempt| topic == wanted && attempt.from == from;
            Need {
                is_due: true,
                ..self.with_attempts(what, by_step, counts)
            }
        };
        messages.into_iter().map(need).collect()
    }

    /// With bays, a robot outside the shape has until it is called in.
    fn is_parked(&self, step: u32) -> bool {
        let (swarm, node) = (
            &self.log.scenario.setup.swarm,
            self.log.position(self.robot).nearest_node(),
        );
        let node = self
            .log
            .decisions
            .get(&(self.robot, step))
            .map_or(node, |it| it.place.nearest_node());
        match swarm.station().bays() {
            Some(bays) => bays.locate(node).is_some(),
            None => swarm.rail().spare_node() == Some(node),
        }
    }

    /// A message that is for whoever stands on one node. None if nobody sent one.
    fn addressed(&self, what: String, by_step: u32, wanted: Topic) -> Option<Need> {
        let need = self.with_attempts(what, by_step, |topic, _| topic == wanted);
        (!need.attempts.is_empty()).then_some(need)
    }

    /// A message that floods the swarm, of which only the frames sent nearby were attempts.
    fn need(&self, what: String, by_step: u32, is_wanted: impl Fn(Topic) -> bool) -> Need {
        self.with_attempts(what, by_step, |topic, attempt| {
            is_wanted(topic) && attempt.fate.is_some()
        })
    }

    fn with_attempts(
        &self,
        what: String,
        by_step: u32,
        counts: impl Fn(Topic, &Attempt) -> bool,
    ) -> Need {
        let attempts = self.log.sent.iter().filter_map(|sent| {
            let attempt = Attempt {
                is_whole: sent.is_whole,
                ..Attempt::to(self.robot, &sent.frame)
            };
            counts(sent.topic, &attempt).then_some(attempt)
        });
        Need {
            what,
            deadline: self
                .log
                .decisions
                .get(&(self.robot, by_step))
                .map(|it| it.at),
            attempts: attempts.collect(),
            is_due: by_step <= self.step,
            was_taken: None,
        }
    }
}
