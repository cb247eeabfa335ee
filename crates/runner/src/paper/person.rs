//! The person, who makes a gesture by pointing at a box or by turning a robot.

use sculpt_model::paper::FloorOrder;
use sculpt_referee::paper::Referee;
use sculpt_scenario::paper::{Gesture, GestureStyle};

/// What the person does. None if a robot is to be turned, and no robot's LED offers the change.
pub(super) fn order(
    gesture: Gesture,
    style: GestureStyle,
    referee: &Referee,
) -> Option<FloorOrder> {
    if style == GestureStyle::Point && gesture.turn.is_none() {
        return Some(FloorOrder::Point(gesture.edit));
    }
    let mut offering = referee.robots_offering(gesture.edit);
    let (robot, _) = offering.find(|&(_, node)| gesture.turn.is_none_or(|named| named == node))?;
    Some(FloorOrder::Turn(robot))
}
