//! How a robot keeps in touch with its neighbours.

pub(crate) mod clock_sync;
mod neighbours;
pub(crate) mod notice_flood;
pub(crate) mod radio_gauge;
pub(crate) mod retransmitter;
pub(crate) mod transceiver;
