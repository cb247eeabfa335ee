//! What becomes of a frame at one robot in range: lost, delivered, or delivered twice.

use std::iter;

use rand::Rng;
use sculpt_model::control::Cut;
use sculpt_model::random::Stream;
use sculpt_model::robot::RobotId;
use sculpt_model::signal::Rssi;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::{Span, TrueTime};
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
    pub(super) rssi: Option<Rssi>,
}

impl Air {
    /// Returns how many copies of the frame will arrive, and tells `arrives` of the first.
    #[inline(always)]
    pub(super) fn carry(
        &mut self,
        sent: &Transmission,
        link: Link,
        fate: Result<Airtime, LossCause>,
        arrives: &mut impl FnMut(RobotId, TrueTime),
    ) -> u32 {
        let airtime = match fate {
            Ok(airtime) => airtime,
            Err(cause) => {
                self.lose(sent.sender, link.receiver, cause);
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

    #[inline(always)]
    pub(super) fn lose(&mut self, sender: RobotId, receiver: RobotId, cause: LossCause) {
        self.counter.partial.lost[cause as usize] += 1;
        self.watcher.note(sender, receiver, Fate::Lost(cause));
    }

    /// On the plain channel, a frame is lost to the first cause that applies. `reach_squared` is the
    /// square of the receiver's distance, as a share of the link's range.
    #[inline(always)]
    pub(super) fn fate(
        &mut self,
        sent: &Transmission,
        link: Link,
        reach_squared: f64,
        wall_loss: f64,
    ) -> Result<Airtime, LossCause> {
        let airtime = sent.airtime?;
        self.pass_obstacles(sent.sender, link.receiver, wall_loss)?;
        // A frame too faint to read still spoils any other.
        let is_clear = !self.settings.common.shared_channel
            || self.occupy(link.receiver, airtime, sent.decided);
        self.pass_chance_losses(link, reach_squared, airtime)?;
        is_clear.then_some(airtime).ok_or(LossCause::Collision)
    }

    /// Whether a frame gets as far as the receiver's antenna.
    #[inline(always)]
    pub(super) fn pass_obstacles(
        &mut self,
        sender: RobotId,
        receiver: RobotId,
        wall_loss: f64,
    ) -> Result<(), LossCause> {
        let mut cuts = self.cuts.iter();
        match cuts.find_map(|cut| severs(cut, sender, receiver)) {
            Some(cause) => Err(cause),
            None if happens(&mut self.radios[receiver.index()].walls, wall_loss) => {
                Err(LossCause::Wall)
            }
            None => Ok(()),
        }
    }

    #[inline(always)]
    pub(super) fn pass_chance_losses(
        &mut self,
        Link { receiver, spec, .. }: Link,
        reach_squared: f64,
        airtime: Airtime,
    ) -> Result<(), LossCause> {
        let radio = &mut self.radios[receiver.index()];
        if happens(&mut radio.loss, spec.loss) {
            Err(LossCause::Random)
        } else if happens(&mut radio.loss, spec.edge_loss * reach_squared) {
            Err(LossCause::Distance)
        } else if radio
            .bursts
            .is_bad(airtime.start, spec, &self.settings.common)
            && happens(&mut radio.loss, spec.burst_loss)
        {
            Err(LossCause::Burst)
        } else {
            Ok(())
        }
    }

    /// For a shared channel. Destroys what overlaps `airtime` at a robot's antenna, and returns
    /// whether the antenna was clear.
    #[inline(always)]
    pub(super) fn occupy(&mut self, robot: RobotId, airtime: Airtime, now: TrueTime) -> bool {
        let is_clear = self.busy_times[robot.index()].occupy(airtime, now);
        if !is_clear {
            self.destroy(robot, LossCause::Collision, now, |frame| {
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
        // A real channel settles a frame's fates the shortest delay before its end.
        let delay = match link.rssi {
            None => delays::draw(link.spec, random).max(RadioSpec::SHORTEST_DELAY),
            Some(_) if link.spec.jitter == Span::ZERO => link.spec.latency,
            Some(_) => delays::draw(link.spec, random).max(Span::ZERO),
        };
        let arrives = airtime.end + delay;
        debug_assert!(
            arrives >= sent.decided + link.spec.min_delay(),
            "the agenda relies on no frame being quicker"
        );
        let fate = if is_duplicate {
            self.counter.partial.duplicated += 1;
            Fate::Duplicate(arrives)
        } else {
            let latency = iter::once(arrives - sent.times.woke);
            self.counter.count_delivered(latency, link.spec.latency);
            Fate::Delivered(arrives)
        };
        self.watcher.note(sent.sender, link.receiver, fate);
        receiver.inbox.push(Delivery {
            arrives,
            frame: link.frame,
            rssi: link.rssi,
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
