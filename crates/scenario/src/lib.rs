//! Scenario files: what a run is asked to do.
//!
//! A [`Source`] is parsed into a `document` that remembers where each value came from. The
//! document fills a draft: typed values that are not yet checked against each other. [`paper`] and
//! [`program`] each declare their keys once, in `keys`. Their `resolve` checks the draft as a whole
//! and makes the scenario, and their `write` turns it back into TOML through the same keys.

pub mod built_in;
mod cache;
mod document;
mod encoding;
mod error;
mod fault;
mod files;
mod header;
mod hints;
mod kinds;
mod limits;
mod open;
mod overrides;
pub mod paper;
mod params;
pub mod program;
mod radio;
mod radio_trace;
mod radio_update;
mod requirement;
mod schema;
mod section;
mod shape_file;
mod shared_keys;
mod source;
mod table;
mod walls;
mod warnings;
mod wording;

pub use error::ScenarioError;
pub use fault::FaultKind;
pub use open::AnyScenario;
pub use overrides::Override;
pub use radio_update::Update;
pub use requirement::Requirement;
pub use schema::{program_schema, schema};
pub use section::Quantity;
pub use source::Source;
pub use warnings::Warnings;
