//! The replan method: single boxes, reshapes, quiet laps, and what the referee refuses of them.

use sculpt_grid::Node;
use sculpt_model::paper::{Colour, Method, Motion};
use sculpt_referee::paper::{Event, Phase, ViolationKind};
use sculpt_scenario::Source;
use sculpt_scenario::paper::Scenario;

use crate::harness::{Run, Tamper, built_in, run_with, swarm_of};

fn at_once(settings: &[&str]) -> Scenario {
    built_in(
        "n-to-u-at-once",
        &[&["swarm.start=formed"], settings].concat(),
    )
}

fn from_text(text: &str) -> Scenario {
    let text = format!("method = 'replan'\nswarm.start = 'formed'\n{text}");
    Source::from_text("test", &text).resolve(&[]).unwrap()
}

#[test]
fn one_box_takes_the_memory_messages_moves_with_no_message_and_no_hold() {
    let [by_message, replanned] = ["method=communication", "method=replan"]
        .map(|it| Run::passing(&built_in("n-to-u", &[it])));
    let moves = |run: &Run| Vec::from_iter(run.drives().map(|it| (it.step, it.robot, it.to)));
    assert!(moves(&by_message).starts_with(&moves(&replanned)));

    let slow = built_in("n-to-u", &["method=replan", "radio.latency=1s"]);
    let figures = Run::passing(&slow).summary.figures;
    for change in &figures.changes {
        assert_eq!(
            (change.primary_steps, change.secondary_steps),
            (Some(4), Some(0))
        );
    }
    let kinds = figures.radio.by_kind.iter().filter(|(_, it)| it.frames > 0);
    assert_eq!(
        Vec::from_iter(kinds.map(|(&kind, _)| kind)),
        ["beacon", "notice"]
    );
}

#[test]
fn the_n_becomes_a_u_in_one_change_of_ten_steps_by_either_protocol() {
    let [paper, guarded] = ["protocol=paper", "protocol=guarded"]
        .map(|it| Run::passing(&built_in("n-to-u-at-once", &[it])).summary);
    let [change] = &paper.figures.changes[..] else {
        panic!("{:?}", paper.figures.changes);
    };
    assert_eq!(change.request.to_string(), "become +3 -5");
    assert_eq!(change.total_steps, Some(10));
    assert_eq!(paper.figures.reshape_s.map(f64::round), Some(127.0));
    assert_eq!(&paper.digest[..8], "5a67b41b");
    assert_eq!(guarded.digest, paper.digest);
}

#[test]
fn a_long_notice_gets_through_small_frames_and_a_short_queue_in_time() {
    let radio = "radio = {max_frame_bytes = 32, bit_rate = '20kbps', queue_frames = 2, loss = 0.3, latency = '300ms'}";
    let row = "#".repeat(17);
    let scenario = from_text(&format!(
        "{radio}\nshape.map = 'E{row}'\ngesture = [{{become = '{row}E'}}]"
    ));
    let figures = Run::passing(&scenario).summary.figures;
    let notices = figures.radio.by_kind["notice"];
    assert!(notices.bytes <= 32 * notices.frames);
    assert!(figures.changes[0].notice_steps > Some(0));
}

#[test]
fn with_bays_or_by_turning_a_become_goes_one_box_at_a_time() {
    for setting in ["station.kind=bays", "person.gesture=turn"] {
        let figures = Run::passing(&at_once(&[setting, "swarm.robots=100"]))
            .summary
            .figures;
        assert_eq!((figures.changes.len(), figures.path.boxes), (8, 15));
    }
}

#[test]
fn a_reshape_is_written_back_as_one_change_even_beyond_the_first_map() {
    let scenario = from_text(
        "shape.map = 'E#'\ngesture = [{become = \"##E\\n#..\", step = 3}, {add = [0, 1]}]",
    );
    let again = Source::from_text("test", &scenario.to_toml()).resolve(&[]);
    assert_eq!(scenario.gestures.len(), 2);
    assert_eq!(again.unwrap(), scenario);
}

#[test]
fn reshape_s_is_null_unless_every_gesture_was_made_and_resolved() {
    for (steps, resolves_first) in [(3, false), (20, true)] {
        let mut scenario =
            from_text("shape.map = 'E#'\ngesture = [{add = [2, 0]}, {add = [3, 0], step = 50}]");
        scenario.steps = Some(steps);
        let run = Run::of(&scenario);
        assert_eq!(run.violation().kind, ViolationKind::UnresolvedChange);
        assert_eq!(
            run.summary.figures.changes[0].resolved_step.is_some(),
            resolves_first
        );
        assert_eq!(run.summary.figures.reshape_s, None);
    }
}

#[test]
fn two_hundred_random_changes_in_a_row_run_no_battery_flat() {
    // Three laps of 74 steps.
    let settings = [
        "method=replan",
        "random.boxes=12",
        "random.gestures=200",
        "battery.endurance=2664s",
        "swarm.beacon=3s",
    ];
    let figures = Run::passing(&built_in("random", &settings)).summary.figures;
    assert_eq!(figures.changes.len(), 200);
    assert!(figures.changes.iter().any(|it| it.quiet_lap_steps > 0));
}

/// Closing a square and opening it again sends one robot back each time.
#[test]
fn a_person_who_would_keep_a_robot_in_for_ever_must_wait() {
    let gestures = "{remove = [0, 1]}, {add = [0, 1]},".repeat(30);
    let stay = |method| {
        let mut scenario = from_text(&format!("shape.map = \"##\\n#E\"\ngesture = [{gestures}]"));
        swarm_of(&mut scenario).method = method;
        Run::passing(&scenario)
            .summary
            .figures
            .path
            .longest_stay_steps
    };
    assert!(stay(Method::Communication) > 300);
    // A lap, the path twice, and one change.
    assert!(stay(Method::Replan) <= 38 + 2 * 16 + 4);
}

#[test]
fn in_a_quiet_lap_the_robots_show_red_and_flow_until_all_have_left_on_either_station() {
    for station in ["station.kind=rail", "station.kind=bays"] {
        let settings = [
            "method=replan",
            station,
            "random.boxes=10",
            "random.gestures=16",
            "person.gesture=turn",
        ];
        let run = Run::passing(&built_in("random", &settings));
        let (changes, steps) = (&run.summary.figures.changes, &run.recording.steps);
        let waited = changes
            .iter()
            .position(|it| it.quiet_lap_steps > 0)
            .unwrap();
        let [from, to] = [
            changes[waited - 1].resolved_step.unwrap(),
            changes[waited].gesture_step,
        ];
        let lap = u32::from(run.summary.swarm.robots);
        assert!(from + 1 >= changes[0].start_step.unwrap() + lap);
        assert_eq!(to - from, 4 * steps[to as usize - 1].boxes);
        assert!(
            steps[from as usize..to as usize]
                .iter()
                .all(|it| it.phase == Phase::Flowing)
        );
        let event = Event::QuietLap {
            change: waited as u32 + 1,
        };
        assert_eq!(
            run.recording
                .events
                .iter()
                .filter(|it| it.event == event)
                .count(),
            1
        );
    }
}

#[test]
fn robots_that_show_red_for_ever_delay_a_gesture_by_only_a_lap() {
    let run = run_with(&at_once(&[]), |_| {
        Some(Box::new(|controller, wake| {
            let mut answer = controller.handle(wake);
            answer.action.leds.offer = Colour::Red;
            answer
        }))
    });
    assert_eq!(run.summary.figures.changes[0].quiet_lap_steps, 90);
}

/// Every robot's motion goes through `alter`, with the node that it is on.
fn run_altered(scenario: &Scenario, alter: fn(Node, &mut Motion)) -> Run {
    let tamper = || -> Tamper {
        Box::new(move |controller, wake| {
            let mut answer = controller.handle(wake);
            if let Some(motion) = &mut answer.action.motion {
                alter(wake.senses.position.nearest_node(), motion);
            }
            answer
        })
    };
    run_with(scenario, |_| Some(tamper()))
}

#[test]
fn the_referee_refuses_a_reshape_that_breaks_any_of_its_rules() {
    // The trains start in step 2, and carry two boxes from the east to the west.
    let scenario = from_text("shape.map = '..E##'\ngesture = [{become = '##E'}]");
    let fails_by = |kind, words: &str, alter| {
        let run = run_altered(&scenario, alter);
        assert_eq!(run.violation().kind, kind, "{:?}", run.violation());
        assert!(
            run.violation().message.contains(words),
            "{:?}",
            run.violation()
        );
    };
    assert_eq!(run_altered(&scenario, |_, _| {}).summary.violation, None);
    fails_by(
        ViolationKind::Gap,
        "no other took its place",
        |node, motion| {
            motion.to.take_if(|_| motion.belief.step == 2 && node.x > 5);
        },
    );
    fails_by(
        ViolationKind::WrongMove,
        "within the two shapes",
        |node, motion| {
            if (motion.belief.step, node) == (2, Node::new(9, 1)) {
                motion.to = Some(node.across());
            }
        },
    );
    fails_by(
        ViolationKind::UnresolvedChange,
        "still under way",
        |_, motion| {
            motion.to.take_if(|_| motion.belief.step > 3);
        },
    );
}

#[test]
fn an_abandoned_reshape_is_recovered_from_wherever_it_leaves_the_robots() {
    for step in 2..=11 {
        let fault =
            format!("fault=[{{kind='freeze', robots=[20, 30, 40, 50], step={step}, steps=2}}]");
        let figures = Run::passing(&at_once(&["protocol=guarded", "swarm.beacon=3s", &fault]))
            .summary
            .figures;
        assert_eq!(
            (figures.path.boxes, figures.recovery.disruptions > 0),
            (15, true),
            "step {step}"
        );
    }
}
