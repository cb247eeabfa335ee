//! How far a robot may go without jamming others. Safety never depends on this.

use sculpt_link::robot::Wake;
use sculpt_link::spec::Chassis;

use super::lanes::Lanes;
use super::{Edge, TOLERANCE};

/// Of the free space between two robots in file, the share that a queue may close up by. The rest
/// is kept so that a ring of queued robots can still be set moving.
const QUEUE_GIVE: f64 = 0.3;
/// Of the same space, the share left clear round a node by a robot that waits for it.
const WAITING_ROOM: f64 = 0.125;

#[derive(Clone, Copy, Debug)]
pub(super) struct RightOfWay {
    lanes: Lanes,
    /// In edges, along the path.
    spacing: f64,
    stop_line: f64,
    /// The lead that a robot without right of way needs, since the other may be about to start.
    handicap: f64,
}

impl RightOfWay {
    pub(super) fn new(lanes: Lanes, chassis: Chassis) -> Self {
        let diameter = chassis.diameter_edges();
        let longest_start = chassis.motor_lag() * (Chassis::LONGEST_START + 1);
        Self {
            lanes,
            spacing: 1.0 - QUEUE_GIVE * (1.0 - diameter),
            stop_line: diameter + WAITING_ROOM * (1.0 - diameter),
            handicap: longest_start.ratio(chassis.drive_time()),
        }
    }

    /// In edges, for a robot that is `done` along `edge`. One that `squeezes` closes right up.
    pub(super) fn allowance(self, edge: Edge, done: f64, squeezes: bool, wake: &Wake) -> f64 {
        let spacing = if squeezes {
            self.stop_line
        } else {
            self.spacing
        };
        let in_file = self.leader(edge, done, wake) - spacing;
        let at_junction = match self.must_yield(edge, 1.0 - done, wake) {
            true => 1.0 - done - self.stop_line,
            false => f64::INFINITY,
        };
        in_file.min(at_junction).min(1.0)
    }

    /// The distance along the path to the next body.
    fn leader(self, edge: Edge, done: f64, wake: &Wake) -> f64 {
        let beyond = self
            .lanes
            .out_of(edge.to)
            .flat_map(|next| next.bodies(wake));
        let places = edge.bodies(wake).chain(beyond.map(|share| 1.0 + share));
        let gaps = places.map(|place| place - done).filter(|&gap| gap > 0.0);
        gaps.fold(f64::INFINITY, f64::min)
    }

    /// The nearer of two robots takes the node.
    fn must_yield(self, edge: Edge, to_go: f64, wake: &Wake) -> bool {
        if to_go < self.stop_line - TOLERANCE {
            return false;
        }
        // It must show itself on the edge before it may trust that nobody else is coming.
        if to_go > 1.0 - self.handicap {
            return true;
        }
        let (other, margin) = match self.lanes.into(edge.to) {
            [first, second] if first == Some(edge) => (second, -TOLERANCE),
            [first, _] => (first, self.handicap),
        };
        let mut rivals = other.into_iter().flat_map(|other| other.bodies(wake));
        rivals.any(|share| {
            share > TOLERANCE && share < 1.0 - TOLERANCE && 1.0 - share < to_go + margin
        })
    }
}
