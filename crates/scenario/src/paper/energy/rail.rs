//! The rail's rota. Every lap is the same, and a robot charges only between its drives.

use sculpt_grid::Rail;
use sculpt_model::paper::SwarmSpec;

use super::rota::{Lap, Rota, first_departure};

/// For a shape that holds `in_shape` robots, and a rail with so many `chargers`.
pub(super) fn lap(swarm: &SwarmSpec, in_shape: u32, chargers: u32) -> Lap {
    let drive = swarm.chassis.slowest().drive_time();
    Lap {
        away: swarm.step * (in_shape + Rail::APPROACH_NODES) + drive,
        charging: (swarm.step - drive) * chargers,
        shuffling: drive * chargers.saturating_sub(1),
    }
}

pub(super) fn rota(swarm: &SwarmSpec, lap: Lap) -> Rota {
    // The robot just past the last charger has one step less to go, but waits out the warm-up there.
    let away = first_departure(swarm) + lap.away - swarm.step;
    Rota {
        laps: vec![lap],
        stride: 1,
        first_laps: vec![(0, Lap { away, ..lap })],
    }
}
