//! The methods that turn the interim path into the preferred path.

pub(crate) mod communication;
pub(crate) mod movement;
