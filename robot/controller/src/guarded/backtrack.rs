//! The way out of gridlock: every so often, robots that are stuck all back up the way they came.
//!
//! Backing up makes room wherever the jam began, and takes robots off edges that they chose by an
//! old shape. The step number says when to back up.
//!
//! A short retreat can itself become part of a jam: robots close up again just before the next one,
//! and so never all count as stuck together. Robots that get no further for long therefore give
//! up short retreats for long ones. They need room for that, and so call on the rest of their queue
//! by radio to retreat with them.

use std::collections::VecDeque;

use sculpt_grid::Point;

use super::edge::Edge;
use super::surroundings::TOLERANCE;

const EDGES_REMEMBERED: usize = 3;
/// A long retreat may go back by this many edges more.
const OLDER_EDGES_REMEMBERED: usize = 5;
const STEPS_TO_BE_STUCK: u32 = 3;
/// A robot that moves less than this in a step has made no progress.
const MIN_PROGRESS_EDGES: f64 = 0.05;
/// Backing up starts at the tail of a queue, and takes a step to pass through this many robots.
const ROBOTS_PER_STEP: u32 = 40;
/// Steps are grouped into windows, and one window in this many is for backing up.
const WINDOWS_PER_CYCLE: u32 = 4;
/// A robot that is held up in this many steps without getting any further is gridlocked.
const STEPS_TO_BE_GRIDLOCKED: u32 = 40;
/// A gridlocked robot backs up for this many windows, once in every two cycles.
const LONG_RETREAT_WINDOWS: u32 = 3;

#[derive(Clone, Debug)]
pub(super) struct Backtracker {
    /// How many steps one window for backing up lasts.
    window_steps: u32,
    /// The edges most recently driven, oldest first.
    history: VecDeque<Edge>,
    /// The edges before those.
    older_history: VecDeque<Edge>,
    position: Point,
    steps_stuck: u32,
    /// How many edges it must drive again to be as far on as it has ever been.
    edges_lost: u32,
    /// The steps in which it has been held up since it last took a new edge.
    steps_without_progress: u32,
    /// The last long retreat that it has joined, or called for. They are numbered from 0.
    long_retreat: Option<u32>,
    is_backing: bool,
}

impl Backtracker {
    pub(super) fn new(robots: u32) -> Self {
        Self {
            window_steps: 2 + robots / ROBOTS_PER_STEP,
            history: VecDeque::new(),
            older_history: VecDeque::new(),
            position: Point::default(),
            steps_stuck: 0,
            edges_lost: 0,
            steps_without_progress: 0,
            long_retreat: None,
            is_backing: false,
        }
    }

    /// Call once in each step. If the robot should back up, returns its last edge, reversed.
    pub(super) fn step(&mut self, step: u32, position: Point, is_held_up: bool) -> Option<Edge> {
        let is_stuck = is_held_up && position.distance(self.position) < MIN_PROGRESS_EDGES;
        self.steps_stuck = if is_stuck { self.steps_stuck + 1 } else { 0 };
        self.position = position;
        let is_undriven =
            |edge: &mut Edge| edge.locate(position).is_none_or(|share| share < TOLERANCE);
        while self.history.pop_back_if(is_undriven).is_some() {
            self.edges_lost += 1;
        }
        self.steps_without_progress += u32::from(is_held_up);

        let is_gridlocked = self.steps_without_progress >= STEPS_TO_BE_GRIDLOCKED;
        // A queue that is moving again must not be sent back.
        if is_gridlocked && self.steps_stuck >= STEPS_TO_BE_STUCK {
            self.join_long_retreat(step + 1);
        }
        let is_in_short_retreat = !is_gridlocked
            && (step / self.window_steps).is_multiple_of(WINDOWS_PER_CYCLE)
            && (self.is_backing || self.steps_stuck >= STEPS_TO_BE_STUCK);
        self.is_backing = is_in_short_retreat || self.is_in_long_retreat(step);
        if self.history.is_empty() && self.is_in_long_retreat(step) {
            self.history.extend(self.older_history.pop_back());
        }
        let &Edge { from, to } = self.history.back().filter(|_| self.is_backing)?;
        Some(Edge { from: to, to: from })
    }

    pub(super) fn is_in_long_retreat(&self, step: u32) -> bool {
        self.long_retreat.is_some() && self.long_retreat == self.long_retreat_in(step)
    }

    /// A robot that is held up joins the long retreat that is due in `step`.
    /// True if it newly has.
    pub(super) fn join_long_retreat(&mut self, step: u32) -> bool {
        let due = self.long_retreat_in(step);
        let joins = self.steps_without_progress > 0 && due > self.long_retreat;
        if joins {
            self.long_retreat = due;
        }
        joins
    }

    /// The number of the long retreat that `step` is set aside for, if any.
    fn long_retreat_in(&self, step: u32) -> Option<u32> {
        let (window, period) = (step / self.window_steps, 2 * WINDOWS_PER_CYCLE);
        (window % period < LONG_RETREAT_WINDOWS).then_some(window / period)
    }

    pub(super) fn remember(&mut self, edge: Edge) {
        if self.history.back() != Some(&edge) {
            self.history.push_back(edge);
            match self.edges_lost.checked_sub(1) {
                Some(left) => self.edges_lost = left,
                None => self.steps_without_progress = 0,
            }
        }
        if self.history.len() > EDGES_REMEMBERED {
            self.older_history.extend(self.history.pop_front());
        }
        if self.older_history.len() > OLDER_EDGES_REMEMBERED {
            self.older_history.pop_front();
        }
    }
}
