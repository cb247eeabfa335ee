//! The channel of a real radio, on which signal strength decides who hears a frame.
//!
//! The plain channel settles a frame's fates when it is sent. Here they depend on all that overlaps
//! it, so a frame goes through three events: its back-off is over, it begins, and it ends.

mod antenna;
mod back_off;
mod demodulator;
mod shadowing;
mod signals;

use std::collections::VecDeque;

use sculpt_model::data_sheet::DataSheet;
use sculpt_model::random::{self, Purpose, Stream};
use sculpt_model::robot::{Frame, RobotId};
use sculpt_model::spec::{RadioSpec, WorldSpec};
use sculpt_model::time::TrueTime;
use sculpt_model::traffic::LossCause;

use self::antenna::Antenna;
use self::back_off::{BackOff, Outcome};
use self::demodulator::Demodulator;
use self::shadowing::Shadowing;
use self::signals::Signals;
use super::frames::Airtime;
use super::{Air, Transmission};
use crate::world::{ActionTimes, Floor};

/// What a real radio must be reminded of.
#[derive(Clone, Copy, Debug)]
pub(crate) enum RadioEvent {
    BackOffOver,
    Begin(Airtime),
    End(Airtime),
}

#[derive(Debug)]
struct Station {
    /// The first is backing off, or on the air.
    queue: VecDeque<(Frame, ActionTimes)>,
    /// Those of the frame that is on the air.
    signals: Signals,
    shadowing: Shadowing,
    back_off_random: Stream,
}

/// What every frame touches in every radio.
#[derive(Debug)]
struct Listener {
    antenna: Antenna,
    back_off: Option<BackOff>,
    bit_errors: Stream,
    has_crashed: bool,
}

#[derive(Debug)]
pub(super) struct RealChannel {
    demodulator: Demodulator,
    stations: Vec<Station>,
    listeners: Vec<Listener>,
    reminders: Vec<(TrueTime, RobotId, RadioEvent)>,
}

impl RealChannel {
    /// None without a preset.
    pub(super) fn new(spec: &WorldSpec) -> Option<Self> {
        let robots = || (0..spec.robots).map(RobotId);
        let station = |robot| Station {
            queue: VecDeque::new(),
            signals: Signals::default(),
            shadowing: Shadowing::new(spec.seed, robot),
            back_off_random: random::stream(spec.seed, Purpose::BackOff, robot),
        };
        let listener = |robot| Listener {
            antenna: Antenna::default(),
            back_off: None,
            bit_errors: random::stream(spec.seed, Purpose::BitErrors, robot),
            has_crashed: false,
        };
        Some(Self {
            demodulator: Demodulator::new(&spec.radio, &spec.radio.data_sheet()?),
            stations: robots().map(station).collect(),
            listeners: robots().map(listener).collect(),
            reminders: Vec::new(),
        })
    }

    pub(super) fn take_up_settings(&mut self, common: &RadioSpec) {
        self.demodulator = Demodulator::new(common, &data_sheet(common));
    }

    /// A frame that is on the air runs to its end.
    pub(super) fn crash(&mut self, robot: RobotId) {
        let listener = &mut self.listeners[robot.index()];
        (listener.has_crashed, listener.back_off) = (true, None);
    }

    fn begin_back_off(&mut self, robot: RobotId, spec: &RadioSpec, now: TrueTime) {
        let (station, listener) = (
            &mut self.stations[robot.index()],
            &self.listeners[robot.index()],
        );
        if !station.queue.is_empty() && !listener.has_crashed {
            let is_busy = listener.antenna.is_busy(&self.demodulator);
            let random = &mut station.back_off_random;
            let back_off = BackOff::begin(data_sheet(spec).access, now, is_busy, random);
            self.wait(robot, back_off);
        }
    }

    fn wait(&mut self, robot: RobotId, back_off: BackOff) {
        self.listeners[robot.index()].back_off = Some(back_off);
        let reminder = |due| (due, robot, RadioEvent::BackOffOver);
        self.reminders.extend(back_off.due().map(reminder));
    }
}

fn data_sheet(spec: &RadioSpec) -> DataSheet {
    spec.data_sheet().expect("no update takes a preset away")
}

impl Air {
    #[inline]
    pub(crate) fn is_real(&self) -> bool {
        self.real.is_some()
    }

    /// Call until it gives None, after [`Self::enqueue`] and after [`Self::handle_event`].
    pub(crate) fn poll_reminder(&mut self) -> Option<(TrueTime, RobotId, RadioEvent)> {
        self.real.as_mut()?.reminders.pop()
    }

    /// Takes a frame that a robot has handed to a real radio.
    pub(crate) fn enqueue(
        &mut self,
        sender: RobotId,
        frame: &Frame,
        times: ActionTimes,
        floor: &mut impl Floor,
    ) {
        self.with_real_channel(|air, channel| {
            let now = times.answered;
            let spec = air.settings.of_sender(sender, now);
            let queue = &mut channel.stations[sender.index()].queue;
            let refusal = if frame.bytes.len() > spec.max_frame_bytes.into() {
                LossCause::Oversize
            } else if queue.len() >= spec.queue_frames.into() {
                LossCause::QueueFull
            } else {
                queue.push_back((frame.clone(), times));
                if queue.len() == 1 {
                    channel.begin_back_off(sender, &spec, now);
                }
                return;
            };
            let sent = Transmission::new(sender, frame, times, now, Err(refusal));
            channel.lose_unsent(air, &sent, floor);
        });
    }

    /// Calls `wakes` for each robot that an urgent frame will reach.
    pub(crate) fn handle_event(
        &mut self,
        robot: RobotId,
        event: RadioEvent,
        now: TrueTime,
        floor: &mut impl Floor,
        wakes: impl FnMut(RobotId, TrueTime),
    ) {
        self.with_real_channel(|air, channel| match event {
            RadioEvent::BackOffOver => channel.end_back_off(air, robot, now, floor),
            RadioEvent::Begin(airtime) => {
                channel.begin_signals(air, robot, now, floor);
                // Just before its end, so that it can arrive at its end and yet after its cause.
                let decided = airtime.end - RadioSpec::SHORTEST_DELAY;
                let reminder = (decided, robot, RadioEvent::End(airtime));
                channel.reminders.push(reminder);
            }
            RadioEvent::End(airtime) => {
                let (frame, times) = channel.take_first(robot);
                let sent = Transmission::new(robot, &frame, times, now, Ok(airtime));
                channel.end_signals(air, &sent, airtime, wakes);
                channel.begin_back_off(robot, &air.settings.of_sender(robot, now), airtime.end);
            }
        });
    }

    fn with_real_channel(&mut self, work: impl FnOnce(&mut Self, &mut RealChannel)) {
        if let Some(mut channel) = self.real.take() {
            work(self, &mut channel);
            self.real = Some(channel);
        }
    }
}

impl RealChannel {
    fn end_back_off(
        &mut self,
        air: &mut Air,
        robot: RobotId,
        now: TrueTime,
        floor: &mut impl Floor,
    ) {
        let (station, listener) = (
            &mut self.stations[robot.index()],
            &mut self.listeners[robot.index()],
        );
        // A count of slots that has been stopped leaves its reminder behind.
        let Some(back_off) = listener.back_off.take_if(|it| it.due() == Some(now)) else {
            return;
        };
        let spec = air.settings.of_sender(robot, now);
        let is_busy = listener.antenna.is_busy(&self.demodulator);
        match back_off.end(is_busy, &mut station.back_off_random) {
            Outcome::Wait(longer) => self.wait(robot, longer),
            Outcome::Send => {
                let turnaround = data_sheet(&spec).turnaround;
                let start = now + turnaround;
                let airtime = spec.airtime(station.queue[0].0.bytes.len());
                let end = start + airtime.max(RadioSpec::SHORTEST_DELAY);
                listener.antenna.deafen(end + turnaround);
                let event = RadioEvent::Begin(Airtime { start, end });
                self.reminders.push((start, robot, event));
            }
            Outcome::GiveUp => {
                let (frame, times) = self.take_first(robot);
                let sent =
                    Transmission::new(robot, &frame, times, now, Err(LossCause::ChannelBusy));
                self.lose_unsent(air, &sent, floor);
                self.begin_back_off(robot, &spec, now);
            }
        }
    }

    fn take_first(&mut self, robot: RobotId) -> (Frame, ActionTimes) {
        let first = self.stations[robot.index()].queue.pop_front();
        first.expect("a frame stays queued until it has ended")
    }
}
