//! What happens to robots between the exit and the entry, when the station has bays.

use sculpt_grid::{Bays, Point, Waypoint};
use sculpt_model::paper::{Move, Report, Setup};
use sculpt_model::time::{Span, TrueTime};
use serde::Serialize;

use super::contact;
use crate::distribution::Distribution;
use crate::paper::steps::Step;
use crate::rounding::{millis, rounded, seconds};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct StationFigures {
    /// The rows between the gate and the first bay.
    pub stem: u32,
    /// How far along the line of bays any robot has parked.
    pub bays_used: u32,
    /// Over the stays in a bay that began and ended within the run.
    pub mean_parked_s: Option<f64>,
    pub longest_parked_s: Option<f64>,
    /// The share of the time outside the shape in which a robot had no radio path to it.
    pub out_of_contact_share: Option<f64>,
    pub longest_out_of_contact_s: f64,
    /// Ticks in which a station-bound robot stood.
    pub yields: u64,
    /// How far from the swarm's tick a robot was when it left its bay.
    pub return_skew_p50_ms: Option<f64>,
    pub return_skew_max_ms: Option<f64>,
    /// The same, when it entered the shape.
    pub entry_skew_p50_ms: Option<f64>,
    pub entry_skew_max_ms: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
struct RobotHistory {
    /// The departure of its last drive, while it is station-bound.
    last_departure: Option<TrueTime>,
    parked_since: Option<TrueTime>,
    out_of_contact: Span,
}

#[derive(Debug)]
pub(super) struct StationMetrics {
    bays: Bays,
    tick: Span,
    lead: Span,
    edge_m: f64,
    pub range_m: f64,
    robots: Vec<RobotHistory>,
    /// The time of the last report, once a robot is in the shape.
    observed: Option<TrueTime>,
    last_row: u32,
    stays: u32,
    parked: Span,
    longest_parked: Span,
    outside_s: f64,
    out_of_contact_s: f64,
    longest_out_of_contact: Span,
    yields: u64,
    return_skew: Distribution,
    entry_skew: Distribution,
}

impl StationMetrics {
    pub(super) fn new(setup: &Setup, bays: Bays) -> Self {
        let swarm = &setup.swarm;
        Self {
            bays,
            tick: swarm.tick(),
            lead: swarm.lead(),
            edge_m: swarm.chassis.edge_m,
            range_m: setup.radio().range_m,
            robots: vec![RobotHistory::default(); swarm.robots.into()],
            observed: None,
            last_row: bays.stem(),
            stays: 0,
            parked: Span::ZERO,
            longest_parked: Span::ZERO,
            outside_s: 0.0,
            out_of_contact_s: 0.0,
            longest_out_of_contact: Span::ZERO,
            yields: 0,
            return_skew: Distribution::default(),
            entry_skew: Distribution::default(),
        }
    }

    /// Contact is sampled at each report, which is at least once a tick.
    pub(super) fn observe(&mut self, report: &Report) {
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for (robot, state) in report.floor.robots.iter().enumerate() {
            let Some(state) = state else {
                continue;
            };
            match self.waypoint(state.position) {
                Some(waypoint) => {
                    if let Waypoint::Bay(row) = waypoint {
                        self.last_row = self.last_row.max(row);
                    }
                    outside.push((robot, state.true_position));
                }
                None => inside.push(state.true_position),
            }
        }
        if inside.is_empty() {
            return;
        }
        let elapsed = self
            .observed
            .replace(report.now)
            .map_or(Span::ZERO, |last| report.now - last);
        self.outside_s += elapsed.as_secs_f64() * outside.len() as f64;
        let unreachable = contact::unreachable(inside, outside, self.range_m / self.edge_m);
        self.out_of_contact_s += elapsed.as_secs_f64() * unreachable.len() as f64;
        for (robot, history) in self.robots.iter_mut().enumerate() {
            history.out_of_contact = match unreachable.binary_search(&robot) {
                Ok(_) => history.out_of_contact + elapsed,
                Err(_) => Span::ZERO,
            };
            self.longest_out_of_contact = self.longest_out_of_contact.max(history.out_of_contact);
        }
    }

    pub(super) fn close_step(&mut self, step: &Step) {
        for drive in &step.moves {
            self.record(drive, step.begins + self.lead);
        }
    }

    fn record(&mut self, drive: &Move, shape_departs: TrueTime) {
        let (from, to) = (self.waypoint(drive.from), self.waypoint(drive.to));
        let Some(history) = self.robots.get_mut(drive.robot.index()) else {
            return;
        };
        let ticks = (drive.depart - shape_departs).ratio(self.tick);
        let skew = self.tick.scaled((ticks - ticks.round()).abs());
        if let Some(last) = history.last_departure.take() {
            self.yields +=
                ((drive.depart - last).ratio(self.tick).round() as u64).saturating_sub(1);
        }
        match (from, to) {
            (Some(Waypoint::Bay(_)), _) => {
                self.return_skew.record(skew);
                if let Some(since) = history.parked_since.take() {
                    self.stays += 1;
                    self.parked += drive.depart - since;
                    self.longest_parked = self.longest_parked.max(drive.depart - since);
                }
            }
            (_, Some(Waypoint::Bay(_))) => history.parked_since = Some(drive.arrive),
            (_, Some(Waypoint::Outbound(_))) => history.last_departure = Some(drive.depart),
            (Some(_), None) => self.entry_skew.record((drive.depart - shape_departs).abs()),
            _ => {}
        }
    }

    fn waypoint(&self, point: Point) -> Option<Waypoint> {
        self.bays.locate(point.nearest_node())
    }

    pub(super) fn figures(&self) -> StationFigures {
        StationFigures {
            stem: self.bays.stem(),
            bays_used: self.last_row - self.bays.stem(),
            mean_parked_s: (self.stays > 0).then(|| seconds(self.parked / self.stays)),
            longest_parked_s: (self.stays > 0).then(|| seconds(self.longest_parked)),
            out_of_contact_share: (self.outside_s > 0.0)
                .then(|| rounded(self.out_of_contact_s / self.outside_s)),
            longest_out_of_contact_s: seconds(self.longest_out_of_contact),
            yields: self.yields,
            return_skew_p50_ms: self.return_skew.quantile_ms(0.5),
            return_skew_max_ms: self.return_skew.max().map(millis),
            entry_skew_p50_ms: self.entry_skew.quantile_ms(0.5),
            entry_skew_max_ms: self.entry_skew.max().map(millis),
        }
    }
}
