//! The interface through which a caller watches a run, and may pace it or stop it.

use std::io;

use sculpt_model::time::TrueTime;
use sculpt_model::trace::Watch;

use crate::interrupt::Interrupt;
use crate::kind::RunKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steering {
    GoOn,
    /// End a program's run here, and judge it as it stands. The paper's swarm cannot be judged in
    /// the middle of a step, so it is interrupted.
    End,
    Interrupt,
}

/// Watches a run. An error from any method ends the run.
pub trait Observer<K: RunKind> {
    /// What the world is to keep track of, for this observer's news.
    fn watch(&self) -> Watch {
        Watch::default()
    }

    /// The next lines of `moves.csv`, or of a program's `poses.csv`.
    fn motion(&mut self, _csv: &str) -> io::Result<()> {
        Ok(())
    }

    fn observe(&mut self, _news: &K::News<'_>) -> io::Result<()> {
        Ok(())
    }

    /// Called before time advances to `until`. It may block, to set the pace.
    fn steer(&mut self, _until: TrueTime) -> Steering {
        Steering::GoOn
    }
}

/// Records nothing, and stops the run once the flag is raised.
impl<K: RunKind> Observer<K> for Interrupt {
    fn steer(&mut self, _: TrueTime) -> Steering {
        match self.is_raised() {
            true => Steering::Interrupt,
            false => Steering::GoOn,
        }
    }
}
