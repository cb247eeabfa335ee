//! The paper's station: parked bays, yielding and the courier.

use sculpt_grid::{Bays, Node};
use sculpt_model::paper::FrameKind;
use sculpt_referee::paper::{Event, ViolationKind};
use sculpt_scenario::paper::Scenario;

use crate::harness::{Run, Tamper, built_in, run_with};

const METHODS: [&str; 2] = ["method=communication", "method=movement"];

fn bays_of(scenario: &Scenario) -> Bays {
    scenario.setup.swarm.station().bays().unwrap()
}

#[test]
fn each_robot_comes_round_every_38_steps_and_parks_out_of_contact() {
    let figures = Run::passing(&built_in("bays-persistence", &[]))
        .summary
        .figures;
    assert_eq!(
        [
            figures.path.shortest_cycle_steps,
            figures.path.longest_cycle_steps
        ],
        [Some(38); 2]
    );
    assert!(
        (figures.path.fill_s.unwrap() - (15.0 * 12.0 + 5.2)).abs() < 0.1,
        "{:?}",
        figures.path
    );
    let station = figures.station.unwrap();
    assert!(
        station.yields > 0 && station.longest_out_of_contact_s > 60.0,
        "{station:?}"
    );
    assert!(station.entry_skew_max_ms.unwrap() < 20.0, "{station:?}");
}

#[test]
fn any_gate_start_method_and_number_of_robots_works() {
    for (seed, gate) in (0..48).zip(["north", "east", "south", "west"].into_iter().cycle()) {
        let (seed_key, gate) = (format!("seed={seed}"), format!("shape.gate={gate}"));
        let start = ["swarm.start=formed", "swarm.start=queue"][seed / 4 % 2];
        let shape = ["station.kind=bays", "random.boxes=4", "random.gestures=4"];
        let settings = [
            &shape[..],
            &[&seed_key, &gate, start, METHODS[seed / 8 % 2]],
        ]
        .concat();
        let scenario = built_in("random", &settings);
        let most_boxes = scenario
            .shapes()
            .map(|shape| shape.box_count())
            .max()
            .unwrap();
        let fewest = scenario.setup.swarm.station().robots_needed(most_boxes);
        let robots = format!("swarm.robots={}", fewest + [0, 1, 28][seed / 16]);
        let run = Run::passing(&built_in("random", &[&settings[..], &[&robots]].concat()));
        assert_eq!(run.summary.figures.changes.len(), 4);
    }
}

#[test]
fn a_change_waits_for_its_courier_only_if_the_entry_pauses() {
    let run = Run::passing(&built_in("bays-human", &[]));
    for change in &run.summary.figures.changes {
        let is_removal = change.request.kind == "remove";
        assert_eq!(change.courier.is_some(), is_removal, "{change:?}");
        assert_eq!(change.notice_steps.unwrap() > 4, is_removal, "{change:?}");
    }
}

#[test]
fn a_hold_is_fixed_in_advance_on_a_slow_radio() {
    let settings = ["method=communication", "radio.latency=400ms"];
    let changes = Run::passing(&built_in("bays-human", &settings))
        .summary
        .figures
        .changes;
    assert!(
        changes
            .iter()
            .all(|change| change.hold_steps > 0 && change.courier.is_some()),
        "{changes:?}"
    );
}

#[test]
fn a_memory_message_that_misses_its_hold_fails_the_run() {
    let settings = [
        "station.kind=bays",
        "swarm.robots=38",
        "radio_change=[{step=1, latency='200ms'}]",
    ];
    Run::passing(&built_in("paper-subtraction", &settings));
    let scenario = built_in("paper-subtraction", &settings[..2]);
    let run = run_with(&scenario, |_| Some(muting(FrameKind::Memory, |_| true)));
    let primary_end = run.summary.figures.changes[0].start_step.unwrap() + 3;
    assert_eq!(run.violation().step, primary_end + 1);
}

#[test]
fn a_robot_that_has_missed_several_changes_catches_up() {
    let additions = "gesture=[{add=[2,0]}, {add=[3,0]}, {add=[4,0]}, {add=[5,0]}]";
    // Robot 56 starts in the last bay but one, and hears nothing while all four are made.
    let deaf = "fault=[{kind='blackout', step=1, steps=24, robots=56}]";
    let settings = [
        "swarm.start=formed",
        "swarm.robots=58",
        "steps=70",
        "battery={}",
        additions,
        deaf,
    ];
    let run = Run::passing(&built_in("bays-persistence", &settings));
    let heard = run
        .recording
        .events
        .iter()
        .filter_map(|timed| match timed.event {
            Event::Heard { robot, change } if robot.0 == 56 => Some((change, timed.step >= 25)),
            _ => None,
        });
    assert_eq!(
        Vec::from_iter(heard),
        [(1, true), (2, true), (3, true), (4, true)]
    );
}

#[test]
fn a_parked_clock_that_has_jumped_is_put_right_and_never_drags_the_shape() {
    for by in ["1500ms", "-1500ms"] {
        let parked = Vec::from_iter(28..37);
        let jump = format!("fault=[{{kind='clock-jump', step=2, by='{by}', robots={parked:?}}}]");
        let run = Run::passing(&built_in(
            "bays-persistence",
            &["swarm.start=formed", "steps=45", &jump],
        ));
        assert!(run.summary.figures.clock.neighbour_skew_max_ms.unwrap() < 20.0);
        let starts = Vec::from_iter(run.recording.steps.iter().map(|row| row.start_s));
        assert!(
            (starts[44] - starts[0] - 44.0 * 12.0).abs() < 0.1,
            "{starts:?}"
        );
    }
}

/// Drops the frames of one kind that a robot sends from certain nodes.
fn muting(kind: FrameKind, is_muted: impl Fn(Node) -> bool + 'static) -> Tamper {
    Box::new(move |controller, wake| {
        let mut answer = controller.handle(wake);
        let is_muted = is_muted(wake.senses.position.nearest_node());
        answer
            .frames
            .retain(|frame| !is_muted || frame.label != kind.label());
        answer
    })
}

#[test]
fn without_yielding_robots_collide_at_the_bays() {
    let scenario = built_in("bays-persistence", &[]);
    let run = run_with(&scenario, |_| Some(muting(FrameKind::Position, |_| true)));
    assert_eq!(run.violation().kind, ViolationKind::Collision);
    assert!(
        bays_of(&scenario)
            .locate(run.violation().place.nearest_node())
            .is_some()
    );
}

#[test]
fn without_the_couriers_news_robots_come_back_while_the_entry_is_paused() {
    // With few robots outside, nearly all of them leave the shape after the news, and need no courier.
    let scenario = built_in("bays-human", &["swarm.robots=60"]);
    Run::passing(&scenario);
    let bays = bays_of(&scenario);
    let is_outside = move |node| bays.locate(node).is_some();
    let run = run_with(&scenario, |_| Some(muting(FrameKind::Notice, is_outside)));
    let removal = &run.summary.figures.changes[1];
    assert!(
        run.violation().step >= removal.start_step.unwrap(),
        "{:?}",
        run.violation()
    );
    assert_eq!(removal.resolved_step, None);
}

#[test]
fn a_robot_that_stays_in_its_bay_starves_the_entry_and_is_named() {
    let frozen = "fault=[{kind='freeze', step=1, steps=100, robots=26}]";
    let run = Run::of(&built_in(
        "bays-persistence",
        &["swarm.start=formed", frozen],
    ));
    assert_eq!(
        (run.violation().kind, run.violation().step),
        (ViolationKind::Gap, 11)
    );
    assert_eq!(run.violation().robots[0].robot.0, 26);
}

#[test]
fn n_to_u_passes_with_loss_and_drift() {
    for method in METHODS {
        Run::passing(&built_in(
            "bays-n-to-u",
            &[method, "radio.loss=0.3", "clock.drift_ppm=100"],
        ));
    }
}

/// The two robots that sense the gesture measure the radio differently, and so propose different holds.
#[test]
fn adaptive_robots_agree_on_one_hold() {
    let text = "shape.map = \"##\\nE#\"\nswarm.start = 'formed'\nstation.kind = 'bays'\n\
        timing.adaptive = true\nradio.latency = '193ms'\ngesture = [{ remove = [1, 1] }]";
    for seed in 1..=12 {
        let source = sculpt_scenario::Source::from_text("holds", &format!("seed = {seed}\n{text}"));
        let run = Run::of(&source.resolve(&[]).unwrap());
        assert_eq!(run.summary.violation, None, "seed {seed}");
    }
}
