//! The guarded protocol: what a robot adds to the paper's rules to survive faults.
//!
//! The `reflex` alone prevents collisions. The other modules get the swarm flowing again, and
//! change no move while there is no fault. `docs/guarded.md` has the argument.

mod backtrack;
mod clock_jump_filter;
mod driver;
mod edge;
mod rail;
mod recovery;
mod reflex;
mod right_of_way;
mod roadmap;

use sculpt_model::paper::SwarmSpec;

use self::driver::Driver;
use self::recovery::Recovery;
pub(crate) use clock_jump_filter::ClockJumpFilter;

#[derive(Clone, Debug)]
pub(crate) struct Guard {
    pub(crate) recovery: Recovery,
    pub(crate) driver: Driver,
}

impl Guard {
    pub(crate) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            recovery: Recovery::new(swarm),
            driver: Driver::new(swarm),
        }
    }
}
