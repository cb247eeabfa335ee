//! Seeded random streams: one for each purpose and robot, so that no draw disturbs another.

use rand::{RngCore, SeedableRng};

use crate::robot::RobotId;

pub type Stream = rand_pcg::Pcg64Mcg;

/// The numbers are part of every digest: add to them, and never change them.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Controller = 1,
    Oscillator = 2,
    Loss = 3,
    Jitter = 4,
    Bursts = 5,
    Duplication = 6,
    Shapes = 7,
    Chaos = 8,
    Speed = 9,
    PoseNoise = 10,
    Walls = 11,
    BackOff = 12,
    LinkBursts = 13,
    StoppingError = 14,
    StartDelay = 15,
    WheelImbalance = 16,
    Shadowing = 17,
    BitErrors = 18,
}

pub fn stream(seed: u64, purpose: Purpose, robot: RobotId) -> Stream {
    numbered_stream(seed, purpose, robot.0.into())
}

/// The same whichever way round the robots are given.
pub fn pair_stream(seed: u64, purpose: Purpose, [a, b]: [RobotId; 2]) -> Stream {
    numbered_stream(
        seed,
        purpose,
        u32::from(a.max(b).0) << 16 | u32::from(a.min(b).0),
    )
}

fn numbered_stream(seed: u64, purpose: Purpose, number: u32) -> Stream {
    // Scrambled first, so that neighbouring seeds share no streams.
    let scrambled = Stream::seed_from_u64(seed).next_u64();
    Stream::seed_from_u64(scrambled ^ ((purpose as u64) << 32) ^ u64::from(number))
}
