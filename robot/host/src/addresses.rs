//! Starts a process with its memory at the same addresses every time.
//!
//! Many languages order a set of objects by their addresses, so a program may repeat only in this
//! way.

use std::io;
use std::process::{Child, Command};

/// Where the system forbids it, as Docker does by default, the addresses stay random.
#[cfg(target_os = "linux")]
pub fn spawn_at_fixed_addresses(command: &mut Command) -> io::Result<Child> {
    use nix::sys::personality::{self, Persona};

    // The setting is this thread's own, and a child inherits it.
    let before =
        personality::get().and_then(|it| personality::set(it | Persona::ADDR_NO_RANDOMIZE));
    let child = command.spawn();
    _ = before.and_then(personality::set);
    child
}

#[cfg(not(target_os = "linux"))]
pub fn spawn_at_fixed_addresses(command: &mut Command) -> io::Result<Child> {
    command.spawn()
}
