//! What a release promised: its results, its folders and its interface.
//!
//! The data is in a folder named after the release's commit, and `README.md` describes it. A
//! failure here means that a user of that release would notice the change.

#[path = "../common/mod.rs"]
mod common;

mod command_line;
mod deployment;
mod digests;
mod exit_statuses;
mod http;
mod json;
mod outputs;
mod pinned;
mod programs;
mod run_folders;
mod scenario_keys;
mod server;
mod sweep_folders;
