//! The person, who makes a gesture by pointing at a box, showing a whole shape or turning a robot.

use sculpt_model::paper::FloorOrder;
use sculpt_referee::paper::{Referee, Request};
use sculpt_scenario::paper::{Gesture, GestureStyle};

/// What the person does. None if a robot is to be turned, and no robot's LED offers the change.
pub(super) fn order(
    gesture: &Gesture,
    style: GestureStyle,
    referee: &Referee,
) -> Option<FloorOrder> {
    let difference = &gesture.difference;
    if style == GestureStyle::Point && gesture.turn.is_none() {
        let place = Request::new(difference, referee.shape().gate()).cell;
        return Some(FloorOrder::Show(place, difference.clone()));
    }
    let mut offering = referee.robots_offering(difference.edit()?);
    let (robot, _) = offering.find(|&(_, node)| gesture.turn.is_none_or(|named| named == node))?;
    Some(FloorOrder::Turn(robot))
}
