//! The folder of a run of a user's program. Its readers follow the files as they grow.

pub(crate) mod events;
pub(crate) mod poses;
pub(crate) mod recording;
mod row;
pub(crate) mod summary;
mod thinned;
pub(crate) mod traffic;
pub(crate) mod writer;

pub(crate) const SETUP: &str = "setup.json";
pub(crate) const POSES: &str = "poses.csv";
pub(crate) const TRAFFIC: &str = "traffic.csv";
/// Holds a folder for each robot, named by its number.
pub(crate) const ROBOTS: &str = "robots";
pub(crate) const OUTPUT: &str = "output.txt";

pub(crate) const TRAFFIC_HEADER: &str = "time_s,sent,delivered,lost,contacts";
