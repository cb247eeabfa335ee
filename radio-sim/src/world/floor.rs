//! What the world needs from the part that holds the robots' bodies.

use sculpt_model::codec::Message;
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use super::{Oscillator, Turn};

/// The bodies of one kind of robot: how they move, and what they sense apart from the radio.
///
/// The world only ever names a robot that has not been removed.
pub trait Floor: 'static {
    type Senses: Message + Clone + Default;
    type Action: Message + Clone;
    type Order: Message;
    type Report: Message;

    /// None unless this floor's robots run ahead of the world.
    #[inline]
    fn run_ahead(&self) -> Option<RunAhead> {
        None
    }

    /// Whether anything that one robot does from the `earlier` turn on could alter what another
    /// senses in the `later` one, other than by radio.
    #[inline]
    fn could_affect(&self, _earlier: Turn, _later: Turn) -> bool {
        false
    }

    /// How far frames must carry news of the `earlier` turn, if it is to reach the `later` one. That
    /// is less than the robots' distance, since bodies carry news too.
    fn least_gap_m(&self, _earlier: Turn, _later: Turn) -> f64 {
        0.0
    }

    /// The other robots within `range_m` at the time `at`, in order of id. Each comes with the
    /// square of its distance as a share of the range.
    fn in_range(&mut self, robot: RobotId, range_m: f64, at: TrueTime) -> &[(RobotId, f64)];

    /// In the units in which walls are given.
    fn position(&self, robot: RobotId, at: TrueTime) -> [f64; 2];

    /// Overwrites `senses`.
    fn sense(&mut self, robot: RobotId, at: TrueTime, senses: &mut Self::Senses);

    /// `clock` is the robot's own, for the times in its action.
    fn act(
        &mut self,
        robot: RobotId,
        action: &Self::Action,
        clock: &mut Oscillator,
        times: ActionTimes,
    );

    /// Returns the robots that sense the order, and so must wake.
    fn obey(&mut self, order: Self::Order, now: TrueTime) -> Vec<RobotId>;

    /// Stops a robot's wheels, until it has been thawed as many times as it was frozen.
    fn freeze(&mut self, robot: RobotId, now: TrueTime);

    fn thaw(&mut self, robot: RobotId, now: TrueTime);

    fn remove(&mut self, robot: RobotId, now: TrueTime);

    /// Settles everything that happens up to `now`.
    fn advance(&mut self, now: TrueTime);

    /// Follows an advance to `now`. `clocks` are in order of id.
    fn report(&mut self, now: TrueTime, clocks: &mut [Oscillator]) -> Self::Report;
}

/// A robot that runs ahead makes many calls in one wake, each at its own time. It is told in advance
/// what will reach it, for as far as no other robot's act could change that.
#[derive(Clone, Copy, Debug)]
pub struct RunAhead {
    /// When the floor will next have something new for robots to sense.
    pub next_sensing: TrueTime,
    /// A robot keeps this many unread frames, and drops older ones.
    pub buffer_frames: usize,
}

/// The two are equal on the virtual clock, where a robot's thinking takes no time.
#[derive(Clone, Copy, Debug, Default)]
pub struct ActionTimes {
    pub woke: TrueTime,
    pub answered: TrueTime,
}
