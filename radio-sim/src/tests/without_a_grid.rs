//! The world serves robots that know no grid and no steps.

use sculpt_model::robot::{Answer, Frame, FrameLabel, RobotId};
use sculpt_model::spec::{AlarmKind, WorldSpec};
use sculpt_model::time::TrueTime;

use super::lab::{PERFECT_CLOCK, ms, steady_radio};
use crate::world::{ActionTimes, Floor, Oscillator, World};

/// Robots on a line, which sense their own places in metres and jump to any other.
struct Line {
    places_m: Vec<f64>,
    in_range: Vec<(RobotId, f64)>,
}

impl Floor for Line {
    type Senses = f64;
    type Action = Option<f64>;
    type Order = ();
    type Report = Vec<f64>;

    fn in_range(&mut self, robot: RobotId, range_m: f64, _: TrueTime) -> &[(RobotId, f64)] {
        let own = self.places_m[robot.index()];
        let reaches = self
            .places_m
            .iter()
            .map(|place| ((place - own) / range_m).powi(2));
        self.in_range = RobotId::all().zip(reaches).collect();
        self.in_range
            .retain(|&(other, reach)| other != robot && reach <= 1.0);
        &self.in_range
    }

    fn position(&self, robot: RobotId, _: TrueTime) -> [f64; 2] {
        [self.places_m[robot.index()], 0.0]
    }

    fn sense(&mut self, robot: RobotId, _: TrueTime, place: &mut f64) {
        *place = self.places_m[robot.index()];
    }

    fn act(&mut self, robot: RobotId, to: &Option<f64>, _: &mut Oscillator, _: ActionTimes) {
        let place = &mut self.places_m[robot.index()];
        *place = to.unwrap_or(*place);
    }

    fn obey(&mut self, (): (), _: TrueTime) -> Vec<RobotId> {
        Vec::new()
    }

    fn freeze(&mut self, _: RobotId, _: TrueTime) {}

    fn thaw(&mut self, _: RobotId, _: TrueTime) {}

    fn remove(&mut self, _: RobotId, _: TrueTime) {}

    fn advance(&mut self, _: TrueTime) {}

    fn report(&mut self, _: TrueTime, _: &mut [Oscillator]) -> Vec<f64> {
        self.places_m.clone()
    }
}

#[test]
fn robots_in_range_of_a_frame_with_any_label_act_on_it() {
    let spec = WorldSpec {
        seed: 1,
        robots: 3,
        radio: steady_radio(),
        walls: Vec::new(),
        clock: PERFECT_CLOCK,
        alarm: AlarmKind::Reading,
    };
    let (places_m, in_range) = (vec![0.0, 0.25, 0.5], Vec::new());
    let mut world = World::new(&spec, Line { places_m, in_range });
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
            action: wake.heard.first().map(|_| wake.senses + 1.0),
            later: Vec::new(),
        };
        world.answer(robot, &answer);
    }
    let report = world.report(until);
    assert_eq!(report.floor, [0.0, 1.25, 0.5]);
    assert_eq!(report.radio.sent(label).bytes, 8);
}
