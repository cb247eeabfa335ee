//! Users' programs, run as a user would run them. They need `python3` on the PATH.

mod api;
mod bodies;
#[path = "../common/mod.rs"]
mod common;
mod comparisons;
mod failures;
mod faults;
mod folders;
#[cfg(target_os = "linux")]
mod forks;
mod lab;
mod libraries;
mod params;
mod python2;
mod repeats;
mod requirements;
mod sweeps;
mod warnings;
