//! A run as an animation. `paper` and `program` each turn a recording into a scene, which `svg` or
//! `gif` then writes. Neither side knows the other.

mod format;
mod gif;
pub(crate) mod paper;
pub(crate) mod program;
mod scene;
mod svg;

pub(crate) use self::format::Format;
