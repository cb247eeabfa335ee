//! The story of a failure: which messages the robots involved needed, and what became of each attempt.

mod log;
mod needs;

use std::fmt::{self, Write};

use sculpt_model::paper::Role;
use sculpt_model::robot::RobotId;
use sculpt_referee::paper::{InvolvedRobot, Violation, ViolationKind};
use sculpt_scenario::paper::Scenario;

use self::log::Log;
use self::needs::Need;
use super::director;
use super::kind::Summary;
use crate::attempts::{self, write_attempts};
use crate::interrupt::Interrupt;
use crate::session::Session;

/// Further robots that went without a message are counted, and not described.
const MOST_BYSTANDERS: usize = 2;

/// Repeats a run while listening to its radio. The story is empty unless the run failed.
pub fn explain(scenario: &Scenario, interrupt: &Interrupt) -> (Summary, String) {
    let (mut log, mut interrupt) = (Log::new(scenario), interrupt.clone());
    let session = Session::simulated(&scenario.setup, vec![&mut log, &mut interrupt]);
    let summary = director::direct(scenario, session);
    let mut story = String::new();
    if let Some(violation) = &summary.violation {
        tell(&mut story, &log, violation, &summary).expect("a String takes any write");
    }
    (summary, story)
}

fn tell(out: &mut String, log: &Log, violation: &Violation, summary: &Summary) -> fmt::Result {
    let involved = Vec::from_iter(violation.robots.iter().map(|it| it.robot));
    let needs_of = |robot| (robot, needs::of(robot, violation.step, log));
    let mut robots = Vec::from_iter(involved.iter().copied().map(needs_of));
    // The robot that went wrong may be one that the others merely ran into, or waited for.
    let others = log
        .robots()
        .filter(|robot| !involved.contains(robot))
        .map(needs_of);
    let mut bystanders =
        Vec::from_iter(others.filter(|(_, needs)| needs.iter().any(Need::is_unmet)));
    let distance = |robot| log.position(robot).distance(violation.place);
    bystanders.sort_by(|(a, _), (b, _)| distance(*a).total_cmp(&distance(*b)));
    bystanders.sort_by_key(|(_, needs)| !needs.iter().any(Need::was_missed));
    let undescribed = bystanders.len().saturating_sub(MOST_BYSTANDERS);
    robots.extend(bystanders.into_iter().take(MOST_BYSTANDERS));

    writeln!(
        out,
        "Likely cause: {}",
        cause(&robots, log, violation, summary)
    )?;
    for (robot, needs) in &robots {
        match violation.robots.iter().find(|it| it.robot == *robot) {
            Some(belief) => writeln!(out, "\nRobot {robot} {}.", believed(belief))?,
            None => writeln!(
                out,
                "\nRobot {robot} is not named in the failure, but went without a message."
            )?,
        }
        let involved_robot = violation.robots.iter().filter(|it| it.robot == *robot);
        for call in involved_robot.flat_map(|it| &it.method_calls) {
            writeln!(out, "  Its method, in {call}.")?;
        }
        for need in needs {
            writeln!(out, "  It needed {}. {}", need.what, need.outcome())?;
            write_attempts(out, &need.attempts, need.deadline)?;
        }
        if violation.kind == ViolationKind::Collision && log.is_at_bays(violation.place) {
            writeln!(
                out,
                "  It needed the positions of the other robots named, to yield to them."
            )?;
            write_attempts(
                out,
                &log.positions_sent(*robot, &involved, violation.at),
                None,
            )?;
        }
        let skew = log.clock_error(*robot).map(|it| {
            format!(
                " Its clock was {:+.1} ms from the swarm's.",
                it.as_millis_f64()
            )
        });
        writeln!(
            out,
            "  It needed beacons, to keep its clock in step.{}",
            skew.unwrap_or_default()
        )?;
        writeln!(
            out,
            "    {}",
            attempts::tally(&log.recent_routine_frames(*robot))
        )?;
    }
    if undescribed > 0 {
        writeln!(
            out,
            "\n{undescribed} more robots went without a message that they needed."
        )?;
    }
    if !log.disturbances.is_empty() {
        writeln!(out, "\nFaults and radio changes so far:")?;
    }
    log.disturbances
        .iter()
        .try_for_each(|line| writeln!(out, "  {line}"))
}

fn cause(
    robots: &[(RobotId, Vec<Need>)],
    log: &Log,
    violation: &Violation,
    summary: &Summary,
) -> String {
    if violation.kind == ViolationKind::MethodError {
        return "a mistake in the method, whose last calls are below.".to_owned();
    }
    let lack = lack(robots);
    let faults = if log.disturbances.is_empty() {
        ""
    } else {
        " See the faults and radio changes below."
    };
    if let (ViolationKind::FlatBattery, Some(battery)) =
        (violation.kind, log.scenario.setup.battery)
    {
        let delay = lack.map(|lack| format!(" The swarm may have been held up, since {lack}"));
        return format!(
            "a flat battery. A full one lasts {}, and the robot did not charge enough in time.{}{faults}",
            battery.endurance,
            delay.unwrap_or_default()
        );
    }
    let is_custom = log.scenario.setup.swarm.method.custom().is_some();
    match lack {
        Some(lack) if is_custom => {
            return format!("{lack} If the method can do without that, look at its choices below.");
        }
        Some(lack) => return lack,
        None => {}
    }
    let errors = robots
        .iter()
        .filter_map(|&(robot, _)| log.clock_error(robot));
    let skew = errors
        .clone()
        .max()
        .zip(errors.min())
        .map(|(most, least)| most - least);
    let lag_ms = summary.figures.clock.collision_lag_ms;
    let is_collision = violation.kind == ViolationKind::Collision;
    let error_m = log.scenario.setup.swarm.chassis.position_error_m;
    match skew {
        _ if is_collision && lag_ms <= 0.0 && error_m > 0.0 => format!(
            "robots stop up to {error_m} m from their nodes, so they can touch at a corner even if they leave together.{faults}"
        ),
        _ if is_collision && lag_ms <= 0.0 => {
            "the robots' speeds differ so much that a fast one can run into a slow one at a corner."
                .to_owned()
        }
        Some(skew) if (0.0..skew.as_millis_f64()).contains(&lag_ms) => format!(
            "the robots' clocks were {skew} apart, and a follower touches its leader at a corner from {lag_ms:.0} ms.{faults}"
        ),
        _ if is_collision && log.is_at_bays(violation.place) => format!(
            "the robots met in the station, where each must hear in good time where the other is going. \
             See what became of their positions.{faults}"
        ),
        _ if is_custom => format!(
            "the method's own choices, which are below. None of its latest messages to these robots was lost.{faults}"
        ),
        _ => format!(
            "not a lost message. Each one that these robots needed arrived in time.{faults}"
        ),
    }
}

/// The first message that a robot went without and, if nobody sent it that one, where it stopped.
fn lack(robots: &[(RobotId, Vec<Need>)]) -> Option<String> {
    let mut needs = robots
        .iter()
        .flat_map(|(robot, needs)| needs.iter().map(move |need| (robot, need)));
    let (robot, need) = needs.clone().find(|(_, need)| need.is_unmet())?;
    let earlier = needs.find(|(_, it)| it.what == need.what && it.was_missed());
    Some(match earlier.filter(|_| !need.was_missed()) {
        Some((earlier, there)) => format!(
            "robot {robot} lacked {}, which never reached it. The message stopped on its way to robot {earlier}. {}",
            need.what,
            there.outcome()
        ),
        None => format!("robot {robot} lacked {}. {}", need.what, need.outcome()),
    })
}

fn believed(
    &InvolvedRobot {
        step, change, role, ..
    }: &InvolvedRobot,
) -> String {
    let known: Option<((u32, u32), Role)> = step.zip(change).zip(role);
    match known {
        Some(((step, 0), role)) => format!(
            "believed that it was step {step}, knew of no change, and had the role `{role}`"
        ),
        Some(((step, change), role)) => format!(
            "believed that it was step {step}, knew of change {change}, and had the role `{role}`"
        ),
        None => "had not taken a step".to_owned(),
    }
}
