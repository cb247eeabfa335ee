//! The physical facts of a swarm. The floor is given these, and knows no protocol and no station.

use sculpt_grid::{Node, Side, Station};

use super::{BatterySpec, Chassis, Protocol, Setup};
use crate::robot::RobotId;
use crate::spec::speed_factor;

#[derive(Clone, Debug)]
pub struct FloorSpec {
    pub seed: u64,
    /// The nominal one.
    pub chassis: Chassis,
    /// In order of id.
    pub bodies: Vec<BodySpec>,
    /// Without one, batteries never run down.
    pub battery: Option<BatterySpec>,
    pub chargers: Chargers,
    pub has_proximity_sensors: bool,
    /// Whether wheels turn only while they have a motion grant.
    pub needs_grants: bool,
    /// Whether a turn takes as long as its angle needs, and not always as long as a quarter turn.
    pub times_each_turn: bool,
}

/// One robot's body, as it is put down.
#[derive(Clone, Copy, Debug)]
pub struct BodySpec {
    pub node: Node,
    pub facing: Side,
    /// With the robot's own speed.
    pub chassis: Chassis,
}

/// The nodes on which a standing robot is charged.
#[derive(Clone, Copy, Debug)]
pub struct Chargers(Station);

impl Chargers {
    pub fn contains(self, node: Node) -> bool {
        self.0.charges(node)
    }
}

impl Setup {
    pub fn floor(&self) -> FloorSpec {
        let (chassis, station) = (self.swarm.chassis, self.swarm.station());
        let is_guarded = self.swarm.protocol == Protocol::Guarded;
        let body = |(robot, node)| BodySpec {
            node,
            facing: station.start_facing(node),
            chassis: chassis.with_speed_factor(speed_factor(
                self.seed,
                robot,
                chassis.speed_spread,
            )),
        };
        let placements = RobotId::all().zip(self.swarm.placements());
        FloorSpec {
            seed: self.seed,
            chassis,
            bodies: placements.map(body).collect(),
            battery: self.battery,
            chargers: Chargers(station),
            has_proximity_sensors: is_guarded,
            needs_grants: is_guarded,
            times_each_turn: station.bays().is_some(),
        }
    }
}
