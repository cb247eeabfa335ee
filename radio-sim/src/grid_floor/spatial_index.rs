//! Finds the robots that may be near one another, by the nodes between which each is driving.

use rustc_hash::FxHashMap;
use sculpt_grid::{Node, Point};
use sculpt_model::prefetch::prefetch;
use sculpt_model::robot::RobotId;

/// Robots are grouped in squares whose side is 2 to this power, in nodes.
const SQUARE_BITS: u32 = 2;
/// A drive covers one edge at most, but rounding may leave its start just past a node.
const WIDEST_BOUNDS: i32 = 2;

/// A rectangle of nodes, which holds the whole of a robot's latest drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Bounds {
    south_west: Node,
    north_east: Node,
}

impl Bounds {
    fn of_drive(from: Point, to: Node) -> Self {
        let span = |from: f64, to: i32| {
            // The cast rounds towards zero. `floor` and `ceil` would be calls into the C library.
            let whole = from as i32;
            let below = whole - i32::from(f64::from(whole) > from);
            let above = whole + i32::from(f64::from(whole) < from);
            (below.min(to), above.max(to))
        };
        let ((west, east), (south, north)) = (span(from.x, to.x), span(from.y, to.y));
        Self {
            south_west: Node::new(west, south),
            north_east: Node::new(east, north),
        }
    }

    #[inline]
    fn gap_squared(self, other: Self) -> i64 {
        let gap = |along: fn(Node) -> i32| {
            let beyond = |a: Self, b: Self| along(a.south_west) - along(b.north_east);
            i64::from(beyond(self, other).max(beyond(other, self)).max(0))
        };
        gap(|node| node.x).pow(2) + gap(|node| node.y).pow(2)
    }

    fn square(self) -> [i32; 2] {
        [self.south_west.x, self.south_west.y].map(|it| it >> SQUARE_BITS)
    }
}

#[derive(Debug)]
#[repr(align(64))]
struct Entry {
    bounds: Bounds,
    candidates: Vec<RobotId>,
    /// The reach and the layout for which they were found.
    reach: f64,
    layout: Option<u64>,
}

#[derive(Debug)]
pub(crate) struct SpatialIndex {
    entries: Vec<Entry>,
    squares: FxHashMap<[i32; 2], Vec<(RobotId, Bounds)>>,
    /// Rises whenever a robot's bounds change.
    layout: u64,
    scratch: Vec<RobotId>,
}

impl SpatialIndex {
    pub(crate) fn new(placements: &[Node]) -> Self {
        let entry = |&node: &Node| Entry {
            bounds: Bounds::of_drive(node.into(), node),
            candidates: Vec::new(),
            reach: 0.0,
            layout: None,
        };
        let entries = Vec::from_iter(placements.iter().map(entry));
        let mut squares = FxHashMap::<_, Vec<_>>::default();
        for (robot, &Entry { bounds, .. }) in RobotId::all().zip(&entries) {
            squares
                .entry(bounds.square())
                .or_default()
                .push((robot, bounds));
        }
        Self {
            entries,
            squares,
            layout: 0,
            scratch: Vec::new(),
        }
    }

    /// Notes a drive. One that goes on along the same edge changes nothing.
    pub(crate) fn place(&mut self, robot: RobotId, from: Point, to: Node) {
        let bounds = Bounds::of_drive(from, to);
        if bounds != self.entries[robot.index()].bounds {
            self.remove(robot);
            self.entries[robot.index()].bounds = bounds;
            let square = self.squares.entry(bounds.square()).or_default();
            square.push((robot, bounds));
        }
    }

    pub(crate) fn remove(&mut self, robot: RobotId) {
        let square = self.entries[robot.index()].bounds.square();
        if let Some(robots) = self.squares.get_mut(&square)
            && let Some(index) = robots.iter().position(|&(other, _)| other == robot)
        {
            robots.swap_remove(index);
        }
        self.layout += 1;
    }

    /// Brings [`Self::candidates`] up to date for `reach` nodes, or for the longest reach ever asked for.
    #[inline]
    pub(crate) fn refresh(&mut self, robot: RobotId, reach: f64) {
        let entry = &mut self.entries[robot.index()];
        if entry.layout != Some(self.layout) || entry.reach < reach {
            (entry.layout, entry.reach) = (Some(self.layout), entry.reach.max(reach));
            self.search(robot);
        }
    }

    fn search(&mut self, robot: RobotId) {
        let robots = self.entries.len();
        let entry = &mut self.entries[robot.index()];
        let (own, reach_squared) = (entry.bounds, (entry.reach * entry.reach) as i64);
        let (candidates, mut found) = (&mut self.scratch, 0);
        let mut look_through = |square: &Vec<(RobotId, Bounds)>| {
            candidates.resize(candidates.len().max(found + square.len()), robot);
            for &(other, bounds) in square {
                // Which robots are near cannot be predicted, so this has no branch on it.
                candidates[found] = other;
                found += usize::from((own.gap_squared(bounds) <= reach_squared) & (other != robot));
            }
        };
        if reach_squared > robots as i64 {
            self.squares.values().for_each(look_through);
        } else {
            let reach = entry.reach as i32;
            let squares = |along: fn(Node) -> i32| {
                let first = along(own.south_west) - reach - WIDEST_BOUNDS;
                first >> SQUARE_BITS..=(along(own.north_east) + reach) >> SQUARE_BITS
            };
            for x in squares(|node| node.x) {
                for square in squares(|node| node.y).filter_map(|y| self.squares.get(&[x, y])) {
                    look_through(square);
                }
            }
        }
        entry.candidates.clear();
        entry.candidates.extend(&self.scratch[..found]);
        entry.candidates.sort_unstable();
    }

    /// In order of id, every other robot that can come within reach, and perhaps some more.
    #[inline]
    pub(crate) fn candidates(&self, robot: RobotId) -> &[RobotId] {
        &self.entries[robot.index()].candidates
    }

    #[inline]
    pub(crate) fn prefetch(&self, robot: RobotId) {
        prefetch(&self.entries[robot.index()]);
    }
}
