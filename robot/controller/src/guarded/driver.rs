//! Drives a robot along one edge in short motion grants, checking the sensor before each.

use sculpt_model::paper::{Chassis, MotionGrant, SwarmSpec, Wake};
use sculpt_model::time::{LocalTime, Span};

use super::reflex;
use super::right_of_way::{DriveMode, Junction, RightOfWay};
use super::surroundings::{Surroundings, TOLERANCE};

/// A motion grant is renewed once this share of it is used, so that the wheels never stop.
const RENEWAL_SHARE: f64 = 0.6;
/// How often a robot that is held up checks its sensor, in the time of one drive.
const CHECKS_PER_DRIVE_TIME: u32 = 16;

/// One step's drive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Drive {
    pub(super) junction: Junction,
    pub(super) mode: DriveMode,
}

#[derive(Clone, Debug)]
pub(super) struct Driver {
    chassis: Chassis,
    right_of_way: RightOfWay,
    drive: Option<Drive>,
    next_check: LocalTime,
}

impl Driver {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            chassis: swarm.chassis,
            right_of_way: RightOfWay::new(swarm.chassis),
            drive: None,
            next_check: LocalTime::NEVER,
        }
    }

    pub(super) fn start(&mut self, drive: Option<Drive>, depart: LocalTime) {
        self.drive = drive;
        self.next_check = depart - self.chassis.motor_lag() * 2;
    }

    pub(super) fn next_check(&self) -> LocalTime {
        self.drive.map_or(LocalTime::NEVER, |_| self.next_check)
    }

    pub(super) fn poll_grant(&mut self, wake: &Wake) -> Option<MotionGrant> {
        let Drive { junction, mode } = self
            .drive
            .as_ref()
            .filter(|_| wake.now >= self.next_check)?;
        let edge = junction.edge;
        let Some(done) = edge
            .locate(wake.senses.position)
            .filter(|_| wake.senses.position != edge.to.into())
        else {
            self.drive = None;
            return None;
        };
        let time = reflex::safe_time(self.chassis, edge.direction(), &wake.senses.bodies);
        let around = Surroundings::new(&wake.senses, self.chassis);
        let edges = self.right_of_way.allowance(junction, *mode, done, around);
        debug_assert!(edges <= 1.0, "a motion grant covers at most one edge");

        let drive_time = self.chassis.fastest().drive_time();
        let shortest: Span = self.chassis.motor_lag() * Chassis::LONGEST_START;
        let lasts = time.min(drive_time.scaled(edges));
        self.next_check = wake.now
            + if lasts >= shortest {
                lasts.scaled(RENEWAL_SHARE)
            } else {
                drive_time / CHECKS_PER_DRIVE_TIME
            };
        (time >= shortest && edges > TOLERANCE / 2.0).then_some(MotionGrant {
            to: edge.to,
            time,
            edges,
        })
    }
}
