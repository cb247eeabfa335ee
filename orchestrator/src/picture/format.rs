//! The kinds of file that a scene can become.

use std::path::Path;

use super::scene::Scene;
use super::{gif, svg};
use crate::status::Refusal;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Svg,
    Gif,
}

impl Format {
    /// The name must not promise another format, and only an animation is ever replaced.
    pub(crate) fn of(path: &Path) -> Result<Self, Refusal> {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(Self::Svg),
            Some(extension) if extension.eq_ignore_ascii_case("gif") => Ok(Self::Gif),
            None if !path.exists() => Ok(Self::Svg),
            _ => Err(Refusal::new(
                format!(
                    "cannot write {}: export writes only SVG and GIF",
                    path.display()
                ),
                "give --out a name that ends in .svg or .gif",
            )),
        }
    }

    pub(super) fn most_keyframes(self) -> usize {
        match self {
            Self::Svg => usize::MAX,
            Self::Gif => gif::MOST_PICTURES,
        }
    }

    pub(super) fn write(self, scene: &Scene) -> Result<Vec<u8>, Refusal> {
        match self {
            Self::Svg => Ok(svg::write(scene).into()),
            Self::Gif => gif::write(scene),
        }
    }
}
