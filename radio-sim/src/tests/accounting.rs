//! With everything on at once, the counts still tell the truth.

use rand::Rng;
use sculpt_model::control::Cut;
use sculpt_model::paper::Order;
use sculpt_model::random::{self, Purpose};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::{JitterModel, RadioSpec};
use sculpt_model::traffic::LossCause;
use sculpt_model::wall::Wall;

use super::lab::{Lab, PERFECT_CLOCK, ms, slow_radio};

/// Six robots talk for 20 s through every cause of loss. Robot 4 crashes half-way.
fn storm(seed: u64, duplicate: f64) -> Lab {
    let radio = RadioSpec {
        latency: ms(2_000),
        jitter: ms(30),
        jitter_model: JitterModel::Exponential,
        loss: 0.1,
        edge_loss: 0.2,
        burst_share: 0.1,
        duplicate,
        queue_frames: 2,
        shared_channel: true,
        max_frame_bytes: 20,
        ..slow_radio()
    };
    let between_the_columns = Wall {
        from: [0.5, 0.0],
        to: [0.5, -4.0],
        loss: 0.1,
    };
    let mut lab = Lab::with_walls(
        seed,
        6,
        radio,
        PERFECT_CLOCK,
        None,
        vec![between_the_columns],
    );
    let mut random = random::stream(0, Purpose::Controller, RobotId(0));
    for _ in 0..600 {
        let (robot, at_ms) = (random.random_range(0..6), random.random_range(0..20_000));
        for _ in 0..random.random_range(1..=3) {
            lab.send_sized(robot, at_ms, random.random_range(4..=22));
        }
    }
    let blackout = Cut::Blackout(vec![RobotId(1)]);
    let partition = Cut::Partition {
        robots: vec![RobotId(0), RobotId(5)],
        one_way: true,
    };
    for (at_ms, order) in [
        (2_000, Order::Cut(blackout.clone())),
        (3_000, Order::Cut(partition.clone())),
        (4_000, Order::Restore(blackout)),
        (5_000, Order::Restore(partition)),
        (10_000, Order::Crash(RobotId(4))),
    ] {
        lab.run_to(at_ms);
        lab.obey(order);
    }
    lab.run_to(30_000);
    lab
}

#[test]
fn every_frame_in_range_is_heard_or_lost_to_one_cause() {
    for seed in 0..10 {
        let lab = storm(seed, 0.2);
        let counts = &lab.report.radio;
        for cause in LossCause::ALL {
            // Only a real radio gives up.
            let is_possible = cause != LossCause::ChannelBusy;
            assert_eq!(lab.lost(cause) > 0, is_possible, "seed {seed}: {cause:?}");
        }
        assert_eq!(counts.in_range, counts.delivered + counts.total_lost());
        let heard: usize = (0..6).map(|robot| lab.heard(robot).len()).sum();
        assert_eq!(
            heard as u64,
            counts.delivered + counts.duplicated,
            "seed {seed}"
        );
    }
}

#[test]
fn the_reported_deliveries_and_latency_are_those_that_robots_saw() {
    let lab = storm(1, 0.0);
    let heard = || (0..6).flat_map(|robot| lab.heard(robot));
    let total_ns: u128 = heard().map(|heard| heard.delay.as_nanos() as u128).sum();
    assert_eq!(lab.report.radio.delivered, heard().count() as u64);
    assert_eq!(lab.report.radio.total_latency_ns, total_ns);
}

#[test]
fn the_seed_decides_every_draw() {
    let [first, again, other] = [1, 1, 2].map(|seed| storm(seed, 0.2));
    assert_eq!(first.report, again.report);
    assert_eq!(first.heard(1), again.heard(1));
    assert_ne!(first.heard(1), other.heard(1));
}
