//! Hosts a user's robot program, or a custom method, in a child process. This crate is internal to sculpt.
//!
//! A [`Host`] turns each wake into lines for its child, and the child's lines into an answer. The
//! `session` holds the protocol's rules and does no I/O. Python programs speak the protocol through
//! the [`Shim`]. A [`MethodHost`] puts the controller's calls to a method in the same way. A
//! [`ForkServer`] starts a swarm's Pythons quickly.

mod addresses;
mod child;
mod error_text;
mod folder;
mod fork_server;
mod forked;
mod group;
mod host;
mod inputs;
mod lines;
mod method;
mod outbox;
mod output;
mod process;
mod scratch;
mod session;
mod shim;
mod stall;

pub use addresses::spawn_at_fixed_addresses;
pub use folder::{unpack, unpack_method};
pub use fork_server::ForkServer;
pub use group::ProcessGroup;
pub use host::Host;
pub use inputs::PlacedInputs;
pub use method::{MethodHost, MethodLauncher, StartingMethod};
pub use scratch::Scratch;
pub use shim::Shim;
