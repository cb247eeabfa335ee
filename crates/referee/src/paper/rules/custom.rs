//! The ways in which only a custom method can fail, in words.

use sculpt_grid::{Point, Shape};
use sculpt_model::paper::MethodCall;
use sculpt_model::robot::RobotId;

use super::outcome::Outcome;
use super::positions::{Displacement, Positions};
use super::verdict::Finding;
use crate::paper::request::Request;
use crate::paper::violation::{Violation, ViolationKind};

const MOST_ROBOTS_NAMED: usize = 3;

/// None unless the method broke down in this call. `swarm_step` is the median robot's.
pub(super) fn failure(
    call: &MethodCall,
    swarm_step: u32,
    positions: &Positions,
) -> Option<Violation> {
    let (failure, robot) = (call.record.failure.as_ref()?, call.robot);
    let cause = failure.lines().last().unwrap_or("it gave no reason");
    let finding = Finding {
        kind: ViolationKind::MethodError,
        place: positions.latest(robot).unwrap_or_default(),
        message: format!("the method of robot {robot} failed: {cause}"),
        robots: vec![robot],
    };
    // Half of the robots begin a step just before the median one does.
    let step = call.record.step.clamp(swarm_step, swarm_step + 1);
    Some(Violation {
        traceback: failure.contains('\n').then(|| failure.clone()),
        ..finding.into_violation(positions, step, call.at)
    })
}

/// A robot that left the shape elsewhere than at the exit, and what it did.
pub(super) fn escape(shape: &Shape, displacements: &[Displacement]) -> Option<(RobotId, String)> {
    let &Displacement {
        robot, from, to, ..
    } = displacements.iter().find(|it| {
        let [from, to] = [it.from, it.to].map(Point::nearest_node);
        from != shape.gate().exit() && shape.contains(from.cell()) && !shape.contains(to.cell())
    })?;
    let what =
        format!("robot {robot} took a heading that leads out of the shape, from {from} to {to}");
    Some((robot, what))
}

/// For a run that ends while the method is still at work.
pub(super) fn unresolved(
    request: &Request,
    shape: &Shape,
    outcome: &Outcome,
    positions: &Positions,
) -> Finding {
    let where_it_stopped = || where_the_method_stopped(shape, positions);
    let (problem, mut robots) = match outcome.strays.as_slice() {
        _ if outcome.is_holding() => ("the swarm was still holding", where_it_stopped()),
        [] => (
            "not every robot had been handed back with a memory of the preferred path",
            where_it_stopped(),
        ),
        strays => ("the flow was not on the preferred path", strays.to_vec()),
    };
    robots.truncate(MOST_ROBOTS_NAMED);
    Finding {
        kind: ViolationKind::UnresolvedChange,
        place: request.cell.centre(),
        message: format!("the change `{request}` was not resolved: when the run ended, {problem}"),
        robots,
    }
}

/// The robot that was called last, and then those that have not been handed back, nearest first.
fn where_the_method_stopped(shape: &Shape, positions: &Positions) -> Vec<RobotId> {
    let Some(last) = positions.method_calls.latest().max_by_key(|call| call.at) else {
        return Vec::new();
    };
    let place = |robot| positions.latest(robot).unwrap_or_default();
    let waiting = positions.method_calls.latest().filter(|call| {
        let is_in_shape = shape.contains(place(call.robot).nearest_node().cell());
        is_in_shape && !call.record.hands_back && call.robot != last.robot
    });
    let mut waiting = Vec::from_iter(waiting.map(|call| call.robot));
    let distance = |&robot: &RobotId| place(robot).distance(place(last.robot));
    waiting.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    [vec![last.robot], waiting].concat()
}
