//! How robots share a real radio's channel, on which a whole swarm may hear each other.

use std::f64::consts::PI;

use crate::data_sheet::Access;
use crate::paper::SwarmSpec;
use crate::time::Span;

/// A typical beacon, for its airtime, and that of a robot which measures the radio.
pub const BEACON_BYTES: usize = 22;
const PROBING_BEACON_BYTES: usize = 48;
/// Beacons take no more than one part in this many of the channel's time.
const BEACON_SPACING: u32 = 10;

/// The robots that share one robot's channel, by the nominal figures.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crowd {
    pub(super) robots: u32,
    /// The part of a hop that it takes to reach the next node.
    hops_per_node: f64,
    /// The frame times that each robot is given when all have something to say.
    spacing: u32,
}

impl Crowd {
    /// None without a preset. Robots then plan for their nearest neighbours alone.
    pub(super) fn of(swarm: &SwarmSpec) -> Option<Self> {
        let sheet = swarm.radio.data_sheet()?;
        let range_nodes = swarm.radio.range_m / swarm.chassis.edge_m;
        Some(Self {
            robots: ((PI * range_nodes * range_nodes) as u32).min(swarm.robots.into()),
            // A robot at full range may not be heard, so a hop is taken to go half as far.
            hops_per_node: (2.0 / range_nodes).min(1.0),
            // Without carrier sense a frame is spoilt by any that begins before it or during it.
            spacing: if sheet.access == Access::Aloha { 8 } else { 4 },
        })
    }

    pub(super) fn hops(self, nodes: u32) -> u32 {
        (f64::from(nodes) * self.hops_per_node).ceil() as u32
    }

    /// The time over which all can send a message that takes `airtime`, with few collisions.
    pub(super) fn window(self, airtime: Span) -> Span {
        airtime * self.robots * self.spacing
    }

    pub(super) fn shortest_beacon_period(self, swarm: &SwarmSpec) -> Span {
        let bytes = match swarm.timing.adaptive {
            true => PROBING_BEACON_BYTES,
            false => BEACON_BYTES,
        };
        swarm.radio.airtime(bytes) * self.robots * BEACON_SPACING
    }
}
