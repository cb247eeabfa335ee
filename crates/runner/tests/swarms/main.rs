//! Whole swarms, run through the real controller, world and referee.

mod guarded;
mod harness;

mod bays;
mod crowds;
mod energy;
mod every_small_change;
mod faults;
mod late_host;
mod paper_figures;
mod random_sculpting;
mod replan;
mod robustness;
mod stopping_error;
mod turning;
mod untold;
mod warnings;
mod wrong_robots;
