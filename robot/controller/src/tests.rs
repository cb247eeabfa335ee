//! Garbage in a radio frame never panics a robot. A small swarm makes two changes, so that the
//! garbage meets every `Phase` and `Guidance`. A failure prints its seed.

mod fuzzer;
mod swarm;

use sculpt_model::paper::{FrameKind, Method};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, SwarmTime};
use sculpt_model::{Payload, codec};

use self::fuzzer::Fuzzer;
use self::swarm::{Swarm, Target};
use crate::message::{Beacon, Message, NoticeVersion, Stamp};

const SEEDS: u64 = 300;
/// Garbage causes replies, which wake robots to hear more garbage, so the amount is capped.
const MAX_GARBAGE: u32 = 500;

/// Runs swarms that hear `garbage`. [`Swarm::run`] checks every answer.
fn fuzz(garbage: impl Fn(&mut Fuzzer, &Target) -> Vec<Payload>) {
    for method in Method::BUILT_IN {
        for seed in 0..SEEDS {
            let mut fuzzer = Fuzzer::new(seed);
            // A later onset finds the swarm further into its changes.
            let (from_step, chance) = fuzzer.onset();
            let mut left = MAX_GARBAGE;
            Swarm::new(seed, method.clone()).run(|target| {
                if target.step >= from_step && left > 0 && fuzzer.happens(chance) {
                    left -= 1;
                    garbage(&mut fuzzer, target)
                } else {
                    Vec::new()
                }
            });
        }
    }
}

#[test]
fn without_garbage_the_swarm_sends_every_built_in_kind_of_frame() {
    let runs = [
        (0, Method::Communication),
        (0, Method::Movement),
        (10, Method::Movement),
    ]
    .map(|(seed, method)| Swarm::new(seed, method).run(|_| Vec::new()));
    for kind in FrameKind::ALL
        .into_iter()
        .filter(|&it| it != FrameKind::Custom)
    {
        let mut frames = runs.iter().flatten().flat_map(|answer| &answer.frames);
        assert!(
            frames.any(|frame| frame.label == kind.label()),
            "no {kind:?}"
        );
    }
}

#[test]
fn robots_survive_random_bytes() {
    fuzz(|fuzzer, _| vec![fuzzer.noise()]);
}

#[test]
fn robots_survive_random_fragments() {
    fuzz(Fuzzer::fragments);
}

#[test]
fn robots_survive_mutated_frames() {
    fuzz(|fuzzer, target| vec![fuzzer.mutant(target)]);
}

#[test]
fn robots_survive_well_formed_messages_with_extreme_fields() {
    fuzz(|fuzzer, target| vec![codec::encode(&fuzzer.message(target)).into()]);
}

#[test]
fn undecodable_frames_change_no_answer() {
    for method in Method::BUILT_IN {
        for seed in 0..SEEDS / 4 {
            let mut fuzzer = Fuzzer::new(seed);
            let noisy = Swarm::new(seed, method.clone()).run(|target| {
                let mut frames = vec![fuzzer.noise(), fuzzer.mutant(target)];
                frames.retain(|frame| {
                    !frame.starts_with(&[0xff]) && codec::decode::<Message>(frame).is_err()
                });
                frames
            });
            assert!(
                noisy == Swarm::new(seed, method.clone()).run(|_| Vec::new()),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_stamp_with_an_extreme_time_changes_no_move() {
    let moves = |nanos: Option<i64>| {
        let beacon = nanos.map(|nanos| {
            let time = SwarmTime::ZERO + Span::from_nanos(nanos);
            let stamp = Stamp {
                time,
                lineage: RobotId(0),
                echo: None,
            };
            Payload::from(codec::encode(&Message::Beacon(Beacon {
                from: RobotId(99),
                stamp,
                version: NoticeVersion::default(),
            })))
        });
        // Only at boot does a robot copy a neighbour's time outright.
        let answers = Swarm::new(0, Method::Movement).run(|target| {
            beacon
                .iter()
                .filter(|_| target.step == 0)
                .cloned()
                .collect()
        });
        answers
            .iter()
            .filter_map(|answer| answer.action.motion)
            .collect::<Vec<_>>()
    };
    for nanos in [i64::MIN, i64::MAX] {
        assert!(moves(Some(nanos)) == moves(None), "{nanos} ns");
    }
}
