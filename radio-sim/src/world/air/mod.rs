//! The radio channel: decides, for each robot in range of a frame, whether and when it arrives.

mod bursts;
mod busy_times;
mod carrier_sense;
mod counter;
mod delays;
mod fate;
mod frames;
mod inbox;
mod link_counts;
mod lossless;
mod real;
mod receiving;
mod sending;
mod settings;
mod watcher;

use std::collections::VecDeque;

use sculpt_model::control::Cut;
use sculpt_model::links::RadioUpdate;
use sculpt_model::random::{self, Purpose, Stream};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::WorldSpec;
use sculpt_model::time::{Span, TrueTime};
use sculpt_model::wall::Wall;

use self::bursts::Bursts;
use self::busy_times::BusyTimes;
use self::carrier_sense::Contender;
use self::counter::Counter;
use self::fate::Link;
use self::frames::{FrameId, Frames, Origin};
use self::inbox::Inbox;
pub(crate) use self::real::RadioEvent;
use self::real::RealChannel;
pub(crate) use self::sending::{Sending, Transmission};
use self::settings::Settings;
use self::watcher::Watcher;
use super::Floor;

/// So that rounding does not decide whether a robot at exactly a link's range is in it.
const REACH_TOLERANCE: f64 = 1e-8;

/// The part of a robot's radio that every delivery uses. It fills one cache line.
#[derive(Debug)]
#[repr(align(64))]
struct Receiver {
    jitter: Stream,
    inbox: Inbox,
}

/// The rest of a robot's radio.
#[derive(Debug)]
struct Radio {
    loss: Stream,
    duplication: Stream,
    /// When each frame in the send queue will have gone.
    queue: VecDeque<TrueTime>,
    bursts: Bursts,
    walls: Stream,
    contender: Contender,
}

#[derive(Debug)]
pub(crate) struct Air {
    pub(crate) settings: Settings,
    pub(crate) cuts: Vec<Cut>,
    pub(crate) counter: Counter,
    pub(crate) watcher: Watcher,
    walls: Vec<Wall>,
    receivers: Vec<Receiver>,
    radios: Vec<Radio>,
    busy_times: Vec<BusyTimes>,
    frames: Frames,
    /// None without a preset.
    real: Option<Box<RealChannel>>,
}

impl Air {
    pub(crate) fn new(spec: &WorldSpec) -> Self {
        let radio = |id| {
            let stream = |purpose| random::stream(spec.seed, purpose, RobotId(id));
            Radio {
                queue: VecDeque::new(),
                bursts: Bursts::new(stream(Purpose::Bursts), stream(Purpose::LinkBursts)),
                loss: stream(Purpose::Loss),
                duplication: stream(Purpose::Duplication),
                walls: stream(Purpose::Walls),
                contender: Contender::new(stream(Purpose::BackOff)),
            }
        };
        let receiver = |id| Receiver {
            jitter: random::stream(spec.seed, Purpose::Jitter, RobotId(id)),
            inbox: Inbox::new(),
        };
        Self {
            settings: Settings::new(spec.radio),
            cuts: Vec::new(),
            counter: Counter::default(),
            watcher: Watcher::default(),
            walls: spec.walls.clone(),
            receivers: (0..spec.robots).map(receiver).collect(),
            radios: (0..spec.robots).map(radio).collect(),
            busy_times: vec![BusyTimes::default(); spec.robots.into()],
            frames: Frames::default(),
            real: RealChannel::new(spec).map(Box::new),
        }
    }

    pub(crate) fn update(&mut self, update: RadioUpdate, now: TrueTime) {
        self.settings.update(update, now);
        if let Some(channel) = &mut self.real {
            channel.take_up_settings(&self.settings.common);
        }
    }

    /// Decides a frame's fates on the plain channel. Calls `arrives` for each that it will reach.
    #[inline]
    pub(crate) fn broadcast(
        &mut self,
        sent: &Transmission,
        floor: &mut impl Floor,
        mut arrives: impl FnMut(RobotId, TrueTime),
    ) {
        self.counter.partial.count_sent(sent.frame);
        let in_range = floor.in_range(sent.sender, self.settings.longest_range_m, sent.start());
        if let Ok(airtime) = sent.airtime
            && self.settings.common.shared_channel
        {
            // A radio cannot listen while it talks.
            self.occupy(sent.sender, airtime, sent.decided);
        }
        if !self.settings.are_uniform() || !self.walls.is_empty() {
            let in_range = in_range.to_vec();
            self.broadcast_link_by_link(sent, in_range, floor, &mut arrives);
        } else if let Ok(airtime) = sent.airtime
            && self.is_lossless()
            && !self.watcher.keeps_fates()
        {
            self.broadcast_without_loss(sent, airtime, in_range, &mut arrives);
        } else {
            self.broadcast_on_equal_links(sent, in_range, &mut arrives);
        }
    }

    /// It draws and counts just as going link by link would.
    #[inline(never)]
    fn broadcast_on_equal_links(
        &mut self,
        sent: &Transmission,
        in_range: &[(RobotId, f64)],
        arrives: &mut impl FnMut(RobotId, TrueTime),
    ) {
        let spec = &{ self.settings.common };
        let serial = self.begin_frame(sent, in_range.iter().map(|it| it.0));
        let (frame, mut deliveries) = (self.frames.reserve(), 0);
        for &(receiver, reach_squared) in in_range {
            let link = Link {
                frame,
                receiver,
                spec,
                rssi: None,
            };
            let fate = self.fate(sent, link, reach_squared, 0.0);
            deliveries += self.carry(sent, link, fate, arrives);
        }
        self.keep(sent, frame, serial, spec.latency, deliveries);
    }

    /// `in_range` are those within the longest range of any link.
    #[inline(never)]
    fn broadcast_link_by_link(
        &mut self,
        sent: &Transmission,
        mut in_range: Vec<(RobotId, f64)>,
        floor: &impl Floor,
        arrives: &mut impl FnMut(RobotId, TrueTime),
    ) {
        let mut specs = Vec::with_capacity(in_range.len());
        in_range.retain_mut(|(receiver, reach_squared)| {
            let spec = self.settings.of_link(sent.sender, *receiver, sent.decided);
            if spec.range_m < self.settings.longest_range_m {
                *reach_squared *= (self.settings.longest_range_m / spec.range_m).powi(2);
            }
            let is_in_range = *reach_squared <= 1.0 + REACH_TOLERANCE;
            specs.extend(is_in_range.then_some(spec));
            is_in_range
        });
        let serial = self.begin_frame(sent, in_range.iter().map(|it| it.0));
        let origin = floor.position(sent.sender, sent.start());
        for ((receiver, reach_squared), spec) in in_range.into_iter().zip(&specs) {
            let wall_loss = self.wall_loss(origin, floor.position(receiver, sent.start()));
            let frame = self.frames.reserve();
            let link = Link {
                frame,
                receiver,
                spec,
                rssi: None,
            };
            let fate = self.fate(sent, link, reach_squared, wall_loss);
            let deliveries = self.carry(sent, link, fate, arrives);
            self.keep(sent, frame, serial, spec.latency, deliveries);
        }
    }

    /// The share of frames that the walls between two places take.
    fn wall_loss(&self, origin: [f64; 2], target: [f64; 2]) -> f64 {
        let walls = self.walls.iter();
        let between = walls.filter(|wall| wall.separates(origin, target));
        1.0 - between.map(|wall| 1.0 - wall.loss).product::<f64>()
    }

    /// Returns the frame's serial number.
    #[inline]
    fn begin_frame(
        &mut self,
        sent: &Transmission,
        in_range: impl Iterator<Item = RobotId> + Clone,
    ) -> u64 {
        self.counter.partial.in_range += in_range.clone().count() as u64;
        self.watcher.begin_frame(sent, in_range)
    }

    #[inline(always)]
    fn keep(
        &mut self,
        sent: &Transmission,
        id: FrameId,
        serial: u64,
        configured: Span,
        deliveries: u32,
    ) {
        let origin = Origin {
            from: sent.sender,
            serial,
            airtime: sent.airtime.unwrap_or_default(),
            times: sent.times,
            configured,
        };
        self.frames.fill(id, sent.frame, origin, deliveries);
    }
}
