//! The world serves robots that know no grid and no steps.

use sculpt_model::robot::{Answer, Frame, FrameLabel, RobotId};
use sculpt_model::time::TrueTime;

use super::lab::{ms, steady_radio};
use super::plane::Plane;

#[test]
fn robots_in_range_of_a_frame_with_any_label_act_on_it() {
    let places_m = vec![[0.0, 0.0], [0.25, 0.0], [0.5, 0.0]];
    let mut world = Plane::world(steady_radio(), Vec::new(), places_m);
    let (label, until) = (FrameLabel(200), TrueTime::ZERO + ms(100));
    while let Some((robot, wake)) = world.wake_next(until) {
        let frame = Frame {
            label,
            is_urgent: true,
            bytes: b"back off"[..].into(),
        };
        let answer = Answer {
            frames: Vec::from_iter((robot == RobotId(0)).then_some(frame)),
            wake_at: wake.now + ms(1_000),
            action: wake.heard.first().map(|_| [wake.senses[0] + 1.0, 0.0]),
            later: Vec::new(),
        };
        world.answer(robot, &answer);
    }
    let report = world.report(until);
    assert_eq!(report.floor, [[0.0, 0.0], [1.25, 0.0], [0.5, 0.0]]);
    assert_eq!(report.radio.sent(label).bytes, 8);
}
