//! The settings of the world: its radio, its clocks and what makes time pass.

use std::ops::RangeInclusive;

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::preset::Preset;
use crate::random::{self, Purpose};
use crate::robot::RobotId;
use crate::time::Span;
use crate::wall::Wall;

/// Everything that the world is built from, apart from its floor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WorldSpec {
    pub seed: u64,
    pub robots: u16,
    pub radio: RadioSpec,
    pub walls: Vec<Wall>,
    pub clock: ClockSpec,
    pub alarm: AlarmKind,
}

/// One robot's speed as a multiple of the nominal speed, drawn uniformly within `spread` of 1.
pub fn speed_factor(seed: u64, robot: RobotId, spread: f64) -> f64 {
    1.0 + spread * random::stream(seed, Purpose::Speed, robot).random_range(-1.0..1.0)
}

/// What a jump of a robot's clock does to an alarm that is already set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AlarmKind {
    /// The alarm rings when the clock reads its time, so the jump moves it.
    Reading,
    /// The alarm counts down by itself, so the jump leaves it alone.
    Countdown,
}

/// What makes time pass.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Timebase {
    Virtual,
    /// `speed` is simulated seconds for each of the host's.
    Wall {
        speed: f64,
    },
}

impl Timebase {
    /// The speeds that a user may ask for, on either clock.
    pub const SPEEDS: RangeInclusive<f64> = 0.001..=1e6;
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RadioSpec {
    /// A real radio, on which signal strength decides who hears a frame. It never changes in a run.
    pub preset: Option<Preset>,
    pub range_m: f64,
    pub latency: Span,
    pub jitter: Span,
    pub jitter_model: JitterModel,
    /// Independent for each frame and receiver.
    pub loss: f64,
    /// Further loss at full range. It grows with the square of the distance.
    pub edge_loss: f64,
    /// The share of the time that each receiver spends in a burst (Gilbert-Elliott).
    pub burst_share: f64,
    /// The mean length of a burst.
    pub burst_length: Span,
    /// Further loss during a burst.
    pub burst_loss: f64,
    /// The chance that a delivered frame is delivered twice.
    pub duplicate: f64,
    /// Bits a second. Without one, frames take no airtime.
    pub bit_rate: Option<u32>,
    /// How many frames a radio holds, counting the one on the air.
    pub queue_frames: u16,
    /// Whether frames that overlap at a receiver destroy each other. Needs a bit rate.
    pub shared_channel: bool,
    /// Whether a radio waits for the channel to be clear. Needs a shared channel.
    pub carrier_sense: bool,
    pub max_frame_bytes: u16,
    // The rest override a preset's own figures. Read them through `data_sheet`.
    pub tx_power_dbm: Option<f64>,
    pub path_loss_exponent: Option<f64>,
    pub shadowing_db: Option<f64>,
    pub noise_floor_dbm: Option<f64>,
    pub sensitivity_dbm: Option<f64>,
    pub capture_db: Option<f64>,
    pub spreading_factor: Option<u8>,
}

impl RadioSpec {
    /// A fragment's header, and a few bytes to carry.
    pub const SMALLEST_FRAME_BYTES: u16 = 12;
    /// No frame is instant, so that a cause always comes before its effect.
    pub const SHORTEST_DELAY: Span = Span::from_micros(1);
    /// Normal jitter is cut off at this many standard deviations.
    pub const NORMAL_CUTOFF: u32 = 4;
    pub const LONGEST_RANGE_M: f64 = 10_000.0;

    #[inline]
    pub fn airtime(&self, bytes: usize) -> Span {
        match self.preset {
            None => self.time_for_bits(8 * bytes),
            Some(preset) => self.airtime_with_overhead(preset, bytes),
        }
    }

    #[inline]
    pub(crate) fn time_for_bits(&self, bits: usize) -> Span {
        self.bit_rate.map_or(Span::ZERO, |rate| {
            Span::from_secs_f64(bits as f64 / f64::from(rate))
        })
    }

    /// The least time from the end of sending to arrival.
    pub fn min_delay(&self) -> Span {
        let early = match self.jitter_model {
            JitterModel::Uniform => self.jitter,
            JitterModel::Normal => self.jitter * Self::NORMAL_CUTOFF,
            JitterModel::Exponential => Span::ZERO,
        };
        (self.latency - early).max(Self::SHORTEST_DELAY)
    }

    pub fn mean_delay(&self) -> Span {
        match self.jitter_model {
            JitterModel::Uniform | JitterModel::Normal => self.latency,
            JitterModel::Exponential => self.latency + self.jitter,
        }
    }

    /// A delay that few frames exceed.
    pub fn long_delay(&self) -> Span {
        match self.jitter_model {
            JitterModel::Uniform => self.latency + self.jitter,
            JitterModel::Normal => self.latency + self.jitter * 2,
            JitterModel::Exponential => self.latency + self.jitter * 4,
        }
    }
}

impl Default for RadioSpec {
    fn default() -> Self {
        Self {
            preset: None,
            range_m: 0.3,
            latency: Span::from_millis(20),
            jitter: Span::from_millis(5),
            jitter_model: JitterModel::Uniform,
            loss: 0.0,
            edge_loss: 0.0,
            burst_share: 0.0,
            burst_length: Span::from_millis(500),
            burst_loss: 1.0,
            duplicate: 0.0,
            bit_rate: None,
            queue_frames: 32,
            shared_channel: false,
            carrier_sense: false,
            max_frame_bytes: 64,
            tx_power_dbm: None,
            path_loss_exponent: None,
            shadowing_db: None,
            noise_floor_dbm: None,
            sensitivity_dbm: None,
            capture_db: None,
            spreading_factor: None,
        }
    }
}

/// What `jitter` means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum JitterModel {
    /// The most that a frame is early or late.
    #[default]
    Uniform,
    /// The standard deviation.
    Normal,
    /// The mean of an extra delay.
    Exponential,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClockSpec {
    /// Each robot draws its drift uniformly, plus or minus.
    pub drift_ppm: f64,
    /// The standard deviation of the change in a robot's drift over an hour.
    pub wander_ppm: f64,
    /// Each robot draws its reading at boot uniformly, plus or minus.
    pub offset: Span,
    pub sync: bool,
}

impl Default for ClockSpec {
    fn default() -> Self {
        Self {
            drift_ppm: 50.0,
            wander_ppm: 0.0,
            offset: Span::from_secs(2),
            sync: true,
        }
    }
}
