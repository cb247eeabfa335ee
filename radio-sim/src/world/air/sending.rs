//! From a robot's radio to the plain channel: the send queue, and the wait for a clear channel.

use sculpt_model::robot::{Frame, RobotId};
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::TrueTime;
use sculpt_model::traffic::LossCause;

use super::carrier_sense::TURNAROUND_BYTES;
use super::frames::Airtime;
use super::{Air, Radio};
use crate::world::ActionTimes;

/// A frame whose time on the air is settled.
#[derive(Debug)]
pub(crate) struct Transmission<'a> {
    pub(super) sender: RobotId,
    pub(crate) frame: &'a Frame,
    /// When the robot woke to write it, and when it handed it to the radio.
    pub(super) times: ActionTimes,
    /// When its airtime was settled. The settings and faults of that moment apply.
    pub(super) decided: TrueTime,
    pub(super) airtime: Result<Airtime, LossCause>,
}

impl<'a> Transmission<'a> {
    #[inline(always)]
    pub(super) fn new(
        sender: RobotId,
        frame: &'a Frame,
        times: ActionTimes,
        decided: TrueTime,
        airtime: Result<Airtime, LossCause>,
    ) -> Self {
        Self {
            sender,
            frame,
            times,
            decided,
            airtime,
        }
    }

    /// The moment at which range is judged.
    pub(super) fn start(&self) -> TrueTime {
        self.airtime.map_or(self.decided, |airtime| airtime.start)
    }
}

/// What comes of a radio's step. The world must broadcast the one, and remind the radio of the other.
#[must_use]
#[derive(Debug, Default)]
pub(crate) struct Sending<'a> {
    pub transmission: Option<Transmission<'a>>,
    /// When to call [`Air::listen`].
    pub listen_at: Option<TrueTime>,
}

impl Air {
    /// Takes a frame that a robot has handed to its radio.
    #[inline(always)]
    pub(crate) fn send<'a>(
        &mut self,
        sender: RobotId,
        frame: &'a Frame,
        times: ActionTimes,
    ) -> Sending<'a> {
        let (now, radio) = (times.answered, &mut self.radios[sender.index()]);
        let spec = match self.settings.are_uniform() {
            true => &self.settings.common,
            false => &self.settings.of_sender(sender, now),
        };
        let going = |airtime| Sending {
            transmission: Some(Transmission::new(sender, frame, times, now, airtime)),
            listen_at: None,
        };
        if frame.bytes.len() > spec.max_frame_bytes.into() {
            return going(Err(LossCause::Oversize));
        }
        radio.queue.retain(|&gone| gone > now);
        let waiting = radio.contender.waiting.len();
        if radio.queue.len() + waiting >= spec.queue_frames.into() {
            return going(Err(LossCause::QueueFull));
        }
        let free = radio.queue.back().copied().unwrap_or(now);
        if spec.carrier_sense || waiting > 0 {
            radio.contender.waiting.push_back((frame.clone(), times));
            let listen_at = (waiting == 0).then(|| free + radio.contender.back_off(false, spec));
            return Sending {
                transmission: None,
                listen_at,
            };
        }
        going(Ok(radio.reserve(frame, free, spec)))
    }

    /// Sends a radio's first waiting frame if the channel is clear. The frame is moved to `slot`.
    pub(crate) fn listen<'a>(
        &mut self,
        sender: RobotId,
        now: TrueTime,
        slot: &'a mut Option<Frame>,
    ) -> Sending<'a> {
        let (spec, radio) = (
            self.settings.of_sender(sender, now),
            &mut self.radios[sender.index()],
        );
        if self.busy_times[sender.index()].contain(now) {
            let listen_at = Some(now + radio.contender.back_off(true, &spec));
            return Sending {
                transmission: None,
                listen_at,
            };
        }
        let Some((frame, times)) = radio.contender.waiting.pop_front() else {
            return Sending::default();
        };
        let frame = &*slot.insert(frame);
        let airtime = radio.reserve(frame, now + spec.airtime(TURNAROUND_BYTES), &spec);
        let contender = &mut radio.contender;
        let has_more = !contender.waiting.is_empty();
        Sending {
            transmission: Some(Transmission::new(sender, frame, times, now, Ok(airtime))),
            listen_at: has_more.then(|| airtime.end + contender.back_off(false, &spec)),
        }
    }
}

impl Radio {
    #[inline]
    fn reserve(&mut self, frame: &Frame, start: TrueTime, spec: &RadioSpec) -> Airtime {
        let end = start + spec.airtime(frame.bytes.len());
        if spec.bit_rate.is_some() || !self.queue.is_empty() {
            self.queue.push_back(end);
        }
        Airtime { start, end }
    }
}
