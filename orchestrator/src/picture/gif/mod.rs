//! A run as a GIF, for slides and other places that play no SVG.

mod canvas;
mod encoder;
mod paper;
mod program;

pub(crate) use self::paper::draw as of_paper;
pub(crate) use self::program::draw as of_program;
