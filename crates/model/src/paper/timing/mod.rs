//! The protocol's times, worked out from the swarm's size and what is believed of the radio.

mod crowd;

use std::borrow::Cow;

use rand::Rng;
use sculpt_grid::{Bays, Difference, Shape, Station};

pub use self::crowd::BEACON_BYTES;
use self::crowd::Crowd;
use super::frame_kind::{FRAGMENT_HEADER_BYTES, fragment_bytes};
use super::method::memory_message_bytes;
use super::spec::{Start, SwarmSpec, TimingOverrides};
use crate::codec;
use crate::random::Stream;
use crate::spec::RadioSpec;
use crate::time::{Span, SwarmTime};

/// Robots stop here, so that arithmetic on steps has room. No run is nearly as long.
pub const LAST_STEP: u32 = u32::MAX / 2;
/// The accepted chance that every try of one message is lost.
const RISK_OF_LOSING: f64 = 1e-9;
/// The accepted chance that a neighbour is forgotten because its beacons were lost.
const RISK_OF_FORGETTING: f64 = 0.01;
/// Bounds on the loss that is planned for: no radio is perfect, and every wait must be finite.
const LOSS_PLANNED_FOR: (f64, f64) = (0.05, 0.95);
/// The loss assumed from frame collisions on a shared channel.
const COLLISION_LOSS: f64 = 0.3;
/// On a shared channel, neighbours spread their frames over this many frame times.
const HOLD_OFF_FRAMES: u32 = 16;
/// In a crowd, a message with a deadline waits for up to one part in this many of the time that is
/// left. Its tries then come closer together as fewer robots are still trying.
const DEADLINE_DIVISOR: u32 = 3;
/// However near the deadline, robots spread their frames over this many frame times.
const LEAST_HOLD_OFF_FRAMES: u32 = 4;
/// The time that a neighbour has to answer, on top of the radio's round trip.
const TURNAROUND: Span = Span::from_millis(5);
/// The beacon periods that clocks need to settle, once all have the same lineage.
const SETTLING_BEACONS: u32 = 20;
/// Robots that measure the radio must agree on the first step before they have done so. Their warm-up
/// allows for at least this loss and this latency.
const ADAPTIVE_WARM_UP: (f64, Span) = (0.8, Span::from_secs(1));
/// A hold that is fixed in advance allows for this many standard deviations of bad luck.
const HOLD_DEVIATIONS: u32 = 4;
/// Room for any message but the memory message and a reshape's notice, which grow with the shape.
const FIXED_MESSAGE_BYTES: u32 = 64;
/// Room for all of a notice but its difference.
const NOTICE_HEADER_BYTES: usize = 16;

/// Who may want the channel at the same time. It matters only with a preset.
#[derive(Clone, Copy, Debug)]
pub enum Senders {
    Few,
    /// Every robot in range.
    Crowd,
    /// The same, with a message that is of no use after this long.
    CrowdWithin(Span),
}

/// The message that the waits and retries allow for.
#[derive(Clone, Copy, Debug)]
struct MessageSize {
    /// Of all its frames together.
    bytes: usize,
    frames: u32,
}

impl MessageSize {
    fn longest_frame(swarm: &SwarmSpec) -> Self {
        let bytes = longest_frame_bytes(swarm) as usize;
        Self { bytes, frames: 1 }
    }

    fn of(bytes: usize, max_frame_bytes: u16) -> Self {
        if bytes <= max_frame_bytes.into() {
            return Self { bytes, frames: 1 };
        }
        let fragments = bytes.div_ceil(fragment_bytes(max_frame_bytes));
        Self {
            bytes: bytes + fragments * FRAGMENT_HEADER_BYTES,
            frames: fragments as u32,
        }
    }

    /// Each frame after the first has its own overhead, and its own wait for the channel.
    fn sending_time(self, radio: &RadioSpec) -> Span {
        radio.sending_time(self.bytes) + radio.sending_time(0) * (self.frames - 1)
    }
}

#[derive(Clone, Debug)]
pub struct Timing {
    step: Span,
    rest: Span,
    warm_up: Span,
    airtime: Span,
    retry: Span,
    tries: u32,
    hold_off: Span,
    crowd: Option<Crowd>,
    /// The mean time for news to go one hop, counting retries.
    hop: Span,
    /// The standard deviation of that time.
    hop_deviation: Span,
    /// Added once to a multi-hop time, to cover a run of lost frames.
    margin: Span,
    neighbour_lifetime: Span,
    radio: RadioSpec,
    station: Station,
    overrides: TimingOverrides,
}

impl Timing {
    pub fn new(swarm: &SwarmSpec) -> Self {
        let size = MessageSize::longest_frame(swarm);
        Self::for_message(swarm, &swarm.radio, warm_up(swarm), size)
    }

    /// The times for another radio, with the same first step.
    pub fn for_radio(&self, swarm: &SwarmSpec, radio: &RadioSpec) -> Self {
        let size = MessageSize::longest_frame(swarm);
        Self::for_message(swarm, radio, self.warm_up, size)
    }

    /// The times for flooding the notice of this difference, which for a reshape may be long.
    pub fn for_notice(&self, swarm: &SwarmSpec, difference: &Difference) -> Cow<'_, Self> {
        if difference.edit().is_some() {
            return Cow::Borrowed(self);
        }
        let bytes = NOTICE_HEADER_BYTES + codec::encode(difference).len();
        let size = MessageSize::of(bytes, self.radio.max_frame_bytes);
        Cow::Owned(Self::for_message(swarm, &self.radio, self.warm_up, size))
    }

    fn for_message(swarm: &SwarmSpec, radio: &RadioSpec, warm_up: Span, size: MessageSize) -> Self {
        let (loss, frames) = (planned_loss(radio), f64::from(size.frames));
        // A full send queue drops the last fragments, and each try starts one fragment further on.
        let queue = u32::from(radio.queue_frames).max(1);
        let overflow = radio
            .bit_rate
            .map_or(0, |_| size.frames.saturating_sub(queue));
        let tries = tries_until(loss, RISK_OF_LOSING / frames) + overflow;
        // At worst, no two fragments are lost in the same try.
        let retries = frames * loss / (1.0 - loss) + f64::from(overflow);
        let airtime = size.sending_time(radio);
        let hold_off = airtime * (HOLD_OFF_FRAMES * u32::from(radio.shared_channel));
        let one_way = radio.long_delay() + airtime;
        // On a slow radio there is no time to wait for each answer: every try must fit in a step.
        let round_trip = one_way * 2 + TURNAROUND;
        let to_fit_step = (swarm.rest() / (2 * tries)).max(TURNAROUND + airtime * 2);
        let retry = swarm.timing.retry.unwrap_or(round_trip.min(to_fit_step));
        let mean_retry = retry + hold_off / 2;
        let margin = mean_retry * tries + long_burst(radio);
        Self {
            step: swarm.step,
            rest: swarm.rest(),
            warm_up,
            airtime,
            retry,
            tries,
            hold_off,
            crowd: Crowd::of(swarm),
            hop: one_way + hold_off / 2 + mean_retry.scaled(retries),
            hop_deviation: mean_retry.scaled(loss.sqrt() / (1.0 - loss)) + hold_off / 2,
            margin,
            neighbour_lifetime: swarm.beacon_period() * (1 + tries_until(loss, RISK_OF_FORGETTING)),
            radio: *radio,
            station: swarm.station(),
            overrides: swarm.timing,
        }
    }

    pub fn step(&self) -> Span {
        self.step
    }

    /// The swarm time at which step 1 begins.
    pub fn warm_up(&self) -> Span {
        self.warm_up
    }

    /// The least time from a gesture to the start of its change.
    pub fn notice(&self, shape: &Shape) -> Span {
        self.overrides.notice.unwrap_or_else(|| self.flood(shape))
    }

    /// The least time from the memory message's arrival at the exit to the next move.
    pub fn resume(&self, shape: &Shape) -> Span {
        self.overrides.resume.unwrap_or_else(|| self.flood(shape))
    }

    /// A generous guess at how long the memory message takes along the whole path.
    pub fn memory_message(&self, shape: &Shape) -> Span {
        self.multi_hop(shape.node_count()) * self.memory_fragments(shape)
    }

    /// The steps for which the swarm holds while the memory message travels, where that must be
    /// fixed in advance. The message sets off in the rest after the last primary step.
    pub fn fixed_hold(&self, shape: &Shape) -> u32 {
        let deviation = self
            .hop_deviation
            .scaled(f64::from(shape.node_count()).sqrt());
        let spread = deviation * HOLD_DEVIATIONS * self.memory_fragments(shape);
        (self.memory_message(shape) + spread - self.rest)
            .ratio(self.step)
            .ceil() as u32
    }

    fn memory_fragments(&self, shape: &Shape) -> u32 {
        let fragment_bytes = fragment_bytes(self.radio.max_frame_bytes) as u32;
        1 + memory_message_bytes(shape.node_count()) / fragment_bytes
    }

    fn multi_hop(&self, hops: u32) -> Span {
        self.hop * hops + self.margin
    }

    fn flood(&self, shape: &Shape) -> Span {
        let hops = hops_across(shape, self.station);
        let Some(crowd) = self.crowd else {
            return self.multi_hop(hops);
        };
        // One hop more, for a robot that cannot hear the first sender.
        let hops = crowd.hops(hops);
        self.multi_hop(hops) + self.window(Senders::Crowd) * (hops + 1)
    }

    pub fn start_of(&self, step: u32) -> SwarmTime {
        SwarmTime::ZERO + self.warm_up + self.step * step.saturating_sub(1)
    }

    /// The step under way at `time`: 0 during the warm-up.
    pub fn step_at(&self, time: SwarmTime) -> u32 {
        let elapsed = time - self.start_of(1);
        let step = elapsed.as_nanos().div_euclid(self.step.as_nanos()) + 1;
        step.clamp(0, i64::from(LAST_STEP)) as u32
    }

    /// The airtime of the longest frame that robots send.
    pub fn longest_airtime(&self) -> Span {
        self.airtime
    }

    pub fn tries(&self) -> u32 {
        self.tries
    }

    pub fn neighbour_lifetime(&self) -> Span {
        self.neighbour_lifetime
    }

    /// A wait before sending, so that neighbours with the same news do not all talk at once.
    pub fn hold_off(&self, senders: Senders, random: &mut Stream) -> Span {
        self.window(senders).scaled(random.random())
    }

    /// The same wait for a message that, without a preset, goes at once.
    pub fn crowd_hold_off(&self, senders: Senders, random: &mut Stream) -> Option<Span> {
        self.crowd.map(|_| self.hold_off(senders, random))
    }

    pub fn retry(&self, senders: Senders, random: &mut Stream) -> Span {
        self.retry + self.hold_off(senders, random)
    }

    /// How many robots share the channel. None without a preset.
    pub fn crowd_size(&self) -> Option<u32> {
        self.crowd.map(|crowd| crowd.robots)
    }

    fn window(&self, senders: Senders) -> Span {
        match (self.crowd, senders) {
            (None, _) | (_, Senders::Few) => self.hold_off,
            (Some(crowd), Senders::Crowd) => crowd.window(self.airtime).max(self.hold_off),
            (Some(_), Senders::CrowdWithin(left)) => (left / DEADLINE_DIVISOR)
                .min(self.window(Senders::Crowd))
                .max(self.airtime * LEAST_HOLD_OFF_FRAMES),
        }
    }
}

impl SwarmSpec {
    /// `beacon`, or longer if a crowd's beacons would otherwise fill the channel.
    pub fn beacon_period(&self) -> Span {
        let shortest = Crowd::of(self).map(|crowd| crowd.shortest_beacon_period(self));
        self.beacon.max(shortest.unwrap_or_default())
    }
}

fn warm_up(swarm: &SwarmSpec) -> Span {
    let (radio, station) = (&swarm.radio, swarm.station());
    let hops_at_boot = match (station, swarm.start) {
        (Station::Rail(rail), Start::Queue) => rail.rows(0),
        (Station::Rail(_), Start::Formed) => hops_across(&swarm.shape, station),
        (Station::Bays(_), _) => hops_across(&swarm.shape, station) + swarm.robots_outside(),
    };
    let hops_at_boot = Crowd::of(swarm).map_or(hops_at_boot, |crowd| crowd.hops(hops_at_boot));
    let beacon = swarm.beacon_period();
    let (least_loss, least_delay) = match swarm.timing.adaptive {
        true => ADAPTIVE_WARM_UP,
        false => (0.0, Span::ZERO),
    };
    let one_way = radio.long_delay() + radio.sending_time(longest_frame_bytes(swarm) as usize);
    let loss = planned_loss(radio).max(least_loss);
    let beacon_hop = beacon.scaled(1.0 / (1.0 - loss)) + one_way.max(least_delay);
    // Adaptive robots need a round trip with a neighbour before they trust its clock.
    let settling_beacons = SETTLING_BEACONS * if swarm.timing.adaptive { 3 } else { 1 };
    let settling = beacon * settling_beacons + long_burst(radio);
    let automatic = swarm.clock.offset + beacon_hop * hops_at_boot + settling;
    swarm.timing.warm_up.unwrap_or(automatic)
}

fn long_burst(radio: &RadioSpec) -> Span {
    radio.burst_length * (8 * u32::from(radio.burst_share > 0.0))
}

/// The frame that every wait allows for. A limit above anything that robots send must not slow them.
fn longest_frame_bytes(swarm: &SwarmSpec) -> u32 {
    let growing = swarm.method.growing_message_bytes(swarm.robots);
    let longest_message = growing.unwrap_or(0).max(FIXED_MESSAGE_BYTES);
    longest_message.min(swarm.radio.max_frame_bytes.into())
}

fn planned_loss(radio: &RadioSpec) -> f64 {
    let causes = [
        radio.loss,
        radio.edge_loss,
        radio.burst_share * radio.burst_loss,
        COLLISION_LOSS * f64::from(radio.shared_channel),
    ];
    let delivered: f64 = causes.into_iter().map(|loss| 1.0 - loss).product();
    (1.0 - delivered).clamp(LOSS_PLANNED_FOR.0, LOSS_PLANNED_FOR.1)
}

/// The tries needed for the chance of losing them all to fall to `risk`. It counts them because
/// logarithms round differently from one platform to the next.
fn tries_until(loss: f64, risk: f64) -> u32 {
    let all_lost = std::iter::successors(Some(1.0), |chance| Some(chance * loss));
    all_lost.take_while(|&chance| chance > risk).count() as u32
}

/// A bound on the hops between any two robots: by way of the gate, or half-way round the lap.
fn hops_across(shape: &Shape, station: Station) -> u32 {
    let to_gate = 2 * (shape.depth() + 1);
    match station {
        Station::Rail(rail) => {
            let by_gate = to_gate + to_gate.max(rail.rows(shape.node_count()));
            by_gate.min(rail.circulating() / 2)
        }
        // A flood need reach only the queue. A courier takes the news from there.
        Station::Bays(_) => (2 * to_gate).min(shape.node_count() / 2) + Bays::QUEUE_ROWS,
    }
}
