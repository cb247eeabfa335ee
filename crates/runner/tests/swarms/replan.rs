//! The replan method: single boxes, reshapes, quiet laps, and what the referee refuses of them.

use sculpt_grid::{Edit, Node, Shape};
use sculpt_model::paper::{Colour, Method, Motion};
use sculpt_referee::paper::{Event, Phase, ViolationKind};
use sculpt_scenario::Source;
use sculpt_scenario::paper::{Gesture, Scenario};

use crate::harness::{Run, Tamper, built_in, legal_edits, run_with, swarm_of};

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
    assert!(
        by_message
            .recording
            .moves
            .starts_with(&replanned.recording.moves)
    );
    assert_eq!(
        replanned.summary.figures.reshape_s,
        by_message.summary.figures.reshape_s
    );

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
    assert_eq!(change.request.to_string(), "become (+3 -5 boxes)");
    assert_eq!(change.total_steps, Some(10));
    assert_eq!(paper.figures.reshape_s.map(f64::round), Some(127.0));
    assert_eq!(&paper.digest[..8], "5a67b41b");
    assert_eq!(guarded.digest, paper.digest);
}

#[test]
fn a_long_notice_gets_through_small_frames_and_a_short_queue_in_time() {
    let radio = "radio = {max_frame_bytes = 12, bit_rate = '20kbps', queue_frames = 5, loss = 0.3, latency = '300ms'}";
    let row = "#".repeat(9);
    let scenario = from_text(&format!(
        "{radio}\nshape.map = 'E{row}'\ngesture = [{{become = '{row}E'}}]"
    ));
    let figures = Run::passing(&scenario).summary.figures;
    let notices = figures.radio.by_kind["notice"];
    assert!(notices.bytes <= 12 * notices.frames);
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

#[test]
fn a_person_who_would_keep_robots_in_for_ever_must_wait() {
    let stay = |method: Method| {
        let mut scenario =
            from_text("swarm.robots = 56\nswarm.beacon = '2s'\nshape.map = \"###\\n###\\n.E.\"");
        swarm_of(&mut scenario).method = method;
        scenario.gestures = worst_changes(&scenario.setup.swarm.shape, 60);
        Run::passing(&scenario)
            .summary
            .figures
            .path
            .longest_stay_steps
    };
    // A lap, the longest path twice, and one change.
    let bound = 56 + 2 * 32 + 4;
    assert!(stay(Method::Communication) > bound);
    assert!(stay(Method::Replan) <= bound);
}

/// Each change puts one robot as far from the exit as it can. This follows that robot through them.
fn worst_changes(first: &Shape, count: usize) -> Vec<Gesture> {
    let place = |shape: &Shape, node: Node| shape.path().iter().position(|&it| it == node);
    let (mut shape, mut node) = (first.clone(), first.path()[0]);
    let mut gestures = Vec::new();
    for _ in 0..count {
        node = shape.path()[(place(&shape, node).unwrap() + 1) % shape.path().len()];
        let outcomes = legal_edits(&shape).into_iter().filter_map(|edit| {
            let (path, after) = (shape.path(), shape.edited(edit).unwrap());
            let at = place(&shape, node)?;
            let start = path
                .iter()
                .position(|it| it.across().cell() == edit.cell())?;
            let end = path.iter().position(|&it| it == path[start].along())?;
            let stands = match edit {
                Edit::Add(_) => at > start,
                Edit::Remove(cell) => at < end && node.cell() != cell,
            };
            let is_small = (6..=8).contains(&after.box_count());
            let to_exit = after.path().len() - place(&after, node)?;
            (stands && is_small).then_some((to_exit, edit))
        });
        let edit = outcomes
            .max()
            .map_or_else(|| *legal_edits(&shape).last().unwrap(), |it| it.1);
        shape = shape.edited(edit).unwrap();
        node = Some(node)
            .filter(|it| shape.contains(it.cell()))
            .unwrap_or(shape.path()[0]);
        gestures.push(Gesture::new(edit));
    }
    gestures
}

#[test]
fn in_a_quiet_lap_the_robots_show_red_and_flow_until_all_have_left_on_either_station() {
    for station in ["station.kind=rail", "station.kind=bays"] {
        let settings = [
            "method=replan",
            station,
            "random.boxes=3",
            "random.gestures=14",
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
        ViolationKind::Gap,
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
