//! The methods that turn the interim path into the preferred path. Each is one file behind
//! [`SecondaryChange`].

mod communication;
mod custom;
mod interface;
mod movement;
mod replan;

use sculpt_model::paper::custom::MethodProcess;
use sculpt_model::paper::{Method, RobotConfig};

use self::communication::Communication;
use self::custom::Custom;
pub(crate) use self::interface::{Handover, SecondaryChange};
use self::movement::Movement;
use self::replan::Replan;

pub(crate) fn of(
    config: &RobotConfig,
    process: Option<Box<dyn MethodProcess>>,
) -> Box<dyn SecondaryChange> {
    match config.swarm.method {
        Method::Communication => Box::<Communication>::default(),
        Method::Movement => Box::<Movement>::default(),
        Method::Replan => Box::new(Replan),
        Method::Custom(_) => {
            let process = process.expect("a custom method comes with its process");
            Box::new(Custom::new(config.id, process))
        }
    }
}
