//! How well the clocks agree, measured by when robots really depart.

use rustc_hash::FxHashMap;
use sculpt_grid::{Bays, Node, Side};
use sculpt_model::paper::{Move, Report, SwarmSpec};
use sculpt_model::time::{Span, TrueTime};
use serde::Serialize;

use crate::distribution::Distribution;
use crate::paper::steps::Step;
use crate::rounding::{millis, seconds};

/// Clocks are in sync once all adjacent robots agree within this fraction of the collision lag.
const SYNC_DIVISOR: u32 = 10;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ClockFigures {
    /// Neighbour skew is the time between a robot's departure and that of the robot whose place it
    /// takes.
    pub neighbour_skew_p50_ms: Option<f64>,
    pub neighbour_skew_p99_ms: Option<f64>,
    pub neighbour_skew_max_ms: Option<f64>,
    /// Swarm skew is the time from a step's first departure to its last.
    pub swarm_skew_p50_ms: Option<f64>,
    pub swarm_skew_p99_ms: Option<f64>,
    pub swarm_skew_max_ms: Option<f64>,
    pub first_sync_s: Option<f64>,
    /// The lag between leader and follower at which they touch on a corner.
    pub collision_lag_ms: f64,
    /// The collision lag, less the worst neighbour skew.
    pub margin_ms: Option<f64>,
}

#[derive(Debug)]
pub(super) struct ClockMetrics {
    collision_lag: Span,
    /// Neighbours whose clocks are this close count as synchronised.
    in_sync: Span,
    circulating: usize,
    bays: Option<Bays>,
    neighbour: Distribution,
    swarm: Distribution,
    pub first_sync: Option<TrueTime>,
}

impl ClockMetrics {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            collision_lag: swarm.chassis.collision_lag(),
            in_sync: swarm.chassis.ideal().collision_lag() / SYNC_DIVISOR,
            circulating: swarm.station().circulating() as usize,
            bays: swarm.station().bays(),
            neighbour: Distribution::default(),
            swarm: Distribution::default(),
            first_sync: None,
        }
    }

    pub(super) fn observe(&mut self, report: &Report) {
        if self.first_sync.is_none() && self.is_in_sync(report) {
            self.first_sync = Some(report.now);
        }
    }

    /// Returns the step's neighbour skews, sorted.
    pub(super) fn close_step(&mut self, step: &Step) -> Vec<Span> {
        let leaving = |drive: &Move| (drive.from.nearest_node(), drive.depart);
        let timely = || {
            step.moves
                .iter()
                .filter(|it| !it.was_delayed && it.step == step.number && it.from.node().is_some())
                .filter(|it| !it.is_within(self.bays))
        };
        let departures: FxHashMap<Node, TrueTime> = timely().map(leaving).collect();
        let skew = |drive: &Move| Some((*departures.get(&drive.to.node()?)? - drive.depart).abs());
        let mut skews: Vec<Span> = timely().filter_map(skew).collect();
        skews.sort_unstable();
        for &skew in &skews {
            self.neighbour.record(skew);
        }
        if let Some(spread) = step.spread {
            self.swarm.record(spread);
        }
        skews
    }

    pub(super) fn margin_ms(&self, worst_skew: Span) -> f64 {
        millis(self.collision_lag - worst_skew)
    }

    pub(super) fn figures(&self) -> ClockFigures {
        ClockFigures {
            neighbour_skew_p50_ms: self.neighbour.quantile_ms(0.5),
            neighbour_skew_p99_ms: self.neighbour.quantile_ms(0.99),
            neighbour_skew_max_ms: self.neighbour.max().map(millis),
            swarm_skew_p50_ms: self.swarm.quantile_ms(0.5),
            swarm_skew_p99_ms: self.swarm.quantile_ms(0.99),
            swarm_skew_max_ms: self.swarm.max().map(millis),
            first_sync_s: self.first_sync.map(|at| seconds(at.since_zero())),
            collision_lag_ms: millis(self.collision_lag),
            margin_ms: self.neighbour.max().map(|worst| self.margin_ms(worst)),
        }
    }

    fn is_in_sync(&self, report: &Report) -> bool {
        let robots = report.floor.robots.iter().take(self.circulating).flatten();
        let mut clocks = robots.map(|status| (status.position.nearest_node(), status.clock_error));
        let by_node: FxHashMap<Node, Span> = clocks.clone().collect();
        clocks.all(|(node, mine)| {
            let adjacent = Side::ALL
                .iter()
                .filter_map(|&side| by_node.get(&node.toward(side, 1)));
            adjacent.map(|&theirs| (mine - theirs).abs()).max() <= Some(self.in_sync)
        })
    }
}
