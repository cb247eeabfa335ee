//! What scenarios mean. `tests/bad_input.rs` covers how files are refused.

use std::path::Path;

use miette::Diagnostic;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sculpt_grid::Cell;
use sculpt_model::control::Cut;
use sculpt_model::paper::{BatterySpec, Method};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::{ClockSpec, RadioSpec};
use sculpt_model::time::Span;

use super::*;
use crate::section::{Key, Section, Slot};
use crate::*;

const SMALLEST: &str = "[shape]\nmap = 'E'";

const BUSY: &str = r#"
seed = 18446744073709551615
steps = 90
shape = { map = "....\n..##\n..E.\n....", gate = "west" }
swarm = { step = "7.25s", start = "formed" }
radio = { bit_rate = 9600, loss = "0.7%", jitter = "1500ns" }
battery = { endurance = "90m" }
timing = { notice = "30s" }
gesture = [{ add = [2, 0], step = 4 }, { add = [2, -1] }, { remove = [3, 2] }]
fault = [
    { kind = "blackout", step = 9 },
    { kind = "partition", step = 8, steps = 2, robots = [5, 1, 5], one_way = true },
    { kind = "crash", step = 7, after = "1s", robots = 3 },
    { kind = "freeze", step = 6, robots = [0] },
    { kind = "clock-jump", step = 5, robots = [2], by = "-1.5s" },
]
radio_change = [{ step = 20, loss = 1 }, { step = 10, latency = "1s" }]
"#;

fn resolve(text: &str, overrides: &[&str]) -> Result<Scenario, ScenarioError> {
    let overrides: Vec<Override> = overrides.iter().map(|text| text.parse().unwrap()).collect();
    Source::from_text("test", text).resolve(&overrides)
}

fn rewritten(scenario: &Scenario) -> Scenario {
    let source = Source::from_text(&scenario.name, &scenario.to_toml());
    source.resolve(&[]).unwrap()
}

/// The dotted name of every key that holds a value, in the first entry of each list.
fn every_key() -> Vec<String> {
    fn within(prefix: &str, keys: Vec<Key<'_>>) -> Vec<String> {
        let names = |Key { name, slot, .. }| match slot {
            Slot::Field(_) => vec![format!("{prefix}{name}")],
            Slot::Table(keys) => within(&format!("{name}."), keys),
            Slot::List(list) => within(&format!("{name}.1."), list.push_default()),
        };
        keys.into_iter().flat_map(names).collect()
    }
    within("", keys::Draft::default().keys())
}

#[test]
fn only_the_map_is_required() {
    let Scenario { setup, steps, .. } = resolve(SMALLEST, &[]).unwrap();
    assert_eq!((setup.seed, steps, setup.battery), (1, None, None));
    assert_eq!(setup.swarm.robots, 4 + 22);
    assert_eq!(setup.swarm.step, Span::from_secs(12));
    assert_eq!(setup.swarm.radio, RadioSpec::default());
    assert_eq!(setup.swarm.clock, ClockSpec::default());
}

#[test]
fn the_default_swarm_fits_the_largest_shape() {
    assert_eq!(resolve(BUSY, &[]).unwrap().setup.swarm.robots, 4 * 5 + 22);
}

#[test]
fn empty_rows_and_columns_count_towards_coordinates() {
    let scenario = resolve(BUSY, &[]).unwrap();
    assert_eq!(scenario.setup.swarm.shape.gate().root, Cell::new(2, 1));
}

#[test]
fn a_battery_recharges_in_three_minutes_by_default() {
    let [endurance, recharge] = [90 * 60, 3 * 60].map(Span::from_secs);
    let battery = resolve(BUSY, &[]).unwrap().setup.battery;
    assert_eq!(
        battery,
        Some(BatterySpec {
            endurance,
            recharge
        })
    );
}

#[test]
fn faults_list_their_robots_in_order_and_once() {
    let faults = resolve(BUSY, &[]).unwrap().faults;
    let cut = Cut::Blackout((0..42).map(RobotId).collect());
    assert_eq!(faults[0].kind, FaultKind::Cut { cut, lasts: 3 });
    let (robots, one_way) = (vec![RobotId(1), RobotId(5)], true);
    let cut = Cut::Partition { robots, one_way };
    assert_eq!(faults[1].kind, FaultKind::Cut { cut, lasts: 2 });
    let (robots, by) = (vec![RobotId(2)], Span::from_millis(-1500));
    assert_eq!(faults[4].kind, FaultKind::ClockJump { robots, by });
}

#[test]
fn radio_changes_build_on_each_other_in_order_of_step() {
    let changes = resolve(BUSY, &[]).unwrap().radio_changes;
    let brief = |c: &RadioChange| (c.step, c.update.radio().latency, c.update.radio().loss);
    let second = Span::from_secs(1);
    let changes: Vec<_> = changes.iter().map(brief).collect();
    assert_eq!(changes, [(10, second, 0.007), (20, second, 1.0)]);
}

#[test]
fn a_radio_change_can_lift_the_bit_rate() {
    let scenario = resolve(BUSY, &["radio_change.1.bit_rate=none"]).unwrap();
    let rates = [19, 20].map(|step| scenario.radio_in(step).bit_rate);
    assert_eq!(rates, [Some(9600), None]);
    assert_eq!(rewritten(&scenario), scenario);
}

#[test]
fn overrides_need_no_quotes_and_the_last_one_wins() {
    let overrides = [
        "method=Movement",
        "radio.latency=1s",
        "radio.latency=200ms",
        "fault.3.robots=[7, 6]",
    ];
    let Scenario { setup, faults, .. } = resolve(BUSY, &overrides).unwrap();
    assert_eq!(setup.swarm.method, Method::Movement);
    assert_eq!(setup.swarm.radio.latency, Span::from_millis(200));
    let robots = vec![RobotId(6), RobotId(7)];
    assert_eq!(faults[2].kind, FaultKind::Crash { robots });
}

#[test]
fn an_error_points_at_an_override_before_the_file() {
    let error = resolve(BUSY, &["swarm.speed_mps=0.01"]).unwrap_err();
    let label = error.labels().unwrap().next().unwrap();
    let pointed_at = error.source_code().unwrap().read_span(label.inner(), 0, 0);
    assert_eq!(pointed_at.unwrap().data(), b"swarm.speed_mps=0.01");
}

#[test]
fn a_poor_radio_or_clock_is_not_bad_input() {
    for poor in [
        "radio.loss=1",
        "radio.range_m=0",
        "radio.latency=0",
        "radio.latency=30s",
        "radio.jitter=1s",
        "clock.offset=10m",
        "clock.sync=false",
    ] {
        assert!(resolve(SMALLEST, &[poor]).is_ok(), "{poor}");
    }
}

#[test]
fn a_stopping_error_is_kept_up_to_the_most_that_the_protocol_has_room_for() {
    for (protocol, most, too_much) in [("paper", "0.04", "41mm"), ("guarded", "0.02", "21mm")] {
        let with_error = |error| {
            let protocol = format!("protocol={protocol}");
            resolve(
                SMALLEST,
                &[&protocol, &format!("swarm.position_error_m={error}")],
            )
        };
        let scenario = with_error(most).unwrap();
        assert_eq!(rewritten(&scenario), scenario);
        let help = with_error(too_much)
            .unwrap_err()
            .help()
            .unwrap()
            .to_string();
        assert!(help.contains(&format!("to {most} or less")), "{help}");
        assert!(with_error("-0.001").is_err());
    }
}

#[test]
fn a_key_for_a_programs_bodies_is_refused_with_the_key_to_use() {
    for setting in ["swarm.start_spread=300ms", "swarm.wheel_imbalance=5%"] {
        let error = resolve(SMALLEST, &[setting]).unwrap_err();
        let help = error.help().unwrap().to_string();
        assert!(help.contains("your own program") && help.contains("position_error_m"));
    }
}

#[test]
fn a_seed_draws_a_shape_of_the_size_asked_for_and_legal_gestures() {
    let drawn = |settings: &[&str]| resolve("random = { boxes = 30, gestures = 5 }", settings);
    for gate in ["north", "east", "south", "west"] {
        let scenario = drawn(&[&format!("shape.gate={gate}")]).unwrap();
        let sizes = Vec::from_iter(scenario.shapes().map(|shape| shape.box_count()));
        assert_eq!(sizes, [30, 31, 30, 31, 30, 31]);
        assert_eq!(rewritten(&scenario), scenario);
    }
    let shapes = |settings| Vec::from_iter(drawn(settings).unwrap().shapes());
    assert_ne!(shapes(&[]), shapes(&["seed=2"]));
    assert_eq!(shapes(&[]), shapes(&["seed=2", "random.seed=1"]));
    assert_eq!(shapes(&[]), shapes(&["method=movement"]));
    assert_eq!(shapes(&["random.boxes=1"]).len(), 6);
}

#[test]
fn other_spellings_mean_the_same() {
    for (plain, other) in [
        ("radio.loss=0.3", "radio.loss=30 %"),
        ("radio.loss=0.0", "radio.loss=0"),
        ("radio.latency=1500ms", "radio.latency=1.5s"),
        ("radio.latency=30ms", "radio.latency='30 ms'"),
        ("radio.latency=5us", "radio.latency=5µs"),
        ("swarm.step=90s", "swarm.step=1M 30S"),
        ("swarm.robots=1000", "swarm.robots=1_000.0"),
        ("swarm.robots=1000", "swarm.robots=1e+03"),
        ("swarm.robots=38", "swarm.robots=38.000000"),
        ("radio.latency=500ms", "radio.latency=.5s"),
        ("radio.latency=3600ms", "radio.latency=0.001h"),
        ("radio.latency=300ms", "radio.latency=0.30000000000000004s"),
        ("radio.latency=10us", "radio.latency=1e-05 s"),
        ("radio.latency=61500ms", "radio.latency=0:01:01.500000"),
        ("radio.loss=0.001", "radio.loss=1e-1%"),
        ("radio.bit_rate=250000", "radio.bit_rate=250kbps"),
        ("radio.bit_rate=250000", "radio.bit_rate=250 kbit/s"),
        ("radio.bit_rate=250000", "radio.bit_rate=2.5e5"),
        ("radio.bit_rate=1100000", "radio.bit_rate=1.1 Mb/s"),
        ("radio.range_m=0.35", "radio.range_m=35 cm"),
        ("swarm.speed_mps=0.07", "swarm.speed_mps=70mm/s"),
        ("clock.drift_ppm=20", "clock.drift_ppm=20ppm"),
        ("radio.max_frame_bytes=32", "radio.max_frame_bytes=32 bytes"),
        ("shape.map=##.\nE##", "shape.map=\n\n\t## \n\te##\n\n"),
        ("shape.map=##.\nE##", "shape.map=##.\n    E##"),
    ] {
        let [expected, found] = [plain, other].map(|set| resolve(SMALLEST, &[set]).unwrap());
        assert_eq!(found, expected, "{other}");
    }
}

#[test]
fn other_encodings_mean_the_same() {
    let text = format!("# é\n{SMALLEST}").replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
    ] {
        let decoded = encoding::decode(&bytes).unwrap();
        assert_eq!(encoding::normalise(&decoded), format!("# é\n{SMALLEST}"));
    }
}

#[test]
fn what_is_written_reads_back_the_same() {
    let open = |name| Source::open(Path::new(name)).unwrap();
    for source in built_in::names()
        .map(open)
        .chain([Source::from_text("busy", BUSY)])
    {
        let scenario = source.resolve(&[]).unwrap();
        assert_eq!(rewritten(&scenario), scenario);
    }
}

#[test]
fn every_scenario_file_is_built_in() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../scenarios");
    for file in folder.read_dir().unwrap() {
        let file = file.unwrap().file_name();
        if let Some(name) = file.to_str().unwrap().strip_suffix(".toml") {
            assert!(built_in::text(name).is_some(), "{name}");
        }
    }
}

#[test]
fn the_manual_has_every_key() {
    let manual = concat!(
        include_str!("../../../../docs/scenarios.md"),
        include_str!("../../../../docs/real-radios.md")
    );
    for key in every_key() {
        let name = key.rsplit('.').next().unwrap();
        assert!(manual.contains(&format!("| `{name}` |")), "{key}");
    }
}

#[test]
fn the_schema_describes_every_key_with_its_default() {
    let schema = schema();
    for key in every_key() {
        let path = key.replace(".1.", "/items.").replace('.', "/properties/");
        let property = schema.pointer(&format!("/properties/{path}")).unwrap();
        assert!(
            property["description"].as_str().unwrap().ends_with('.'),
            "{key}"
        );
    }
    let radio = &schema["properties"]["radio"]["properties"];
    assert_eq!(radio["latency"]["default"], "20ms");
    assert_eq!(radio["loss"]["maximum"], 1);
}

#[test]
fn an_extreme_value_is_pointed_at_or_kept_exactly() {
    #[rustfmt::skip]
    const EXTREMES: [&str; 16] = [
        "", "nan", "inf", "-1", "0", "1e-320", "1e308", "65535", "4294967295", "1ns", "-1s",
        "999999999y", "18446744073709551615s 1000ms", "[]", "[2147483647, -2147483648]", "{}",
    ];
    for key in every_key() {
        for value in EXTREMES {
            match resolve(BUSY, &[&format!("{key}={value}")]) {
                Ok(scenario) => assert_eq!(rewritten(&scenario), scenario),
                Err(error) => assert_eq!(error.labels().unwrap().count(), 1, "{key}={value}"),
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_damaged_file_is_explained_or_still_valid(
        at in 0..BUSY.len(),
        cut in 0..20_usize,
        junk in "[\\]\\[\"'{}=,.#\n\t0-9eé“\\\\-]{0,4}",
    ) {
        let text = [&BUSY[..at], &junk, BUSY.get(at + cut..).unwrap_or_default()].concat();
        match resolve(&text, &[]) {
            Ok(scenario) => prop_assert_eq!(rewritten(&scenario), scenario),
            Err(error) => {
                let shown = format!("{:?}", miette::Report::new(error));
                prop_assert!(shown.contains("help:"), "{}", shown);
            }
        }
    }
}

fn refusal(settings: &[&str]) -> String {
    resolve(SMALLEST, settings).unwrap_err().to_string()
}

#[test]
fn bays_refuse_what_they_cannot_run() {
    for (setting, expected) in [
        ("protocol=guarded", "does not work with bays"),
        ("swarm.robots=12", "too few robots: 12, where 13 are needed"),
        ("swarm.step=11.7s", "too short for bays"),
    ] {
        let message = refusal(&["station.kind=bays", setting]);
        assert!(message.contains(expected), "{message}");
    }
    resolve(
        SMALLEST,
        &["station.kind=bays", "swarm.robots=13", "swarm.step=11.8s"],
    )
    .unwrap();
}

#[test]
fn the_stem_clears_every_box_that_the_shape_will_have() {
    let beside_the_lanes = "gesture=[{add=[1,0]}, {add=[1,-1]}, {add=[1,-2]}, {add=[1,-3]}]";
    let settings = ["station.kind=bays", beside_the_lanes];
    let stem_of = |settings| {
        resolve(SMALLEST, settings)
            .unwrap()
            .setup
            .swarm
            .station()
            .bays()
            .unwrap()
            .stem()
    };
    assert_eq!([stem_of(&settings[..1]), stem_of(&settings)], [4, 7]);
    let message = refusal(&[settings[0], settings[1], "station.stem=5"]);
    assert!(message.contains("box [1, -3] is in the way"), "{message}");
}

#[test]
fn a_gesture_that_means_nothing_or_two_things_is_refused() {
    for (gesture, expected) in [
        ("{turn=[9,9]}", "that node is not in the shape"),
        ("{turn=[1,1], remove=[0,0]}", "that would add [1, 0]"),
        ("{become='E#', add=[1,0]}", "takes one of"),
        ("{become='E.#'}", "not joined to the root"),
        (
            "{add=[1,0], width=3}",
            "`width` goes only with `become_file`",
        ),
        ("{become_file='no-such.png'}", "no-such.png"),
    ] {
        let message = refusal(&[&format!("gesture=[{gesture}]")]);
        assert!(message.contains(expected), "{gesture}: {message}");
    }
}

#[test]
fn a_target_shape_is_laid_over_the_root_and_written_out_as_single_changes() {
    let settings = [
        "station.kind=bays",
        "person.gesture=turn",
        "gesture=[{become='##E', step=9}]",
    ];
    let scenario = resolve(SMALLEST, &settings).unwrap();
    let gestures = scenario
        .gestures
        .iter()
        .map(|it| (it.difference.edit().unwrap().to_string(), it.step));
    assert_eq!(
        Vec::from_iter(gestures),
        [
            ("add [-1, 0]".into(), Some(9)),
            ("add [-2, 0]".into(), None)
        ]
    );
    assert_eq!(rewritten(&scenario), scenario);
}
