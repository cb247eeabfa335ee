//! The paper's protocol on poor radios and clocks.

use sculpt_referee::paper::ViolationKind;

use crate::harness::{Drive, Run, built_in};

const METHODS: [&str; 2] = ["method=communication", "method=movement"];

#[test]
fn changes_survive_poor_radios_and_clocks() {
    for name in ["lossy", "slow-radio", "crowded-air", "wandering-clocks"] {
        for method in METHODS {
            for seed in ["seed=1", "seed=2", "seed=3"] {
                let summary = Run::passing(&built_in(name, &[method, seed])).summary;
                assert_eq!(summary.figures.changes.len(), 2);
            }
        }
    }
}

#[test]
fn a_slow_radio_makes_only_the_communication_based_method_hold() {
    let holds = METHODS.map(|method| {
        let summary = Run::passing(&built_in("slow-radio", &[method])).summary;
        summary.figures.changes[0].hold_steps
    });
    assert!(holds[0] > 0 && holds[1] == 0, "{holds:?}");
}

#[test]
fn too_short_a_notice_or_resume_time_splits_the_swarm() {
    let slower = "radio.latency=2s";
    Run::passing(&built_in("slow-radio", &[slower]));
    for hurried in ["timing.notice=0", "timing.resume=0"] {
        let run = Run::of(&built_in("slow-radio", &[slower, hurried]));
        assert_eq!(run.violation().kind, ViolationKind::Collision, "{hurried}");
    }
}

#[test]
fn skew_stays_under_ten_milliseconds_and_does_not_grow() {
    let settings = ["radio.loss=0.3", "clock.drift_ppm=100", "steps=1200"];
    let run = Run::passing(&built_in("paper-addition", &settings));
    assert!(run.summary.figures.clock.neighbour_skew_p99_ms.unwrap() <= 10.0);
    let hourly_means = run.recording.steps.chunks(300).map(|hour| {
        let skews = hour.iter().filter_map(|row| row.neighbour_skew_p99_ms);
        skews.sum::<f64>() / hour.len() as f64
    });
    let hourly_means = Vec::from_iter(hourly_means);
    assert!(hourly_means[3] < 1.1 * hourly_means[0], "{hourly_means:?}");
}

#[test]
fn sync_holds_when_several_beacons_are_in_flight() {
    let settings = ["radio.latency=7s", "gesture=[]", "steps=400"];
    let clock = Run::passing(&built_in("n-to-u", &settings))
        .summary
        .figures
        .clock;
    assert!(clock.neighbour_skew_max_ms.unwrap() < 15.0, "{clock:?}");
}

#[test]
fn without_sync_robots_collide_as_soon_as_the_lag_on_a_corner_reaches_303_ms() {
    let lags_on_a_corner = |leader: &Drive, follower: &Drive| {
        let runs_east_west = |drive: &Drive| drive.from.y == drive.to.y;
        follower.to == leader.from
            && runs_east_west(leader) != runs_east_west(follower)
            && leader.depart_s - follower.depart_s >= 0.302_943
    };
    for seed in ["seed=1", "seed=2", "seed=3"] {
        let run = Run::of(&built_in("no-sync", &[seed]));
        let drives = Vec::from_iter(run.drives());
        let fatal = drives.chunk_by(|a, b| a.step == b.step).find(|step| {
            let is_hit = |leader| step.iter().any(|other| lags_on_a_corner(leader, other));
            step.iter().any(is_hit)
        });
        assert_eq!(run.violation().kind, ViolationKind::Collision);
        assert_eq!(run.violation().step, fatal.unwrap()[0].step);
    }
}

#[test]
#[ignore = "takes a minute"]
fn ten_thousand_robots_pass_their_memory_in_64_byte_frames() {
    let figures = Run::passing(&built_in("large", &[])).summary.figures;
    let frames = figures.radio.by_kind["memory"].frames;
    assert!(frames > 12 * u64::from(figures.changes[0].memory_hops));
    assert_eq!(figures.radio.lost, 0);
}

#[test]
fn a_frame_limit_above_the_longest_message_changes_nothing() {
    for method in METHODS {
        let digest = |limit| {
            Run::passing(&built_in("crowded-air", &[method, limit]))
                .summary
                .digest
        };
        assert_eq!(
            digest("radio.max_frame_bytes=65535"),
            digest("radio.max_frame_bytes=64")
        );
    }
}

#[test]
fn the_configured_latency_is_the_one_that_was_in_force() {
    let change = "radio_change=[{step=10, latency='40ms'}]";
    let radio = Run::passing(&built_in("paper-addition", &[change]))
        .summary
        .figures
        .radio;
    assert!(
        (30.0..40.0).contains(&radio.configured_latency_ms),
        "{radio:?}"
    );
    assert!((radio.achieved_latency_ms.unwrap() - radio.configured_latency_ms).abs() < 0.1);
}
