//! Scenarios that run a user's program.
//!
//! Each value comes from the scenario if it is there, else from the Coachbot `settings` beside the
//! program, and else from the `profile`.

mod bundle;
mod discovery;
mod keys;
mod mentions;
mod pose_columns;
mod poses;
mod profile;
mod resolve;
mod scenario;
mod settings;
mod testbed;
mod write;

#[cfg(test)]
mod tests;

pub use self::bundle::Bundle;
pub(crate) use self::discovery::find_in;
pub use self::discovery::is_python;
pub(crate) use self::keys::Draft;
pub use self::poses::{parse_poses, write_poses};
pub(crate) use self::resolve::scenario as resolve;
pub use self::scenario::{Fault, Poses, Program, RadioChange, Scenario};
pub use self::testbed::testbed_problems;
