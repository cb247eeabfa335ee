//! Each example does what the built-in method that it copies does.

use std::ops::Range;

use serde_json::Value;

use crate::lab::{Lab, MEMORY_MESSAGE, PASS_BACK};

const TWINS: [[&str; 2]; 2] = [["communication", MEMORY_MESSAGE], ["movement", PASS_BACK]];

/// The moves must be equal to the microsecond, and the figures equal but for the frames' sizes.
#[track_caller]
fn assert_twins(scenario: &str, twins: [&str; 2]) {
    let lab = Lab::new();
    let [built_in, example] = [0, 1].map(|out| {
        let method = twins[out];
        lab.expect(
            0,
            &format!("run {scenario} --engine sim --method {method} --out {out}"),
        );
        let mut summary = lab.json(&format!("{out}/summary.json"));
        for change in summary["changes"].as_array_mut().unwrap() {
            change["traffic"] = Value::Null;
        }
        let figures = [
            "/changes",
            "/path",
            "/clock",
            "/steps",
            "/radio/sent",
            "/radio/lost",
        ];
        let figures = figures.map(|pointer| summary.pointer(pointer).unwrap().clone());
        (lab.read(&format!("{out}/moves.csv")), figures)
    });
    assert!(
        built_in.0 == example.0,
        "{scenario}: {twins:?} moved differently"
    );
    assert_eq!(built_in.1, example.1, "{scenario}: {twins:?}");
}

fn assert_twins_on_random_shapes(seeds: Range<u32>) {
    for seed in seeds {
        let (boxes, gate) = (
            2 + seed % 11,
            ["south", "west", "north", "east"][seed as usize % 4],
        );
        let scenario = format!(
            "random --seed {seed} --set random.boxes={boxes} --set random.gestures=3 \
             --set shape.gate={gate} --set swarm.start=formed --set swarm.robots={}",
            4 * (boxes + 3) + 4
        );
        TWINS
            .into_iter()
            .for_each(|twins| assert_twins(&scenario, twins));
    }
}

#[test]
fn the_examples_move_as_their_twins_on_random_shapes() {
    assert_twins_on_random_shapes(1..5);
}

#[test]
#[ignore = "takes minutes"]
fn the_examples_move_as_their_twins_on_100_random_shapes() {
    assert_twins_on_random_shapes(1..101);
}

#[test]
fn the_examples_move_as_their_twins_in_n_to_u() {
    TWINS
        .into_iter()
        .for_each(|twins| assert_twins("n-to-u", twins));
}

#[test]
fn the_examples_move_as_their_twins_on_a_slow_radio_that_loses_and_repeats_frames() {
    let scenario =
        "paper-subtraction --set radio.loss=0.3 --set radio.duplicate=0.2 --set radio.latency=1s";
    TWINS
        .into_iter()
        .for_each(|twins| assert_twins(scenario, twins));
}

#[test]
fn the_pass_back_moves_as_its_twin_with_bays() {
    assert_twins("paper-addition --set station.kind=bays", TWINS[1]);
}
