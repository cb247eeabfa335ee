//! The 802.15.4 preset against the lr-wpan model of ns-3 3.37, with its defaults.

use sculpt_model::preset::Preset;
use sculpt_model::traffic::LossCause;

use super::{Field, grid, radio};

const FRAMES: usize = 20_000;

/// Radios, gap in metres, frames a second and payload. Then ns-3's receivers of a frame, share given
/// up, and latency in milliseconds. Of two radios, only one sends.
type Row = (usize, f64, f64, usize, [f64; 3]);

const ROWS: [Row; 15] = [
    (2, 100.0, 50.0, 20, [0.977, 0.0, 2.63]),
    (2, 110.0, 50.0, 20, [0.742, 0.0, 2.63]),
    (2, 120.0, 50.0, 20, [0.189, 0.0, 2.62]),
    (36, 2.0, 1.0, 20, [34.7, 0.0, 2.77]),
    (36, 2.0, 10.0, 20, [29.9, 0.010, 4.84]),
    (36, 2.0, 20.0, 20, [21.1, 0.088, 6.93]),
    (36, 2.0, 5.0, 100, [28.8, 0.086, 9.14]),
    (36, 40.0, 1.0, 20, [14.5, 0.0, 2.74]),
    (36, 40.0, 20.0, 20, [10.4, 0.019, 5.32]),
    (36, 40.0, 10.0, 100, [8.33, 0.082, 9.40]),
    (36, 2.0, 50.0, 20, [7.36, 0.283, 11.15]),
    (36, 20.0, 15.0, 60, [16.0, 0.256, 9.69]),
    (64, 10.0, 5.0, 50, [48.2, 0.071, 7.39]),
    (100, 30.0, 4.0, 80, [20.2, 0.035, 7.47]),
    (256, 0.2, 1.0, 22, [230.0, 0.005, 4.27]),
];

/// Prints the row, and returns how sculpt's figures differ from it: receivers and latency as ratios.
fn compare((radios, gap_m, rate, bytes, expected): Row) -> [f64; 3] {
    let senders = if radios == 2 { 1 } else { radios };
    let places = grid(radios, radios.isqrt(), gap_m);
    let field = Field::new(radio(Preset::Ieee802154), places);
    let counts = field.chatter(senders, rate, bytes, FRAMES).counts();
    let receivers = counts.delivered as f64 / counts.total_sent().frames as f64;
    let given_up = counts.lost[LossCause::ChannelBusy as usize] as f64 / counts.in_range as f64;
    let latency_ms = counts.mean_latency().unwrap().as_millis_f64();
    println!(
        "{radios} radios, {gap_m} m, {rate}/s, {bytes} B: {receivers:.3}, {given_up:.3}, \
         {latency_ms:.2} ms, against {expected:?}"
    );
    [
        receivers / expected[0],
        given_up - expected[1],
        latency_ms / expected[2],
    ]
}

#[test]
fn receivers_and_latency_match_ns3() {
    for row in ROWS {
        let [receivers, given_up, latency] = compare(row);
        assert!((receivers - 1.0).abs() < 0.05, "{row:?}");
        assert!(given_up.abs() < 0.02, "{row:?}");
        assert!((latency - 1.0).abs() < 0.10, "{row:?}");
    }
}

/// ns-3 forgets an interfering frame that ends before the one that is being read, so it delivers
/// more where many senders are hidden from each other.
#[test]
fn long_frames_among_hidden_senders_fare_a_little_worse_than_in_ns3() {
    let [receivers, ..] = compare((16, 70.0, 30.0, 116, [2.30, 0.061, 9.69]));
    assert!((0.92..0.95).contains(&receivers), "{receivers}");
}
