//! How robots circulate: their stays in the shape, and their cycles through the station.

use sculpt_grid::{Gate, Point};
use sculpt_model::paper::{Report, SwarmSpec};
use sculpt_model::time::TrueTime;
use serde::Serialize;

use crate::paper::steps::Step;
use crate::rounding::{rounded, seconds};

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct PathFigures {
    /// The shape's size at the end of the run.
    pub boxes: u32,
    pub drives: u64,
    /// The mean distance that a robot drove.
    pub distance_per_robot_m: f64,
    /// From the start of step 1 until the shape was full. None if it started full, or never filled.
    pub fill_s: Option<f64>,
    /// The longest that a robot was in the shape. A stay cut short by the run's start or end counts
    /// as far as it went.
    pub longest_stay_steps: u32,
    /// A cycle runs from a robot's entry into the shape to its next entry.
    pub shortest_cycle_steps: Option<u32>,
    pub longest_cycle_steps: Option<u32>,
    /// The mean number of times that a robot left the shape.
    pub cycles_per_robot: f64,
    /// The least distance between two robots' centres.
    pub closest_approach_m: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
struct CycleState {
    last_entry: Option<u32>,
    is_in_shape: bool,
}

#[derive(Debug)]
pub(super) struct PathMetrics {
    gate: Gate,
    circulating: u32,
    robots: Vec<CycleState>,
    exits: u32,
    edge_m: f64,
    driven_m: f64,
    first_step_began: Option<TrueTime>,
    pub figures: PathFigures,
}

impl PathMetrics {
    pub(super) fn new(swarm: &SwarmSpec) -> Self {
        let placed = swarm.placements().into_iter().map(|node| CycleState {
            last_entry: None,
            is_in_shape: swarm.shape.contains(node.cell()),
        });
        Self {
            gate: swarm.shape.gate(),
            circulating: swarm.station().circulating(),
            robots: placed.collect(),
            exits: 0,
            edge_m: swarm.chassis.edge_m,
            driven_m: 0.0,
            first_step_began: None,
            figures: PathFigures {
                boxes: swarm.shape.box_count(),
                ..PathFigures::default()
            },
        }
    }

    pub(super) fn filled_at(&mut self, at: TrueTime) {
        self.figures.fill_s = self.first_step_began.map(|began| seconds(at - began));
    }

    /// Ends the stay of any robot that has crashed.
    pub(super) fn observe(&mut self, report: &Report) {
        for (state, status) in self.robots.iter_mut().zip(&report.floor.robots) {
            state.is_in_shape &= status.is_some();
        }
    }

    /// Returns the longest stay of the robots that were in the shape for this step.
    pub(super) fn close_step(&mut self, step: &Step) -> Option<u32> {
        self.first_step_began.get_or_insert(step.begins);
        let figures = &mut self.figures;
        let inside = self.robots.iter().filter(|state| state.is_in_shape);
        let stays = inside.map(|state| step.number - state.last_entry.unwrap_or(0));
        let longest_stay = stays.max();
        figures.longest_stay_steps = figures.longest_stay_steps.max(longest_stay.unwrap_or(0));

        for drive in &step.moves {
            let Some(state) = self.robots.get_mut(drive.robot.index()) else {
                continue;
            };
            // A guarded robot that backs up can reach the entry, or the node past the exit, twice.
            if state.is_in_shape && drive.to == Point::from(self.gate.exit().across()) {
                state.is_in_shape = false;
                self.exits += 1;
            } else if !state.is_in_shape && drive.to == Point::from(self.gate.entry()) {
                state.is_in_shape = true;
                let cycle = state
                    .last_entry
                    .replace(step.number)
                    .map(|last| step.number - last);
                figures.shortest_cycle_steps =
                    figures.shortest_cycle_steps.into_iter().chain(cycle).min();
                figures.longest_cycle_steps = figures.longest_cycle_steps.max(cycle);
            }
        }
        figures.drives += step.moves.len() as u64;
        let edges: f64 = step
            .moves
            .iter()
            .map(|drive| drive.from.distance(drive.to))
            .sum();
        self.driven_m += edges * self.edge_m;
        figures.distance_per_robot_m = rounded(self.driven_m / f64::from(self.circulating));
        figures.cycles_per_robot = rounded(f64::from(self.exits) / f64::from(self.circulating));
        longest_stay
    }
}
