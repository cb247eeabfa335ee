//! Loads a controller that will soon wake into the processor's cache. No result depends on it.

use sculpt_model::prefetch::{Depth, prefetch};

use super::Controller;
use crate::mode::Mode;

impl Controller {
    /// Call some turns before a wake.
    #[inline]
    pub fn prefetch(&self, depth: Depth) {
        match depth {
            Depth::Entries => prefetch(self),
            Depth::Lists => {
                self.robot.network.flood.prefetch_neighbours();
                if let Mode::Guarded(guard) = &self.mode {
                    prefetch(&**guard);
                    prefetch(&*self.robot.navigator);
                }
            }
            Depth::Listed | Depth::NeighboursLists => {}
        }
    }
}
