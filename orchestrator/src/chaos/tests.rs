use std::ops::RangeInclusive;

use sculpt_model::paper::{Method, Protocol};

use super::{Draw, failure, scenario, simulate};

const WIDE: Draw = Draw {
    is_wide: true,
    method: None,
};

fn failing_seeds(seeds: RangeInclusive<u64>, draw: &Draw, protocol: Protocol) -> Vec<u64> {
    let fails = |&seed: &u64| failure(&simulate(&scenario(seed, draw, protocol))).is_some();
    seeds.filter(fails).collect()
}

#[test]
fn chaos_finds_no_failure_in_the_first_standard_seeds() {
    assert_eq!(
        failing_seeds(1..=200, &Draw::default(), Protocol::Guarded),
        [0; 0]
    );
}

#[test]
fn chaos_finds_no_failure_in_the_first_wide_seeds() {
    assert_eq!(failing_seeds(1..=100, &WIDE, Protocol::Guarded), [0; 0]);
}

#[test]
fn chaos_finds_no_failure_in_the_first_seeds_of_replan() {
    let draw = Draw {
        is_wide: false,
        method: Some(Method::Replan),
    };
    let (mut reshapes, mut abandoned) = (0, 0);
    for seed in 1..=60 {
        let summary = simulate(&scenario(seed, &draw, Protocol::Guarded));
        assert_eq!(failure(&summary), None, "seed {seed}");
        for change in &summary.figures.changes {
            let is_half_made = change.start_step.is_some() && change.primary_steps.is_none();
            reshapes += u32::from(change.request.reshape.is_some());
            abandoned += u32::from(change.request.reshape.is_some() && is_half_made);
        }
    }
    assert!(reshapes > 40 && abandoned > 5, "{reshapes}, {abandoned}");
}

#[test]
fn the_same_seeds_break_the_papers_protocol() {
    assert!(failing_seeds(1..=30, &Draw::default(), Protocol::Paper).len() > 15);
}

#[test]
fn the_wide_draw_has_batteries_a_shared_channel_and_faults_in_the_warm_up() {
    let drawn = Vec::from_iter((1..=20).map(|seed| scenario(seed, &WIDE, Protocol::Guarded)));
    assert!(drawn.iter().any(|it| it.setup.battery.is_some()));
    assert!(drawn.iter().any(|it| it.setup.swarm.radio.shared_channel));
    assert!(
        drawn
            .iter()
            .flat_map(|it| &it.faults)
            .any(|fault| fault.step == 0)
    );
}
