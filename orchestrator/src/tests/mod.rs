//! Whole swarms, run through the real controller, world and referee.

mod harness;

mod every_small_change;
mod paper_figures;
mod random_sculpting;
mod wrong_robots;
