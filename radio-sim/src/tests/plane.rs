//! The simplest floor, which has no grid and no bodies.

use sculpt_model::robot::RobotId;
use sculpt_model::spec::{AlarmKind, RadioSpec, WorldSpec};
use sculpt_model::time::TrueTime;
use sculpt_model::wall::Wall;

use super::lab::PERFECT_CLOCK;
use crate::world::{ActionTimes, Floor, Oscillator, World};

pub(super) type Place = [f64; 2];

/// Its robots sense their own places, in metres, and jump to any other.
pub(super) struct Plane {
    places_m: Vec<Place>,
    in_range: Vec<(RobotId, f64)>,
}

impl Plane {
    pub(super) fn world(radio: RadioSpec, walls: Vec<Wall>, places_m: Vec<Place>) -> World<Self> {
        let spec = WorldSpec {
            seed: 1,
            robots: places_m.len() as u16,
            radio,
            walls,
            clock: PERFECT_CLOCK,
            alarm: AlarmKind::Reading,
        };
        let in_range = Vec::new();
        World::new(&spec, Self { places_m, in_range })
    }
}

impl Floor for Plane {
    type Senses = Place;
    type Action = Option<Place>;
    type Order = ();
    type Report = Vec<Place>;

    fn in_range(&mut self, robot: RobotId, range_m: f64, _: TrueTime) -> &[(RobotId, f64)] {
        let [x, y] = self.places_m[robot.index()];
        let reaches = self
            .places_m
            .iter()
            .map(|it| ((it[0] - x).hypot(it[1] - y) / range_m).powi(2));
        self.in_range = RobotId::all().zip(reaches).collect();
        self.in_range
            .retain(|&(other, reach)| other != robot && reach <= 1.0);
        &self.in_range
    }

    fn position(&self, robot: RobotId, _: TrueTime) -> [f64; 2] {
        self.places_m[robot.index()]
    }

    fn sense(&mut self, robot: RobotId, _: TrueTime, place: &mut Place) {
        *place = self.places_m[robot.index()];
    }

    fn act(&mut self, robot: RobotId, to: &Option<Place>, _: &mut Oscillator, _: ActionTimes) {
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

    fn report(&mut self, _: TrueTime, _: &mut [Oscillator]) -> Vec<Place> {
        self.places_m.clone()
    }
}
