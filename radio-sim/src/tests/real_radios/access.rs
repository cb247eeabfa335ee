//! Each radio's way of taking the channel.

use sculpt_model::control::Order;
use sculpt_model::preset::Preset;
use sculpt_model::robot::RobotId;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::Span;
use sculpt_model::traffic::LossCause;

use super::{Field, grid, radio};

#[test]
fn a_lone_frame_takes_the_time_that_robots_are_told() {
    for &(name, preset) in Preset::NAMES {
        let field = Field::new(radio(preset), grid(2, 2, 1.0));
        let latency = field.chatter(1, 1.0, 30, 5_000).counts().mean_latency();
        let ratio = latency.unwrap().ratio(radio(preset).sending_time(30));
        assert!((ratio - 1.0).abs() < 0.01, "{name}: {ratio}");
    }
}

#[test]
fn a_radio_with_no_carrier_sense_has_the_throughput_of_pure_aloha() {
    let (radios, nrf24) = (40, radio(Preset::Nrf24));
    let rate = 0.5 / nrf24.airtime(32).as_secs_f64() / radios as f64;
    let field = Field::new(nrf24, grid(radios, 8, 0.1));
    let counts = field.chatter(radios, rate, 32, 20_000).counts();
    let delivered = counts.delivered as f64 / counts.in_range as f64;
    assert!((delivered - (-1.0_f64).exp()).abs() < 0.02, "{delivered}");
}

/// Bianchi (2000): of `n` saturated stations that never widen their window of `w` slots, each sends
/// in a slot with the chance 2 / (w + 1).
#[test]
fn saturated_wifi_collides_as_bianchi_predicts_and_never_gives_up() {
    let wifi = RadioSpec {
        queue_frames: 2_000,
        ..radio(Preset::Wifi)
    };
    let field = Field::new(wifi, grid(10, 5, 0.1));
    let counts = field.chatter(10, 1e5, 100, 20_000).counts();
    let delivered = counts.delivered as f64 / counts.in_range as f64;
    let expected = (1.0 - 2.0 / 33.0_f64).powi(9);
    assert!((delivered - expected).abs() < 0.03, "{delivered}");
    assert_eq!(
        counts.total_lost(),
        counts.lost[LossCause::Collision as usize]
    );
}

#[test]
fn a_frame_that_is_never_sent_is_counted_with_its_cause() {
    let jammed = RadioSpec {
        max_frame_bytes: 5_000,
        queue_frames: 1,
        ..radio(Preset::Ieee802154)
    };
    let field = Field::new(jammed, grid(3, 3, 1.0)).send(1, 0, 5_000);
    let field = field
        .send(2, 5_000, 5_001)
        .send(2, 6_000, 9)
        .send(2, 6_100, 9);
    assert_eq!(
        field.fates(),
        ["delivered", "oversize", "channel_busy", "queue_full"]
    );
}

#[test]
fn a_crash_leaves_the_channel_clear_and_the_queue_unsent() {
    let field = Field::new(radio(Preset::Lora), grid(4, 4, 0.1));
    let mut field = field.send(1, 0, 9).send(1, 1, 9).send(2, 50_000, 9);
    field.run_to(Span::from_millis(10));
    for robot in [1, 3] {
        field.world.obey(Order::Crash(RobotId(robot)));
    }
    let counts = field.counts();
    assert_eq!((counts.total_sent().frames, counts.delivered), (2, 3));
    // This floor keeps a crashed robot in range.
    assert_eq!(counts.lost[LossCause::Crashed as usize], 1 + 2);
}
