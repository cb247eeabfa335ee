//! One run of a user's program: [`Prepared`] before it, the director during it, and a score after.

mod director;
mod explain;
mod kind;
mod poses;
mod prepare;
mod schedule;
mod score;
mod sim;
mod warnings;

pub use self::director::direct;
pub use self::explain::explain;
pub use self::kind::{Figures, News, Summary, Swarm};
pub use self::poses::POSES_HEADER;
pub use self::prepare::Prepared;
pub use self::score::{Score, ScoreValue};
