//! The page in the browser. It reads the run's folder, whether or not the run is over, and paces a
//! live run through a [`LiveRun`]. The run never waits for a browser.

mod access;
mod api;
mod error;
mod live_run;
mod page;
pub(crate) mod paper;
pub(crate) mod program;
mod report;
mod server;

pub(crate) use self::live_run::LiveRun;
pub(crate) use self::server::Server;
