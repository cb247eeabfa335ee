//! The paper's protocol with a rail for its station. The whole swarm is in radio contact, so news
//! travels as a notice, of which a robot keeps only the latest.

use sculpt_grid::Difference;
use sculpt_model::paper::{Answer, Note, Wake};
use sculpt_model::robot::RobotId;
use sculpt_model::time::LocalTime;

use crate::message::{Message, Notice};
use crate::network::Network;
use crate::robot::Robot;
use crate::step::Decision;

pub(crate) fn decide(robot: &mut Robot, step: u32, wake: &Wake, notes: &mut Vec<Note>) -> Decision {
    let (rail, node) = (robot.swarm.rail(), robot.navigator.at().node);
    let next_on_rail = |flow, in_shape| rail.next(node, flow, in_shape);
    robot.navigate(step, wake, next_on_rail, notes)
}

/// Announces the change that a gesture asks for, if it is legal.
pub(crate) fn propose(
    robot: &mut Robot,
    difference: Difference,
    now: LocalTime,
    notes: &mut Vec<Note>,
) {
    if robot.navigator.shape().changed_by(&difference).is_none() {
        return;
    }
    let change = robot.navigator.at().change.saturating_add(1);
    let start = robot.first_step_after_notice(&difference, now);
    notes.push(Note::Sensed { change, start });
    let notice = Notice {
        change,
        difference,
        start,
        resume: None,
    };
    announce(robot, notice, now);
}

/// Ends a hold, by adding to its notice the step in which to move again.
pub(crate) fn call_resume(robot: &mut Robot, now: LocalTime, notes: &mut Vec<Note>) {
    let Some(mut notice) = robot.network.flood.notice().cloned() else {
        return;
    };
    let wait = robot.network.timing.resume(robot.navigator.shape());
    let (change, resume) = (notice.change, robot.network.first_step_after(now, wait));
    notes.push(Note::CalledResume { change, resume });
    notice.resume = Some(resume);
    announce(robot, notice, now);
}

pub(crate) fn announce(robot: &mut Robot, notice: Notice, now: LocalTime) {
    let version = notice.version();
    robot.announce(notice, version, now);
}

pub(crate) fn hear_notice(
    robot: &mut Robot,
    from: RobotId,
    notice: Notice,
    arrived: LocalTime,
    now: LocalTime,
    notes: &mut Vec<Note>,
) {
    let (change, held) = (notice.change, robot.network.flood.notice());
    if held.is_none_or(|held| held.change < change) {
        notes.push(Note::Heard { change });
    }
    robot.network.flood.observe(from, notice.version(), arrived);
    announce(robot, notice, now);
}

pub(crate) fn send_notice_if_due(network: &mut Network, now: LocalTime, answer: &mut Answer) {
    if let Some(notice) = network.poll_notice(now) {
        network.send(&Message::Notice(network.id, notice), answer);
    }
}
