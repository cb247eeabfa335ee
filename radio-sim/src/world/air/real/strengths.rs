//! How strongly one robot's frames reach each other robot. It is kept until either of them moves.

use rand::Rng;
use rand_distr::StandardNormal;
use sculpt_model::random::{self, Purpose};
use sculpt_model::robot::RobotId;
use sculpt_model::signal::{self, Propagation, Rssi};

/// Further than any two robots can be. A frame that is too weak to be heard still interferes.
pub(super) const EVERYWHERE_M: f64 = 1e5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Strength {
    /// The square of the distance that it is for, as a share of [`EVERYWHERE_M`].
    reach_squared: f64,
    pub(super) milliwatts: f32,
    pub(super) rssi: Rssi,
}

#[derive(Debug)]
pub(super) struct Strengths {
    seed: u64,
    sender: RobotId,
    by_receiver: Vec<Option<Strength>>,
}

impl Strengths {
    pub(super) fn new(seed: u64, sender: RobotId) -> Self {
        Self {
            seed,
            sender,
            by_receiver: Vec::new(),
        }
    }

    /// For when the settings change.
    pub(super) fn forget(&mut self) {
        self.by_receiver.clear();
    }

    #[inline]
    pub(super) fn at(
        &mut self,
        receiver: RobotId,
        reach_squared: f64,
        propagation: impl FnOnce() -> Propagation,
    ) -> Strength {
        match self.by_receiver.get(receiver.index()) {
            Some(&Some(known)) if known.reach_squared == reach_squared => known,
            _ => self.work_out(receiver, reach_squared, propagation()),
        }
    }

    fn work_out(&mut self, receiver: RobotId, reach_squared: f64, link: Propagation) -> Strength {
        let mut dbm = link.received_dbm(reach_squared.sqrt() * EVERYWHERE_M);
        if link.shadowing_db > 0.0 {
            let pair = [self.sender, receiver];
            let mut random = random::pair_stream(self.seed, Purpose::Shadowing, pair);
            dbm += link.shadowing_db * random.sample::<f64, _>(StandardNormal);
        }
        if self.by_receiver.len() <= receiver.index() {
            self.by_receiver.resize(receiver.index() + 1, None);
        }
        *self.by_receiver[receiver.index()].insert(Strength {
            reach_squared,
            milliwatts: signal::milliwatts(dbm) as f32,
            rssi: Rssi::from_dbm(dbm),
        })
    }
}
