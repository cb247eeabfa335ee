//! Each link's own gain, which is the same both ways and for the whole run.

use rand::Rng;
use rand_distr::StandardNormal;
use sculpt_model::random::{self, Purpose};
use sculpt_model::robot::RobotId;

/// For the links of one sender. A draw is kept, since seeding its stream is slow.
#[derive(Debug)]
pub(super) struct Shadowing {
    seed: u64,
    sender: RobotId,
    /// In standard deviations, by receiver. It is empty until a link has shadowing.
    draws: Vec<f32>,
}

impl Shadowing {
    pub(super) fn new(seed: u64, sender: RobotId) -> Self {
        Self {
            seed,
            sender,
            draws: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn gain_db(&mut self, receiver: RobotId, deviation_db: f64) -> f64 {
        if deviation_db == 0.0 {
            return 0.0;
        }
        if self.draws.len() <= receiver.index() {
            self.draw_up_to(receiver);
        }
        deviation_db * f64::from(self.draws[receiver.index()])
    }

    #[cold]
    fn draw_up_to(&mut self, last: RobotId) {
        for receiver in (self.draws.len() as u16..=last.0).map(RobotId) {
            let pair = [self.sender, receiver];
            let mut random = random::pair_stream(self.seed, Purpose::Shadowing, pair);
            self.draws.push(random.sample(StandardNormal));
        }
    }
}
