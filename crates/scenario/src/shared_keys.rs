//! The radio's and the clocks' keys, and the ranges of time, which both kinds of scenario have.

use sculpt_model::data_sheet::SPREADING_FACTORS;
use sculpt_model::preset::Preset;
use sculpt_model::spec::{ClockSpec, JitterModel, RadioSpec};
use sculpt_model::time::Span;

use crate::kinds::{
    BitRate, Bytes, Choice, Flag, Fraction, Integer, Number, Optional, Time, units,
};
use crate::section::{Key, Section};
use crate::{limits, radio};

pub(crate) const DELAY: Time = Time(Span::ZERO..=limits::DELAY);
pub(crate) const PERIOD: Time = Time(limits::SHORTEST_PERIOD..=limits::DELAY);
pub(crate) const STALL_LIMIT: Time = Time(Span::from_millis(500)..=limits::DELAY);
const PPM: Number = Number(0.0..=limits::DRIFT_PPM, units::PARTS_PER_MILLION);

impl Section for RadioSpec {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let jitter_model = Choice(&[
            ("uniform", JitterModel::Uniform),
            ("normal", JitterModel::Normal),
            ("exponential", JitterModel::Exponential),
        ]);
        let frame_bytes = Bytes(Integer(Self::SMALLEST_FRAME_BYTES..=u16::MAX));
        let number = |range, units| Optional(Number(range, units));
        let weak_signal = || number(-200.0..=0.0, units::DBM);
        let preset = self.preset;
        let mut keys = vec![
            Key::new("preset", &mut self.preset, Optional(Choice(Preset::NAMES)))
                .doc("A real radio: 802.15.4, nrf24, wifi or lora."),
            Key::new(
                "range_m",
                &mut self.range_m,
                Number(0.0..=Self::LONGEST_RANGE_M, units::METRES),
            )
            .doc("How far a frame carries."),
            Key::new("latency", &mut self.latency, DELAY).doc("From sending to arrival."),
            Key::new("jitter", &mut self.jitter, DELAY).doc("The spread of the latency."),
            Key::new("jitter_model", &mut self.jitter_model, jitter_model)
                .doc("Whether jitter is a bound, a standard deviation or a mean extra delay."),
            Key::new("loss", &mut self.loss, Fraction)
                .doc("Loss that is independent for each frame and receiver."),
            Key::new("edge_loss", &mut self.edge_loss, Fraction)
                .doc("Further loss at full range. It grows with the square of the distance."),
            Key::new("burst_share", &mut self.burst_share, Fraction)
                .doc("The share of the time that each receiver spends in a burst."),
            Key::new("burst_length", &mut self.burst_length, PERIOD)
                .doc("The mean length of a burst."),
            Key::new("burst_loss", &mut self.burst_loss, Fraction).doc("Further loss in a burst."),
            Key::new("duplicate", &mut self.duplicate, Fraction)
                .doc("The chance that a delivered frame is delivered twice."),
            Key::new("bit_rate", &mut self.bit_rate, BitRate)
                .doc("Bits a second. With none, frames take no airtime."),
            Key::new(
                "queue_frames",
                &mut self.queue_frames,
                Integer(1..=u16::MAX),
            )
            .doc("How many frames a radio holds, counting the one on the air."),
            Key::new("shared_channel", &mut self.shared_channel, Flag)
                .doc("Whether frames that overlap at a receiver destroy each other."),
            Key::new("carrier_sense", &mut self.carrier_sense, Flag)
                .doc("Whether a radio waits for a shared channel to be clear."),
            Key::new("max_frame_bytes", &mut self.max_frame_bytes, frame_bytes)
                .doc("Longer messages go in fragments."),
            Key::new(
                "tx_power_dbm",
                &mut self.tx_power_dbm,
                number(-100.0..=40.0, units::DBM),
            )
            .doc("With a preset, the sender's power."),
            Key::new(
                "path_loss_exponent",
                &mut self.path_loss_exponent,
                number(1.0..=10.0, &[]),
            )
            .doc("With a preset, how fast power falls with distance."),
            Key::new(
                "shadowing_db",
                &mut self.shadowing_db,
                number(0.0..=20.0, units::DB),
            )
            .doc("With a preset, the standard deviation of each link's own gain."),
            Key::new("noise_floor_dbm", &mut self.noise_floor_dbm, weak_signal())
                .doc("For 802.15.4, the receiver's noise."),
            Key::new("sensitivity_dbm", &mut self.sensitivity_dbm, weak_signal())
                .doc("For the other presets, the weakest frame that can be read."),
            Key::new(
                "capture_db",
                &mut self.capture_db,
                number(0.0..=50.0, units::DB),
            )
            .doc("For the other presets, how far a frame must stand above the rest."),
            Key::new(
                "spreading_factor",
                &mut self.spreading_factor,
                Optional(Integer(SPREADING_FACTORS)),
            )
            .doc("For lora, how slowly and how far frames go."),
        ];
        // A draft has no preset until it has been read, so this leaves keys out only in writing.
        keys.retain(|key| preset.is_none() || radio::objection_to(key.name, preset).is_none());
        keys
    }
}

impl Section for ClockSpec {
    fn keys(&mut self) -> Vec<Key<'_>> {
        vec![
            Key::new("drift_ppm", &mut self.drift_ppm, PPM)
                .doc("Each robot draws its drift uniformly, plus or minus."),
            Key::new("wander_ppm", &mut self.wander_ppm, PPM)
                .doc("The standard deviation of the change in drift over an hour."),
            Key::new("offset", &mut self.offset, DELAY)
                .doc("Each robot draws its reading at boot uniformly, plus or minus."),
            Key::new("sync", &mut self.sync, Flag).doc("Whether robots synchronise their clocks."),
        ]
    }
}
