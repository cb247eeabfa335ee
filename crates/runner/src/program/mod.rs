//! One run of a user's program: [`Prepared`] before it, the director during it, and a score after.

mod director;
mod error;
mod explain;
mod prepare;
mod python;
mod schedule;
mod score;
mod script;
mod summary;
mod warnings;

pub use self::director::{Pacer, Recorder, Steering, direct};
pub use self::error::ProgramError;
pub use self::explain::explain;
pub use self::prepare::Prepared;
pub use self::score::Score;
pub use self::summary::Summary;
