//! Scenario files: what a run is asked to do.
//!
//! A [`Source`] is parsed into a `document` that remembers where each value came from. The
//! document fills a draft: typed values that are not yet checked against each other. Every key is
//! declared once, in `keys`. `resolve` then checks the draft as a whole and makes the
//! [`Scenario`]. `write` turns a scenario back into TOML through the same keys.
//!
//! A scenario with a `[program]` table goes the same way, through the keys in [`program`].

mod amend;
pub mod built_in;
mod cache;
mod document;
mod encoding;
mod error;
mod fault;
mod files;
mod fit;
mod gestures;
mod header;
mod hints;
mod keys;
mod kinds;
mod limits;
mod load;
mod map;
mod open;
mod overrides;
mod pitfalls;
pub mod program;
mod radio;
mod radio_trace;
mod radio_update;
mod random;
mod resolve;
mod scenario;
mod schedule;
mod schema;
mod section;
mod shape;
mod shape_file;
mod shared_keys;
mod source;
mod station;
mod table;
mod walls;
mod warnings;
mod wording;
mod write;

#[cfg(test)]
mod tests;

pub use amend::List;
pub use error::ScenarioError;
pub use fault::FaultKind;
pub use open::AnyScenario;
pub use overrides::Override;
pub use radio_update::Update;
pub use scenario::{Fault, Gesture, GestureStyle, RadioChange, Scenario};
pub use schema::{program_schema, schema};
pub use section::Quantity;
pub use source::Source;
pub use warnings::Warnings;
