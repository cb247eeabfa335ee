//! `--trace`, and the figures that must agree with it.

use std::process::Command;

use crate::common::{Desk, skip_for_lack_of};
use crate::rows::{Row, mean_ms, traced};

/// Every way to lose a frame after it has been counted, and every kind of message.
const BUSY: &str = "paper-addition --protocol guarded --set timing.adaptive=true \
    --set radio.bit_rate=50kbps --set radio.shared_channel=true --set radio.carrier_sense=true \
    --set radio.duplicate=0.1 --set radio.loss=0.1 --set radio.latency=200ms \
    --set 'wall=[{from=[0.5,-9],to=[0.5,9],loss=0.1}]' --set 'radio_change=[{from=3,latency=\"9ms\"}]' \
    --set 'fault=[{kind=\"crash\",step=2,robots=[30,31]}]'";

#[test]
fn the_rows_add_up_to_the_summary_and_change_no_digest() {
    let desk = Desk::new();
    let rows = traced(&desk, BUSY);
    let summary = desk.json("out/summary.json");
    let (radio, of) = (&summary["radio"], |fate: &str| {
        rows.iter().filter(|row| row.fate == fate).count()
    });
    assert_eq!(radio["delivered"], of("delivered"));
    assert_eq!(radio["duplicated"], of("duplicate"));
    for (cause, count) in radio["lost_by_cause"].as_object().unwrap() {
        assert_eq!(*count, of(cause), "{cause}");
    }
    assert!(
        ["duplicate", "collision", "crashed", "wall", "random"]
            .iter()
            .all(|fate| of(fate) > 0)
    );

    let delivered = || rows.iter().filter(|row| row.fate == "delivered");
    let mut latencies = Vec::from_iter(delivered().filter_map(Row::latency_ms));
    latencies.sort_by(f64::total_cmp);
    let quantile = |share: f64| latencies[((latencies.len() - 1) as f64 * share) as usize];
    for (name, expected) in [
        ("achieved_latency_ms", mean_ms(delivered())),
        ("latency_min_ms", quantile(0.0)),
        ("latency_p50_ms", quantile(0.5)),
        ("latency_p99_ms", quantile(0.99)),
        ("latency_max_ms", quantile(1.0)),
    ] {
        let figure = radio[name].as_f64().unwrap();
        assert!(
            (figure / expected - 1.0).abs() < 0.005,
            "{name}: {figure} for {expected}"
        );
    }
    let on_link = |row: &&Row| (row.from, row.to) == (3, 4) && row.fate != "duplicate";
    let (all, arrived) = (
        rows.iter().filter(on_link).count(),
        delivered().filter(on_link).count(),
    );
    assert!(
        desk.read("out/links.csv")
            .contains(&format!("\n3,4,{arrived},{}\n", all - arrived))
    );
    assert!(desk.read("out/report.html").contains("Worst links"));

    desk.expect(0, "run out/scenario.toml --engine sim --out plain");
    assert_eq!(desk.json("plain/summary.json")["digest"], summary["digest"]);
    assert!(!desk.path("plain/radio.csv").exists());
}

#[test]
fn both_engines_trace_the_same_frames() {
    let desk = Desk::new();
    let arguments = "paper-addition --set swarm.robots=20 --set timing.warm_up=20s \
        --set radio.bit_rate=50kbps --set radio.shared_channel=true --set radio.carrier_sense=true \
        --set 'radio_change=[{step=1,after=\"2s\",robots=3,latency=\"2ms\",loss=0.1}]'";
    assert!(traced(&desk, arguments) == traced(&desk, &format!("{arguments} --engine process")));
}

#[test]
fn a_trace_can_be_limited_to_steps_or_robots() {
    let desk = Desk::new();
    let all = traced(&desk, "paper-addition");
    let mut steps = csv::Reader::from_path(desk.path("out/steps.csv")).unwrap();
    let column = steps
        .headers()
        .unwrap()
        .iter()
        .position(|name| name == "start_s")
        .unwrap();
    let starts = Vec::from_iter(
        steps
            .records()
            .map(|row| row.unwrap()[column].parse::<f64>().unwrap()),
    );

    let some = traced(&desk, "paper-addition --trace-steps 3-4 --trace-robots 5,6");
    let (first, last) = (some[0].sent_s, some[some.len() - 1].sent_s);
    assert!(
        (-0.01..1.0).contains(&(first - starts[2])) && (-0.01..1.0).contains(&(starts[4] - last))
    );
    let is_kept = |row: &Row| {
        (first..=last).contains(&row.sent_s)
            && [row.from, row.to].iter().any(|it| [5, 6].contains(it))
    };
    assert!(some == Vec::from_iter(all.into_iter().filter(is_kept)));
    assert!(
        desk.expect(2, "run paper-addition --trace-robots 99")
            .contains("no robot 99")
    );
}

#[test]
fn tracing_changes_nothing() {
    let desk = Desk::new();
    let slow = "--set radio.bit_rate=250kbps";
    let shared = format!("{slow} --set radio.shared_channel=true --set radio.carrier_sense=true");
    let faulty = "--set radio.loss=0.1 --set radio.edge_loss=0.1 --set radio.duplicate=0.2";
    for settings in ["", slow, &shared, faulty, &format!("{shared} {faulty}")] {
        let rows = traced(&desk, &format!("paper-addition {settings}"));
        let plain = Desk::new();
        let arguments = format!("run paper-addition {settings} --engine sim --out out");
        plain.expect(0, &arguments);
        let [traced, untraced] = [&desk, &plain].map(|it| it.json("out/summary.json"));
        let delivered = rows.iter().filter(|row| row.fate == "delivered");
        assert_eq!(untraced["radio"]["delivered"], delivered.count());
        if ["", slow].contains(&settings) {
            assert_eq!(untraced["radio"]["delivered"], rows.len());
        }
        assert_eq!(untraced["radio"], traced["radio"]);
        assert_eq!(untraced["digest"], traced["digest"]);
        assert_eq!(plain.read("out/links.csv"), desk.read("out/links.csv"));
    }
}

#[test]
fn wireshark_dissects_every_message() {
    if Command::new("tshark").arg("--version").output().is_err() {
        return skip_for_lack_of("tshark");
    }
    let desk = Desk::new();
    desk.expect(0, "init mine.py --from pass-back");
    let claim = "        partner = memory.node.partner\n";
    let also_broadcast = format!("{claim}        robot.broadcast(bytes([9, 0]))\n");
    desk.write(
        "mine.py",
        desk.read("mine.py").replace(claim, &also_broadcast),
    );
    for (arguments, expected) in [
        (
            "paper-addition --method mine.py",
            &[
                "custom serial=1 step=",
                "custom change=1",
                "acknowledges=custom",
            ][..],
        ),
        (
            "paper-subtraction --set radio.max_frame_bytes=16",
            &[
                "fragment=2",
                "edit=remove",
                "resume=",
                "acknowledges=memory",
            ],
        ),
        (
            "paper-addition --method movement --set timing.adaptive=true",
            &["pass_back step=", "claim step=", "beacon time="],
        ),
        (
            "n-to-u-at-once --set swarm.start=formed --set steps=11 --set swarm.beacon=3s",
            &["edit=become added=3 removed=5 start=2"],
        ),
        (
            "paper-subtraction --set station.kind=bays",
            &["hold=", "position tick=", "memory change=1"],
        ),
    ] {
        traced(&desk, arguments);
        let mut tshark = Command::new("tshark");
        tshark.current_dir(desk.path("out")).args([
            "-X",
            "lua_script:sculpt.lua",
            "-r",
            "radio.pcapng",
            "-T",
            "fields",
        ]);
        let output = tshark
            .args([
                "-e",
                "_ws.col.Info",
                "-e",
                "_ws.expert.message",
                "-e",
                "sculpt.fate",
            ])
            .output()
            .unwrap();
        let packets = String::from_utf8(output.stdout).unwrap();
        let radio = &desk.json("out/summary.json")["radio"];
        assert_eq!(radio["sent"], packets.lines().count());
        assert_eq!(radio["delivered"], packets.matches("delivered").count());
        assert_eq!(packets.lines().find(|line| line.contains("Lua")), None);
        assert!(
            expected.iter().all(|text| packets.contains(text)),
            "{arguments}"
        );
    }
}
