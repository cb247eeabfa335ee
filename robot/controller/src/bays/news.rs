//! With bays, a parked robot can miss several changes. So news travels as the entries of a log, and
//! the robot's notice stands for the latest of them.

use sculpt_grid::Edit;
use sculpt_model::paper::{Answer, Note};
use sculpt_model::robot::RobotId;
use sculpt_model::time::LocalTime;

use super::bookings::Bookings;
use super::timetable::Timetable;
use crate::message::{LogEntry, LogUpdate, Message, NoticeVersion};
use crate::network::Network;
use crate::robot::Robot;

/// Logs and announces the change that a gesture asks for, if it is legal.
pub(super) fn propose(
    timetable: &mut Timetable,
    bookings: &Bookings,
    robot: &mut Robot,
    edit: Edit,
    now: LocalTime,
    notes: &mut Vec<Note>,
) {
    let before = timetable.latest_shape();
    let Ok(after) = before.edited(edit) else {
        return;
    };
    let change = timetable.changes() + 1;
    let announced = robot.first_step_after_notice(&edit.into(), now);
    let method = robot.navigator.method();
    let mut entry = LogEntry {
        change,
        edit,
        announced,
        has_courier: false,
        start: announced,
        hold: method.planned_hold(&after, &robot.network.timing),
    };
    if !entry.entry_pause().is_empty() {
        let mut bookings = bookings.clone();
        bookings.advance_to(announced - 1, timetable);
        // Once every robot now outside has entered, all those outside have left with the news.
        let outside = u32::from(robot.swarm.robots).saturating_sub(before.node_count());
        let by_courier = bookings.courier_steps();
        entry.has_courier = by_courier < outside;
        entry.start += by_courier.min(outside);
    }
    if timetable.accept(entry, timetable.version_at(change - 1)) {
        let start = entry.start;
        notes.push(Note::Sensed { change, start });
        robot.announce(entry.notice(), entry.version(), now);
    }
}

pub(super) fn hear(
    timetable: &mut Timetable,
    robot: &mut Robot,
    LogUpdate { entry, follows, .. }: LogUpdate,
    now: LocalTime,
    notes: &mut Vec<Note>,
) {
    let (change, known) = (entry.change, timetable.changes());
    if timetable.accept(entry, follows) {
        notes.extend((change > known).then_some(Note::Heard { change }));
        robot.announce(entry.notice(), entry.version(), now);
    }
}

/// Records the version of a neighbour's log.
pub(super) fn observe(
    network: &mut Network,
    from: RobotId,
    version: NoticeVersion,
    heard: LocalTime,
) {
    network.flood.observe(from, version, heard);
    if version < network.flood.version() {
        network.flood.persist(&network.timing);
    }
}

/// Sends each neighbour that lags the entry that it needs next.
pub(super) fn send_if_due(
    timetable: &Timetable,
    network: &mut Network,
    now: LocalTime,
    answer: &mut Answer,
) {
    let is_announcing = network.flood.is_announcing();
    if network.poll_notice(now).is_none() {
        return;
    }
    let lagging = network.flood.lagging_versions().into_iter();
    let needed = lagging.filter_map(|version| timetable.next_after(version));
    let mut entries = Vec::from_iter(needed.chain(timetable.latest().filter(|_| is_announcing)));
    entries.dedup();
    for entry in entries {
        let update = LogUpdate {
            from: network.id,
            version: network.flood.version(),
            entry,
            follows: timetable.version_at(entry.change - 1),
        };
        network.send(&Message::Log(update), answer);
    }
}
