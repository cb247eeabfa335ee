//! The most that a scenario may ask for: far above real use, and far below any overflow.

use sculpt_model::time::Span;

pub(crate) const FILE_MEGABYTES: u64 = 4;
/// All of a scenario's traces together. So many rows fit in one message to the relay.
pub(crate) const TRACE_MEGABYTES: u64 = 32;
pub(crate) const TRACE_ROWS: usize = 400_000;
/// A run folder's `scenario.toml` holds its traces.
pub(crate) const SCENARIO_MEGABYTES: u64 = FILE_MEGABYTES + 2 * TRACE_MEGABYTES;
pub(crate) const PICTURE_MEGABYTES: u64 = 100;
/// A picture's width times its height, before it is scaled.
pub(crate) const PIXELS: usize = 25_000_000;
/// The map's width times its height.
pub(crate) const MAP_AREA: usize = 1_000_000;
pub(crate) const BOXES: u32 = 12_000;
pub(crate) const ROBOTS: u16 = 50_000;
/// Each runs in a process of its own.
pub(crate) const PROGRAM_ROBOTS: u16 = 2_000;
pub(crate) const PROGRAM_MEGABYTES: u64 = 16;
pub(crate) const STEPS: u32 = 10_000_000;
/// The length of each of `[[gesture]]`, `[[fault]]` and `[[radio_change]]`.
pub(crate) const LIST_ENTRIES: usize = 2_000;
/// All the params together, as JSON. Every robot is sent them.
pub(crate) const PARAMS_BYTES: usize = 65_536;
pub(crate) const PARAM_NAME_BYTES: usize = 64;
/// Levels of lists and tables within a param, counting the param itself.
pub(crate) const PARAM_DEPTH: usize = 16;
/// Frames on their way at once. A frame counts once for each robot in range of its sender.
pub(crate) const FRAMES_IN_THE_AIR: f64 = 5e6;
/// How far from the origin an open floor, or a robot on it, may be.
pub(crate) const FLOOR_M: f64 = 1_000.0;
pub(crate) const DRIFT_PPM: f64 = 100_000.0;

pub(crate) const STEP: Span = Span::from_secs(3_600);
pub(crate) const DELAY: Span = Span::from_secs(24 * 3_600);
pub(crate) const BATTERY: Span = Span::from_secs(365 * 24 * 3_600);
pub(crate) const RUN: Span = Span::from_secs(10 * 365 * 24 * 3_600);
/// Anything that repeats faster would keep simulated time from moving on.
pub(crate) const SHORTEST_PERIOD: Span = Span::from_millis(1);
