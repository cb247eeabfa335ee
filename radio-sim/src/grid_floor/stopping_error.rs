//! Where robots truly are, given that they do not stop exactly on their nodes.
//!
//! Drives are planned and timed on the grid, as the robots believe them to be. This bends each edge
//! that a robot drives, so that it runs from where the robot last stopped to a point near the node.

use rand::Rng;
use rand_distr::UnitDisc;
use sculpt_grid::{Node, Point, Side};
use sculpt_model::paper::FloorSpec;
use sculpt_model::random::{self, Purpose, Stream};
use sculpt_model::robot::RobotId;

/// The straight line that a robot is on.
#[derive(Clone, Copy, Debug)]
struct Track {
    on_grid: [Point; 2],
    in_truth: [Point; 2],
}

impl Track {
    fn true_place(&self, on_grid: Point) -> Point {
        let ([from, to], [true_from, true_to]) = (self.on_grid, self.in_truth);
        let share = (on_grid - from).dot(to - from) / from.distance_squared(to);
        true_from.lerp(true_to, share)
    }
}

#[derive(Debug)]
pub(super) struct StoppingErrors {
    /// In edges.
    bound: f64,
    /// Empty if robots stop exactly.
    robots: Vec<(Track, Stream)>,
}

impl StoppingErrors {
    pub(super) fn new(spec: &FloorSpec) -> Self {
        let bound = spec.chassis.position_error_edges();
        let put_down = |robot, node: Node| {
            let edge = [node, node.toward(Side::East, 1)].map(Point::from);
            let track = Track {
                on_grid: edge,
                in_truth: edge,
            };
            let random = random::stream(spec.seed, Purpose::StoppingError, robot);
            (track, random)
        };
        let bodies = RobotId::all().zip(&spec.bodies).filter(|_| bound > 0.0);
        let robots = bodies.map(|(robot, body)| put_down(robot, body.node));
        Self {
            bound,
            robots: robots.collect(),
        }
    }

    /// `on_grid` must be on the robot's latest drive.
    #[inline]
    pub(super) fn true_place(&self, robot: RobotId, on_grid: Point) -> Point {
        match self.robots.get(robot.index()) {
            Some((track, _)) => track.true_place(on_grid),
            None => on_grid,
        }
    }

    /// Draws where a drive ends, evenly over a disc round its node.
    pub(super) fn set_off(&mut self, robot: RobotId, from: Point, to: Node) {
        let (Some((track, random)), to) = (self.robots.get_mut(robot.index()), to.into()) else {
            return;
        };
        // A robot that was stopped between nodes keeps to its line, forwards or back. With a new
        // error in what is left of the edge, it could go in any direction and at any speed.
        if from.node().is_none() && track.on_grid.contains(&to) {
            return;
        }
        let [dx, dy]: [f64; 2] = random.sample(UnitDisc);
        let stop = Point {
            x: to.x + dx * self.bound,
            y: to.y + dy * self.bound,
        };
        *track = Track {
            on_grid: [from, to],
            in_truth: [track.true_place(from), stop],
        };
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::SQRT_2;

    use sculpt_model::paper::Chassis;
    use sculpt_model::time::{Span, TrueTime};

    use super::super::body::{Body, Drive};
    use super::*;

    /// A leader leaves a corner northwards, `lag` late, as its follower comes from the west. Each is
    /// off its edge towards the other by the whole error.
    fn touch_at_worst(position_error_m: f64, lag: Span) -> bool {
        let chassis = Chassis {
            position_error_m,
            ..Chassis::default()
        };
        let body = |nodes: [[i32; 2]; 2], late: Span, north_east: f64| {
            let on_grid = nodes.map(|it| Point::from(Node::from(it)));
            let shift = north_east * chassis.position_error_edges() / SQRT_2;
            let in_truth = on_grid.map(|Point { x, y }| Point {
                x: x + shift,
                y: y + shift,
            });
            let depart = TrueTime::ZERO + late;
            let drive = Some(Drive {
                depart,
                arrive: depart + chassis.drive_time(),
                to: on_grid[1],
                step: 1,
                was_delayed: false,
            });
            let (track, rest) = (Track { on_grid, in_truth }, on_grid[0]);
            Body { rest, drive }.map(|place| track.true_place(place))
        };
        let leader = body([[0, 0], [0, 1]], lag, -1.0);
        let follower = body([[-1, 0], [0, 0]], Span::ZERO, 1.0);
        let times = [0, 10].map(|secs| TrueTime::ZERO + Span::from_secs(secs));
        let encounter = leader.encounter(&follower, times, chassis.diameter_edges());
        encounter.contact.is_some()
    }

    #[test]
    fn with_no_lag_robots_can_touch_from_10_72_mm_and_not_at_10_71() {
        assert!(!touch_at_worst(0.010_71, Span::ZERO));
        assert!(touch_at_worst(0.010_72, Span::ZERO));
    }

    #[test]
    fn the_collision_lag_is_exact_for_the_worst_stops() {
        for position_error_m in [0.0, 0.002_5, 0.005, 0.01] {
            let chassis = Chassis {
                position_error_m,
                ..Chassis::default()
            };
            let (lag, hair) = (chassis.collision_lag(), Span::from_micros(1));
            assert!(!touch_at_worst(position_error_m, lag - hair), "{lag}");
            assert!(touch_at_worst(position_error_m, lag + hair), "{lag}");
        }
    }

    #[test]
    fn a_robot_that_is_stopped_between_nodes_keeps_to_its_line() {
        let (robot, ends) = (RobotId(0), [Node::new(0, 0), Node::new(1, 0)]);
        let edge = ends.map(Point::from);
        let track = Track {
            on_grid: edge,
            in_truth: edge,
        };
        let mut errors = StoppingErrors {
            bound: 0.1,
            robots: vec![(track, random::stream(1, Purpose::StoppingError, robot))],
        };
        errors.set_off(robot, edge[0], ends[1]);
        let stops = edge.map(|it| errors.true_place(robot, it));
        assert!(stops[0] == edge[0] && stops[1] != edge[1]);
        for end in ends {
            errors.set_off(robot, Point { x: 0.99, y: 0.0 }, end);
            assert_eq!(edge.map(|it| errors.true_place(robot, it)), stops);
        }
    }
}
