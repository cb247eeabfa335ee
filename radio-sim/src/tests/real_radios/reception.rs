//! Signal strength, interference and capture.

use std::collections::BTreeMap;

use sculpt_model::control::Order;
use sculpt_model::links::{Links, RadioKeys, RadioUpdate};
use sculpt_model::preset::Preset;
use sculpt_model::robot::RobotId;
use sculpt_model::spec::RadioSpec;
use sculpt_model::wall::Wall;

use super::{Field, grid, radio};

/// Robot 0 listens to robots 1 and 2, which send without listening.
fn two_senders(preset: Preset, [one_m, two_m]: [f64; 2], walls: Vec<Wall>) -> Field {
    let radio = RadioSpec {
        carrier_sense: false,
        ..radio(preset)
    };
    Field::with_walls(radio, walls, vec![[0.0, 0.0], [one_m, 0.0], [0.0, two_m]])
}

#[test]
fn of_two_frames_that_begin_together_only_a_much_stronger_one_is_read() {
    for &(name, preset) in Preset::NAMES {
        let fates = |metres| {
            let field = two_senders(preset, metres, Vec::new());
            field.send(1, 0, 30).send(2, 0, 30).fates()
        };
        assert_eq!(fates([0.2, 4.0]), ["delivered", "collision"], "{name}");
        assert_eq!(fates([4.0, 0.2]), ["collision", "delivered"], "{name}");
        if preset != Preset::Ieee802154 {
            assert_eq!(fates([1.0, 1.5]), ["collision", "collision"], "{name}");
        }
    }
}

#[test]
fn a_strong_frame_takes_over_only_during_the_preamble() {
    let fates = |later_us| {
        let field = two_senders(Preset::Lora, [10.0, 1.0], Vec::new());
        field.send(1, 0, 30).send(2, later_us, 30).fates()
    };
    assert_eq!(fates(8_000), ["collision", "delivered"]);
    assert_eq!(fates(9_000), ["collision", "collision"]);
}

#[test]
fn a_frame_from_out_of_range_interferes_unless_a_wall_stops_it() {
    let fates = |walls| {
        let field = two_senders(Preset::Nrf24, [18.0, 25.0], walls);
        field.send(1, 0, 30).send(2, 50, 30).fates()
    };
    let wall = Wall {
        from: [-1.0, 5.0],
        to: [1.0, 5.0],
        loss: 1.0,
    };
    assert_eq!(fates(Vec::new()), ["collision", "out of range"]);
    assert_eq!(fates(vec![wall]), ["delivered", "out of range"]);
}

#[test]
fn a_radio_hears_nothing_while_it_sends() {
    let field = Field::new(radio(Preset::Nrf24), grid(2, 2, 1.0));
    let fates = field
        .send(1, 0, 30)
        .send(0, 400, 1)
        .send(1, 5_000, 30)
        .fates();
    assert_eq!(fates, ["collision", "delivered"]);
}

#[test]
fn one_link_can_be_given_its_own_power() {
    let mut field = Field::new(radio(Preset::Wifi), grid(3, 3, 10.0)).send(1, 0, 9);
    let mut update = RadioUpdate::from(radio(Preset::Wifi));
    update.patch.keys = RadioKeys::matching(|key| key == "tx_power_dbm");
    update.patch.values.tx_power_dbm = Some(5.0);
    update.links = Links {
        to: Some(vec![RobotId(2)]),
        ..Links::default()
    };
    field.world.obey(Order::SetRadio(update.into()));
    let frame = field.trace().remove(0);
    let dbm = [0, 2].map(|robot| frame.rssi_at(RobotId(robot)).unwrap().dbm());
    assert_eq!(dbm, [-56.68, -71.68]);
}

#[test]
fn shadowing_is_normal_and_the_same_both_ways_and_every_time() {
    let shadowed = RadioSpec {
        shadowing_db: Some(6.0),
        ..radio(Preset::Wifi)
    };
    let field = Field::new(shadowed, grid(60, 8, 0.05)).chatter(60, 1.0, 9, 120);
    let mut gains = BTreeMap::new();
    for frame in field.trace() {
        for (to, rssi) in frame.strengths {
            let pair = [to.min(frame.from), to.max(frame.from)];
            assert_eq!(*gains.entry(pair).or_insert(rssi), rssi);
        }
    }
    let mean_of = |power| {
        let terms = gains.values().map(|it| (it.dbm() + 26.68).powi(power));
        terms.sum::<f64>() / gains.len() as f64
    };
    assert_eq!(gains.len(), 60 * 59 / 2);
    assert!(mean_of(1).abs() < 0.5 && (mean_of(2).sqrt() - 6.0).abs() < 0.3);
}

/// The figures are from the Grenoble trace of the 6TiSCH simulator, whose frames had 100 bytes.
#[test]
fn a_higher_noise_floor_and_a_little_loss_match_real_links() {
    let grenoble = RadioSpec {
        noise_floor_dbm: Some(-87.0),
        loss: 0.1,
        ..radio(Preset::Ieee802154)
    };
    let propagation = grenoble.data_sheet().unwrap().propagation;
    for (from_dbm, measured) in [(-93.0, 0.01), (-90.0, 0.26), (-87.0, 0.86), (-84.0, 0.91)] {
        let across_the_bin = (0..30).map(|tenths| from_dbm + 0.05 + 0.1 * f64::from(tenths));
        let receivers = across_the_bin.map(|dbm| [propagation.distance_m(dbm), 0.0]);
        let places = [[0.0, 0.0]].into_iter().chain(receivers).collect();
        let counts = Field::new(grenoble, places)
            .chatter(1, 1.0, 89, 500)
            .counts();
        let delivery = counts.delivered as f64 / (30.0 * 500.0);
        println!("from {from_dbm} dBm: {delivery:.2}");
        assert!((delivery - measured).abs() < 0.03, "{from_dbm}: {delivery}");
    }
}
