//! A run as an animation.

pub(crate) mod gif;
pub(crate) mod paper;
pub(crate) mod program;
