//! The LEDs, gestures made by turning a robot, and gestures that name a whole shape.

use std::io;

use sculpt_model::paper::{Colour, Leds, Setup};
use sculpt_referee::paper::{Event, Phase};
use sculpt_runner::Observer;
use sculpt_runner::paper::{self, ClosedStep, News};

use crate::harness::{Run, built_in};

#[test]
fn only_the_turned_robot_senses_a_gesture_and_the_moves_are_those_of_pointing() {
    for variant in [
        "method=communication",
        "method=movement",
        "protocol=guarded",
    ] {
        let pointed = Run::passing(&built_in("holes", &[variant]));
        let turned = Run::passing(&built_in("holes", &[variant, "person.gesture=turn"]));
        let robots = |pick: fn(&Event) -> Option<u16>| {
            Vec::from_iter(
                turned
                    .recording
                    .events
                    .iter()
                    .filter_map(|timed| pick(&timed.event)),
            )
        };
        let sensing = robots(|event| {
            if let Event::Sensed { robot, .. } = event {
                Some(robot.0)
            } else {
                None
            }
        });
        let touched = robots(|event| {
            if let Event::Turned { robot, .. } = event {
                Some(robot.0)
            } else {
                None
            }
        });
        assert_eq!(
            (touched.len(), &sensing),
            (turned.summary.swarm.gestures, &touched),
            "{variant}"
        );
        let path = |run: &Run| {
            Vec::from_iter(
                run.drives()
                    .map(|drive| (drive.step, drive.robot, drive.to.node())),
            )
        };
        assert!(path(&turned) == path(&pointed), "{variant}");
    }
}

#[test]
fn a_named_node_decides_the_change() {
    // Across from (3, 3) is the box to the east. Across from (3, 2) is a box of the shape.
    for (node, expected) in [("[3, 3]", "add [2, 1]"), ("[3, 2]", "remove [1, 1]")] {
        let run = Run::passing(&built_in(
            "persistence",
            &[
                "steps=30",
                "swarm.robots=42",
                &format!("gesture=[{{turn={node}}}]"),
            ],
        ));
        let change = &run.summary.figures.changes[0];
        assert_eq!(change.request.to_string(), expected);
    }
}

#[derive(Default)]
struct LedRecorder {
    latest: Vec<Leds>,
    steps: Vec<(Phase, u32, Vec<Leds>)>,
}

impl Observer<Setup> for LedRecorder {
    fn observe(&mut self, news: &News) -> io::Result<()> {
        match news {
            News::Report(report) => {
                let states = report.floor.robots.iter().flatten();
                self.latest = states.map(|state| state.leds).collect();
            }
            News::Step(ClosedStep { row, .. }) => {
                self.steps.push((row.phase, row.boxes, self.latest.clone()));
            }
            _ => {}
        }
        Ok(())
    }
}

#[test]
fn leds_are_red_throughout_a_change_and_otherwise_show_offers_and_parity() {
    let mut recorder = LedRecorder::default();
    paper::simulate(&built_in("paper-addition", &[]), &mut recorder);
    assert!(
        recorder
            .steps
            .iter()
            .any(|(phase, ..)| *phase == Phase::Secondary)
    );
    for (step, (phase, boxes, leds)) in (1..).zip(&recorder.steps) {
        let showing = |colour| leds.iter().filter(|leds| leds.offer == colour).count();
        let offers = showing(Colour::Green) + showing(Colour::Blue);
        assert_eq!(offers > 0, *phase == Phase::Flowing, "step {step}");
        assert!(
            leds.iter()
                .all(|leds| leds.parity == Colour::of_parity(*boxes)),
            "step {step}"
        );
    }
}

#[test]
fn the_n_becomes_the_u_in_the_fewest_changes() {
    let u = r##"gesture=[{become="#...#\n#...#\n#...#\n#...#\n#...#\nE####"}]"##;
    let scenario = built_in("n-to-u", &[u]);
    assert_eq!(scenario.last_shape(), built_in("n-to-u", &[]).last_shape());
    assert_eq!(Run::passing(&scenario).summary.figures.changes.len(), 8);
    assert!(!scenario.to_toml().contains("become ="));
}
