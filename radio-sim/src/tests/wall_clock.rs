//! The world on the wall clock, with the host's lateness scripted.

use sculpt_model::paper::{Answer, FrameKind, Wake};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};

use crate::grid_floor::GridFloor;
use crate::relay::tests::setup;
use crate::world::wall_clock::WallClockWorld;

fn at(millis: i64) -> TrueTime {
    TrueTime::ZERO + Span::from_millis(millis)
}

#[test]
fn the_hosts_delays_are_measured_and_added_to_the_latency() {
    let mut setup = setup();
    let swarm = std::sync::Arc::make_mut(&mut setup.swarm);
    (swarm.radio.jitter, swarm.clock.drift_ppm) = (Span::ZERO, 0.0);
    let mut world = WallClockWorld::new(GridFloor::world(&setup));
    let sleep = |wake: &Wake, millis| Answer {
        wake_at: wake.now + Span::from_millis(millis),
        ..Answer::default()
    };
    while let Some((robot, wake)) = world.interrupt(at(0)) {
        world.answer(robot, &sleep(&wake, 1000), at(0));
    }
    world.report(at(0));
    assert_eq!(
        world.interrupt(at(1002)),
        None,
        "alarms are the robots' job"
    );

    // Its timer rings 3 ms late, and its answer takes 4 ms more.
    let wake = world.wake(RobotId(0), at(1003)).unwrap();
    let mut answer = sleep(&wake, 1000);
    answer.frames.push(FrameKind::Notice.frame(vec![1].into()));
    world.answer(RobotId(0), &answer, at(1007));
    assert_eq!(world.interrupt(at(1026)), None);

    // The frame arrives at 1027, and its three hearers are woken 5 ms after that.
    while world.interrupt(at(1032)).is_some() {}
    let report = world.report(at(1032));
    assert_eq!(report.lateness.wakes, [Span::from_millis(7)]);
    assert_eq!(report.lateness.deliveries, [Span::from_millis(9); 3]);
    assert_eq!(report.radio.mean_latency(), Some(Span::from_millis(29)));
    assert_eq!(world.most_overdue(), Some((at(1000), RobotId(1))));
}
