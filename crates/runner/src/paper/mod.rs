//! One run of the paper's swarm.

mod custom_method;
mod director;
mod explain;
mod kind;
mod live_input;
mod moves;
mod person;
mod schedule;
pub mod sim;
mod timeouts;
mod wall_clock;
mod warnings;

pub use self::custom_method::check_method;
pub use self::director::{direct, direct_live, simulate};
pub use self::explain::explain;
pub use self::kind::{ClosedStep, News, Summary, Swarm};
pub use self::live_input::{Finish, LiveInput};
pub use self::wall_clock::confirm;
