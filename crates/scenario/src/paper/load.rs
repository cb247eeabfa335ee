//! Limits the frames that are on their way at once, because each takes memory.

use std::f64::consts::PI;

use sculpt_model::paper::SwarmSpec;
use sculpt_model::spec::RadioSpec;

use crate::error::Problem;
use crate::limits;

pub(crate) fn check_load(swarm: &SwarmSpec, radio: &RadioSpec) -> Result<(), Problem> {
    let robots = f64::from(swarm.robots);
    // With a preset, every frame interferes with every robot.
    let reach_m = radio.preset.map_or(radio.range_m, |_| f64::INFINITY);
    let in_range = (PI * (reach_m / swarm.chassis.edge_m).powi(2)).min(robots);
    let in_the_air = robots * in_range * (1.0 + radio.long_delay().ratio(swarm.beacon_period()));
    if in_the_air > limits::FRAMES_IN_THE_AIR {
        let message = format!("about {in_the_air:.0} frames would be on their way at once");
        let remedy = match radio.preset {
            Some(_) => "each counts for every robot, so use fewer robots, or no preset",
            None => "lower the latency, jitter or range, or beacon less often",
        };
        let help = format!("the limit is {}: {remedy}", limits::FRAMES_IN_THE_AIR);
        let keys = [
            "radio.preset",
            "radio.latency",
            "radio.jitter",
            "radio.range_m",
            "swarm.beacon",
            "swarm.edge_m",
            "swarm.robots",
            "radio_change",
        ];
        return Err(Problem::new(message, help).at_keys(keys));
    }
    Ok(())
}
