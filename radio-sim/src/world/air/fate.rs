//! What becomes of a frame at one robot in range: lost, delivered, or delivered twice.

use rand::Rng;
use sculpt_model::control::Cut;
use sculpt_model::random::Stream;
use sculpt_model::robot::RobotId;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::TrueTime;
use sculpt_model::trace::Fate;
use sculpt_model::traffic::LossCause;

use super::frames::{Airtime, FrameId};
use super::inbox::Delivery;
use super::{Air, Transmission, delays};

/// A frame's way to one robot in range.
#[derive(Clone, Copy)]
pub(super) struct Link<'a> {
    pub(super) frame: FrameId,
    pub(super) receiver: RobotId,
    pub(super) spec: &'a RadioSpec,
    /// The square of the receiver's distance, as a share of the link's range.
    pub(super) reach_squared: f64,
    /// The share of frames that the walls in between take.
    pub(super) wall_loss: f64,
}

impl Air {
    /// Returns how many copies of the frame will arrive, and tells `arrives` of the first.
    #[inline(always)]
    pub(super) fn carry(
        &mut self,
        sent: &Transmission,
        link: Link,
        arrives: &mut impl FnMut(RobotId, TrueTime),
    ) -> u32 {
        let airtime = match self.fate(sent, link) {
            Ok(airtime) => airtime,
            Err(cause) => {
                self.counter.partial.lost[cause as usize] += 1;
                self.watcher
                    .note(sent.sender, link.receiver, Fate::Lost(cause));
                return 0;
            }
        };
        let mut first = self.deliver(sent, airtime, link, false);
        let duplication = &mut self.radios[link.receiver.index()].duplication;
        let is_duplicated = happens(duplication, link.spec.duplicate);
        if is_duplicated {
            first = first.min(self.deliver(sent, airtime, link, true));
        }
        arrives(link.receiver, first);
        1 + u32::from(is_duplicated)
    }

    /// A frame is lost to the first cause that applies.
    #[inline(always)]
    fn fate(&mut self, sent: &Transmission, link: Link) -> Result<Airtime, LossCause> {
        let (airtime, Link { receiver, spec, .. }) = (sent.airtime?, link);
        if let Some(cause) = self
            .cuts
            .iter()
            .find_map(|cut| severs(cut, sent.sender, receiver))
        {
            return Err(cause);
        }
        if happens(&mut self.radios[receiver.index()].walls, link.wall_loss) {
            return Err(LossCause::Wall);
        }
        // A frame too faint to read still spoils any other.
        let is_clear =
            !self.settings.common.shared_channel || self.occupy(receiver, airtime, sent.decided);
        let radio = &mut self.radios[receiver.index()];
        if happens(&mut radio.loss, spec.loss) {
            Err(LossCause::Random)
        } else if happens(&mut radio.loss, spec.edge_loss * link.reach_squared) {
            Err(LossCause::Distance)
        } else if radio
            .bursts
            .is_bad(airtime.start, spec, &self.settings.common)
            && happens(&mut radio.loss, spec.burst_loss)
        {
            Err(LossCause::Burst)
        } else if is_clear {
            Ok(airtime)
        } else {
            Err(LossCause::Collision)
        }
    }

    /// For a shared channel. Destroys what overlaps `airtime` at a robot's antenna, and returns
    /// whether the antenna was clear.
    pub(super) fn occupy(&mut self, robot: RobotId, airtime: Airtime, now: TrueTime) -> bool {
        let busy = &mut self.radios[robot.index()].busy;
        busy.retain(|other| other.end > now);
        let is_clear = !busy.iter().any(|other| other.overlaps(airtime));
        busy.push(airtime);
        if !is_clear {
            self.destroy(robot, LossCause::Collision, |_, frame| {
                frame.airtime.overlaps(airtime)
            });
        }
        is_clear
    }

    #[inline(always)]
    fn deliver(
        &mut self,
        sent: &Transmission,
        airtime: Airtime,
        link: Link,
        is_duplicate: bool,
    ) -> TrueTime {
        let receiver = &mut self.receivers[link.receiver.index()];
        let random = if is_duplicate {
            &mut self.radios[link.receiver.index()].duplication
        } else {
            &mut receiver.jitter
        };
        let arrives = airtime.end + delays::draw(link.spec, random);
        debug_assert!(
            arrives > sent.decided,
            "the agenda relies on no frame being instant"
        );
        let fate = if is_duplicate {
            self.counter.partial.duplicated += 1;
            Fate::Duplicate(arrives)
        } else {
            self.counter
                .count_delivered(arrives - sent.times.woke, link.spec.latency);
            Fate::Delivered(arrives)
        };
        self.watcher.note(sent.sender, link.receiver, fate);
        receiver.inbox.push(Delivery {
            arrives,
            frame: link.frame,
            is_urgent: sent.frame.is_urgent,
            is_duplicate,
        });
        arrives
    }
}

/// A chance of zero draws nothing. Random, distance and burst loss share one stream, so turning one
/// of them on changes which frames the other two take, though not how many.
fn happens(random: &mut Stream, chance: f64) -> bool {
    chance > 0.0 && random.random::<f64>() < chance
}

fn severs(cut: &Cut, sender: RobotId, receiver: RobotId) -> Option<LossCause> {
    let (Cut::Blackout(robots) | Cut::Partition { robots, .. }) = cut;
    let [sends, receives] = [sender, receiver].map(|robot| robots.binary_search(&robot).is_ok());
    match cut {
        Cut::Blackout(_) => (sends || receives).then_some(LossCause::Blackout),
        Cut::Partition { one_way, .. } => {
            (sends != receives && (sends || !one_way)).then_some(LossCause::Partition)
        }
    }
}
