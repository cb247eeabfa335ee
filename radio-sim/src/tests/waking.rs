//! Which robots may be awake together.

use sculpt_model::spec::RadioSpec;

use super::lab::{Lab, ms, steady_radio};

/// Robot 0 wakes, and a while later so does one that stands `rows` further down the lane.
fn are_awake_together(radio: RadioSpec, rows: u16, later_ms: i64) -> bool {
    let mut lab = Lab::new(40, radio);
    lab.send(0, 1_000);
    lab.send(rows, 1_000 + later_ms);
    lab.run_to(500);
    lab.awake_together(10_000) == 2
}

/// A hop takes 20 ms, and covers a row and a half.
#[test]
fn a_robot_waits_for_another_only_if_news_could_hop_between_them_in_time() {
    for (rows, last_ms) in [(1, 19), (2, 39), (4, 59), (5, 79), (10, 139)] {
        assert!(are_awake_together(steady_radio(), rows, last_ms), "{rows}");
        assert!(
            !are_awake_together(steady_radio(), rows, last_ms + 1),
            "{rows}"
        );
    }
}

/// Here a hop takes a second, in which a robot can drive half a row.
#[test]
fn robots_that_drive_carry_news_further() {
    let radio = RadioSpec {
        latency: ms(1_000),
        ..steady_radio()
    };
    assert!(!are_awake_together(radio, 2, 1_000));
    assert!(are_awake_together(radio, 5, 1_000));
}
