//! The models, tested through [`World`](crate::World) with scripted robots.

mod accounting;
mod airtime;
mod batteries;
mod bodies;
mod clocks;
mod delay;
mod faults;
mod lab;
mod loss;
mod plane;
mod range;
mod real_radios;
mod shared_channel;
mod statistics;
mod waking;
mod wall_clock;
mod without_a_grid;
