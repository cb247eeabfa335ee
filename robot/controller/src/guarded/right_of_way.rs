//! How far a robot may go without jamming others. Safety never depends on this.

use sculpt_model::paper::Chassis;

use super::edge::Edge;
use super::roadmap::Roadmap;
use super::surroundings::{Surroundings, TOLERANCE};

/// The share of the free space between leader and follower that a queue may close up by. The rest
/// is kept so that a ring of queued robots can still start moving.
const QUEUE_COMPRESSION: f64 = 0.3;
/// The share of that same space that a robot leaves clear round a node that it waits for.
const JUNCTION_CLEARANCE: f64 = 0.125;

#[derive(Clone, Copy, Debug)]
pub(super) enum DriveMode {
    Forward {
        /// The edge is not part of the path, but leads onto it.
        is_joining: bool,
        /// The robot has been held up for so long that it closes right up to its leader.
        uses_min_spacing: bool,
    },
    /// Backing up, at any spacing that the reflex allows.
    Backward {
        /// Robots that took different edges from one node back into it one at a time.
        yields_at_forks: bool,
    },
}

/// An edge, with the others that meet it at its far end. A robot looks many times in one drive, so
/// these are found once.
#[derive(Clone, Copy, Debug)]
pub(super) struct Junction {
    pub(super) edge: Edge,
    merging: [Option<Edge>; 2],
    onward: [Option<Edge>; 4],
}

impl Junction {
    pub(super) fn at_end_of(edge: Edge, roadmap: Roadmap) -> Self {
        let mut onward = roadmap.edges_out_of(edge.to).fuse();
        Self {
            edge,
            merging: roadmap
                .edges_into(edge.to)
                .map(|other| other.filter(|&other| other != edge)),
            onward: std::array::from_fn(|_| onward.next()),
        }
    }

    /// For a robot that is backing up: whether a body on another edge out of the node is nearer to it.
    fn has_nearer_branch(&self, done: f64, around: Surroundings) -> bool {
        let own = self.edge.from;
        let mut branches = self.onward.iter().flatten().filter(|it| it.to != own);
        branches.any(|branch| {
            // Of two that are equally near, one must go.
            let tie_break = if branch.to < own {
                TOLERANCE
            } else {
                -TOLERANCE
            };
            let nearer = TOLERANCE..1.0 - done + tie_break;
            branch.bodies(around).any(|share| nearer.contains(&share))
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct RightOfWay {
    /// The least distance from the leader, in edges along the path.
    spacing: f64,
    /// How far short of a node a yielding robot stops, in edges.
    stop_line: f64,
    /// How far along an edge a robot must be before any other is sure to have seen it.
    visible_after: f64,
    /// How far a leader may have driven from a node, and yet be taken to be on it.
    hidden_start: f64,
}

impl RightOfWay {
    pub(super) fn new(chassis: Chassis) -> Self {
        let diameter = chassis.diameter_edges();
        let longest_start = chassis.motor_lag() * (Chassis::LONGEST_START + 1);
        let clearance = JUNCTION_CLEARANCE * (1.0 - diameter) + chassis.relative_error_edges();
        Self {
            spacing: 1.0 - QUEUE_COMPRESSION * (1.0 - diameter),
            stop_line: diameter + clearance,
            visible_after: longest_start.ratio(chassis.drive_time()),
            hidden_start: 2.0 * chassis.relative_error_edges(),
        }
    }

    /// How many edges the robot may drive, when it has covered the share `done` of its edge.
    pub(super) fn allowance(
        self,
        junction: &Junction,
        mode: DriveMode,
        done: f64,
        around: Surroundings,
    ) -> f64 {
        let to_stop_line = 1.0 - done - self.stop_line;
        let (is_joining, uses_min_spacing) = match mode {
            DriveMode::Forward {
                is_joining,
                uses_min_spacing,
            } => (is_joining, uses_min_spacing),
            DriveMode::Backward {
                yields_at_forks: true,
            } if junction.has_nearer_branch(done, around) => return to_stop_line,
            DriveMode::Backward { .. } => return 1.0,
        };
        let spacing = if uses_min_spacing {
            self.stop_line
        } else {
            self.spacing
        };
        let to_leader = self.distance_to_leader(junction, done, around);
        // If each robot waited to see its leader leave, a file would set off one robot at a time.
        let behind_leader = match done + to_leader > 1.0 - TOLERANCE {
            true => (to_leader - spacing).max(self.hidden_start - done),
            false => to_leader - spacing,
        };
        let at_junction = match self.must_yield(junction, is_joining, done, around) {
            true => to_stop_line,
            false => f64::INFINITY,
        };
        behind_leader.min(at_junction).min(1.0)
    }

    /// The distance along the path to the next body.
    fn distance_to_leader(self, junction: &Junction, done: f64, around: Surroundings) -> f64 {
        let beyond = junction
            .onward
            .iter()
            .flatten()
            .flat_map(|next| next.bodies(around));
        let distances = junction
            .edge
            .bodies(around)
            .chain(beyond.map(|share| 1.0 + share));
        let gaps = distances
            .map(|distance| distance - done)
            .filter(|&gap| gap > 0.0);
        gaps.fold(f64::INFINITY, f64::min)
    }

    /// A robot on the path yields to a joining robot, which would otherwise block the node that it
    /// came from. Two robots that disagree about the path both wait, until they agree.
    fn must_yield(
        self,
        junction: &Junction,
        is_joining: bool,
        done: f64,
        around: Surroundings,
    ) -> bool {
        let others = junction.merging.iter().flatten();
        let mut conflicting = others.flat_map(|other| other.bodies(around));
        // A robot with right of way still yields to one that is nearer the node.
        let is_past_line = 1.0 - done < self.stop_line - TOLERANCE;
        let counts_from = if is_joining || is_past_line {
            done
        } else {
            0.0
        };
        done < self.visible_after
            || conflicting.any(|share| share > counts_from + TOLERANCE && share < 1.0 - TOLERANCE)
    }
}
