//! The energy budget: whether a swarm could hold a shape for ever. `docs/energy.md` has the method.
//!
//! It is worked out from the scenario alone, and shares no code with the robots or their batteries,
//! so runs can check it.

mod bays;
mod budget;
mod rail;
mod rota;
mod sentences;

pub use self::budget::{Balance, Budget, Fleet, Shortfall};
pub use self::sentences::describe;
pub(super) use self::sentences::warning;
