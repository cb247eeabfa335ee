//! The figures that the paper's text fixes.

use sculpt_grid::Node;
use sculpt_model::robot::RobotId;
use sculpt_referee::paper::Event;

use crate::harness::{Run, built_in};

/// One of the paper's worked examples, which number robots from 0 at the exit, on the step before
/// the change starts.
struct Example {
    run: Run,
    step_before: u32,
    start_node: Node,
    /// The robot on the start node after the primary change.
    start_robot: RobotId,
}

impl Example {
    fn new(name: &str) -> Self {
        let run = Run::passing(&built_in(name, &[]));
        let primary_end = run
            .recording
            .events
            .iter()
            .find_map(|timed| match timed.event {
                Event::PrimaryEnd {
                    start_node, robot, ..
                } => Some((start_node, robot?)),
                _ => None,
            });
        let (start_node, start_robot) = primary_end.unwrap();
        Self {
            step_before: run.summary.figures.changes[0].start_step.unwrap() - 1,
            run,
            start_node: start_node.unwrap(),
            start_robot,
        }
    }

    /// One robot has left in each earlier step.
    fn number(&self, robot: RobotId) -> u32 {
        u32::from(robot.0) - self.step_before
    }

    fn number_on(&self, node: Node) -> u32 {
        self.run.robot_on(node, self.step_before) - self.step_before
    }
}

#[test]
fn the_worked_subtraction() {
    let example = Example::new("paper-subtraction");
    let removed = example.run.summary.figures.changes[0].request.cell;
    let mut in_box = removed.nodes().map(|node| example.number_on(node));
    in_box.sort_unstable();
    assert_eq!(in_box, [3, 8, 9, 10]);
    assert_eq!(example.number_on(example.start_node), 11);
    assert_eq!(example.number_on(example.start_node.along()), 2);

    let (mut visited, mut changed_heading) = (Vec::new(), Vec::new());
    for timed in &example.run.recording.events {
        if let Event::MemoryHop { robot, turned, .. } = timed.event {
            visited.push(example.number(robot));
            changed_heading.extend(turned.then(|| example.number(robot)));
        }
    }
    assert_eq!(visited, [11, 10, 9, 4, 7, 6, 5, 8]);
    assert_eq!(changed_heading, [9, 5]);
}

#[test]
fn the_worked_addition() {
    let example = Example::new("paper-addition");
    assert_eq!(example.number_on(example.start_node), 7);
    assert_eq!(example.number(example.start_robot), 11);

    let events = example.run.recording.events.iter();
    let swaps = events.filter_map(|timed| match timed.event {
        Event::Swap { robot, partner, .. } => {
            let steps_made = timed.step - 1 - (example.step_before + 4);
            Some((steps_made, example.number(robot?), example.number(partner?)))
        }
        _ => None,
    });
    assert_eq!(Vec::from_iter(swaps), [(3, 11, 7), (6, 11, 7)]);
    let change = &example.run.summary.figures.changes[0];
    assert_eq!(change.secondary_steps, Some(12));
}

#[test]
fn persistence_outlasts_the_batteries_with_four_cycles_in_half_an_hour() {
    let hour = Run::passing(&built_in("persistence", &[])).summary.figures;
    assert_eq!(hour.path.shortest_cycle_steps, Some(38));
    assert_eq!(hour.path.longest_cycle_steps, Some(38));
    assert!(hour.sim_seconds >= 3600.0);
    assert!(hour.energy.lowest_battery.unwrap() < 0.7);

    let half = Run::passing(&built_in("persistence", &["steps=150"]));
    assert_eq!(half.summary.figures.path.cycles_per_robot.round(), 4.0);
}

#[test]
fn n_to_u_by_movement() {
    let summary = Run::passing(&built_in("n-to-u", &["method=movement"])).summary;
    let changes = summary.figures.changes.iter();
    let steps = changes.clone().filter_map(|change| change.secondary_steps);
    assert_eq!(Vec::from_iter(steps), [6, 23, 56, 50, 37, 16, 39, 33]);
    let swaps = changes.map(|change| change.swaps);
    assert_eq!(Vec::from_iter(swaps), [0, 2, 1, 1, 0, 0, 3, 1]);
    assert_eq!((summary.swarm.robots, summary.figures.path.boxes), (90, 15));
}

#[test]
fn n_to_u_by_communication_starts_promptly_and_never_holds() {
    let figures = Run::passing(&built_in("n-to-u", &[])).summary.figures;
    assert_eq!(figures.changes.len(), 8);
    for change in figures.changes {
        assert!(change.start_step.unwrap() - change.gesture_step <= 2);
        assert_eq!(change.hold_steps, 0);
    }
}

#[test]
fn holes_are_opened_and_closed_by_either_method() {
    for method in ["method=communication", "method=movement"] {
        let summary = Run::passing(&built_in("holes", &[method])).summary;
        assert_eq!(summary.figures.changes.len(), summary.swarm.gestures);
    }
}
