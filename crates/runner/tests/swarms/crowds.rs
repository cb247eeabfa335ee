//! Swarms that share one real radio's channel.

use sculpt_model::traffic::LossCause;

use crate::harness::{Run, built_in};

const METHODS: [&str; 3] = ["method=communication", "method=movement", "method=replan"];

/// The map of a block of boxes, and the removal of its far corner.
fn block(width: usize, height: usize) -> [String; 2] {
    let row = "#".repeat(width);
    let map = format!("{row}\n").repeat(height - 1) + "E" + &row[1..];
    let gesture = format!("gesture=[{{remove=[{}, {}]}}]", width - 1, height - 1);
    [format!("shape.map='''{map}'''"), gesture]
}

fn assert_removal_passes(width: usize, height: usize, settings: &[&str]) {
    let [map, gesture] = block(width, height);
    let all = [&[&map, &gesture, "swarm={start='formed'}"], settings].concat();
    let radio = Run::passing(&built_in("paper-subtraction", &all))
        .summary
        .figures
        .radio;
    assert!(radio.lost_by_cause[LossCause::Collision.name()] > 0);
}

#[test]
fn every_method_passes_a_removal_on_each_fast_radio() {
    for preset in ["802.15.4", "nrf24", "wifi"] {
        for method in METHODS {
            assert_removal_passes(4, 3, &[method, &format!("radio.preset={preset}")]);
        }
    }
}

#[test]
fn news_crosses_a_swarm_that_is_wider_than_a_weak_radio_reaches() {
    let weak = "radio={preset='802.15.4', tx_power_dbm=-57}";
    for method in METHODS {
        assert_removal_passes(10, 1, &[method, weak]);
    }
}

#[test]
#[ignore = "takes minutes"]
fn every_method_passes_a_removal_with_262_robots_on_802_15_4() {
    for seed in 1..=10 {
        for method in METHODS {
            let seed = format!("seed={seed}");
            assert_removal_passes(10, 6, &[method, &seed, "radio.preset=802.15.4"]);
        }
    }
}
