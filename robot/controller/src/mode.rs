//! Everything in which the three kinds of swarm differ.

use sculpt_grid::{Difference, Station};
use sculpt_model::paper::{Answer, Note, Protocol, RobotConfig, Wake};
use sculpt_model::robot::Heard;
use sculpt_model::time::LocalTime;

use crate::bays::BayPlanner;
use crate::guarded::Guard;
use crate::message::{Beacon, Message};
use crate::network::Network;
use crate::rail;
use crate::robot::Robot;
use crate::step::Decision;

#[derive(Debug)]
pub(crate) enum Mode {
    /// The paper's protocol, with a rail.
    Rail,
    /// The paper's protocol, with its parking bays.
    Bays(Box<BayPlanner>),
    /// The guarded protocol, which has a rail and shares its notices.
    Guarded(Box<Guard>),
}

impl Mode {
    pub(crate) fn new(RobotConfig { swarm, node, .. }: &RobotConfig) -> Self {
        match (swarm.station(), swarm.protocol) {
            (Station::Rail(_), Protocol::Paper) => Self::Rail,
            (Station::Rail(_), Protocol::Guarded) => Self::Guarded(Guard::new(swarm).into()),
            (Station::Bays(bays), _) => Self::Bays(BayPlanner::new(swarm, bays, *node).into()),
        }
    }

    /// A fast path for [`Self::hear_beacon`]. Returns the frames that are still to be heard.
    pub(crate) fn hear_leading_beacons<'a>(
        &self,
        network: &mut Network,
        heard: &'a [Heard],
    ) -> &'a [Heard] {
        match self {
            Self::Rail | Self::Guarded(_) => network.hear_leading_beacons(heard),
            Self::Bays(_) => heard,
        }
    }

    pub(crate) fn hear_beacon(
        &mut self,
        robot: &mut Robot,
        beacon: Beacon,
        synced_in: Option<u32>,
        arrived: LocalTime,
    ) {
        match self {
            Self::Rail | Self::Guarded(_) => robot.network.hear_beacon(beacon, arrived),
            Self::Bays(bays) => bays.hear_beacon(robot, beacon, synced_in, arrived),
        }
    }

    /// What the robot's own beacons say of its clock: see [`Message::StationBeacon`].
    pub(crate) fn synced_in(&self, robot: &Robot) -> Option<u32> {
        match self {
            Self::Rail | Self::Guarded(_) => None,
            Self::Bays(bays) => bays.synced_in(robot),
        }
    }

    /// Each mode ignores the news of the others.
    pub(crate) fn hear_news(
        &mut self,
        robot: &mut Robot,
        news: Message,
        arrived: LocalTime,
        now: LocalTime,
        answer: &mut Answer,
    ) {
        let notes = &mut answer.action.notes;
        match (self, news) {
            (Self::Rail | Self::Guarded(_), Message::Notice(from, notice)) => {
                rail::hear_notice(robot, from, notice, arrived, now, notes);
            }
            (Self::Guarded(guard), Message::Retreat) => guard.hear_retreat(robot, now, answer),
            (Self::Bays(bays), Message::Log(update)) => {
                bays.hear_log(robot, update, arrived, now, notes);
            }
            (Self::Bays(bays), Message::PositionReport(report)) => bays.hear_report(report),
            _ => {}
        }
    }

    pub(crate) fn send_news_if_due(
        &self,
        network: &mut Network,
        now: LocalTime,
        answer: &mut Answer,
    ) {
        match self {
            Self::Rail | Self::Guarded(_) => rail::send_notice_if_due(network, now, answer),
            Self::Bays(bays) => bays.send_log_if_due(network, now, answer),
        }
    }

    /// Proposes the change that a gesture asks for.
    #[cold]
    pub(crate) fn propose(
        &mut self,
        robot: &mut Robot,
        difference: Difference,
        now: LocalTime,
        notes: &mut Vec<Note>,
    ) {
        match (self, difference) {
            (Self::Guarded(_), it) if Guard::ignores_gesture(robot, &it) => {}
            (Self::Rail | Self::Guarded(_), it) => rail::propose(robot, it, now, notes),
            (Self::Bays(bays), Difference::Edit(edit)) => bays.propose(robot, edit, now, notes),
            // The bays' timetable has pauses only for single boxes.
            (Self::Bays(_), Difference::Reshape(_)) => {}
        }
    }

    pub(crate) fn call_resume(&self, robot: &mut Robot, now: LocalTime, notes: &mut Vec<Note>) {
        match self {
            Self::Rail | Self::Guarded(_) => rail::call_resume(robot, now, notes),
            // The hold ends at a step that was fixed in advance.
            Self::Bays(_) => {}
        }
    }

    pub(crate) fn decide(
        &mut self,
        robot: &mut Robot,
        step: u32,
        depart: LocalTime,
        wake: &Wake,
        answer: &mut Answer,
    ) -> Decision {
        match self {
            Self::Rail => rail::decide(robot, step, wake, &mut answer.action.notes),
            Self::Bays(bays) => bays.decide(robot, step, wake, &mut answer.action.notes),
            Self::Guarded(guard) => guard.decide(robot, step, depart, wake, answer),
        }
    }

    pub(crate) fn update_leds(&self, robot: &mut Robot, step: u32) {
        if let Self::Bays(bays) = self
            && let Some(shape) = bays.shape_seen_from_outside(step)
        {
            return robot.led_panel.update_outside(shape);
        }
        let notice = robot.network.flood.notice();
        robot
            .led_panel
            .update(&robot.navigator, notice, step, &robot.swarm);
    }

    /// Adds the driving that is done between one step's decision and the next.
    #[inline]
    pub(crate) fn finish_wake(&mut self, robot: &mut Robot, wake: &Wake, answer: &mut Answer) {
        match self {
            Self::Rail => {}
            Self::Bays(bays) => bays.drive_in_station(&mut robot.network, wake, answer),
            Self::Guarded(guard) => guard.finish_wake(&robot.navigator, wake, answer),
        }
    }
}
