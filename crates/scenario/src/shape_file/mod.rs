//! A shape from a file: a map, a picture, a grid of 0 and 1, or a MovingAI map.
//!
//! [`read`] turns any of them into the text of a map. It knows nothing of the rest of a scenario.

mod bitmap;
mod grid;
mod ink;
mod islands;
mod moving_ai;
mod picture;

use std::path::Path;

use sculpt_grid::Cell;

use self::bitmap::{Bitmap, too_large};
use crate::error::Problem;
use crate::{encoding, files, limits};

/// How to read a file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Options {
    /// Boxes across. Without it, each pixel or cell is a box.
    pub width: Option<u32>,
    /// The brightness below which a pixel is in.
    pub threshold: Option<f64>,
    pub invert: bool,
    /// A box that is never dropped as a speck.
    pub root: Option<Cell>,
    /// Whether to choose a width for a large picture that has none.
    pub shrink_to_fit: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub map: String,
    /// What was decided for the user.
    pub warnings: Vec<String>,
}

/// A picture with more boxes than this is shrunk, where that is allowed.
const MOST_BOXES_UNSHRUNK: usize = 250;
/// The boxes along a shrunk picture's longer side. The first that leaves no islands is taken.
const SHRUNK_SIDES: [usize; 6] = [12, 16, 24, 32, 48, 64];

pub(crate) fn read(path: &Path, options: Options) -> Result<Drawing, Problem> {
    let bytes = read_bytes(path).map_err(|error| {
        let help = "name a file that you may read; in a scenario, from the scenario's folder";
        Problem::new(format!("cannot read {}: {error}", path.display()), help)
    })?;
    if picture::is_picture(&bytes) {
        return from_picture(&bytes, options);
    }
    let text = encoding::decode(&bytes).map(|text| encoding::normalise(&text));
    let text = text.filter(|text| !is_svg(text)).ok_or_else(|| {
        Problem::new(
            format!(
                "{} is not a kind of file that holds a shape",
                path.display()
            ),
            format!(
                "save a picture as {}, or a spreadsheet as CSV",
                picture::FORMATS
            ),
        )
    })?;
    // An editor may have saved a plain PBM in another encoding.
    if picture::is_picture(text.trim_start().as_bytes()) {
        return from_picture(text.trim_start().as_bytes(), options);
    }

    let mut warnings = Vec::new();
    let bitmap = if moving_ai::is_map(&text) {
        moving_ai::read(&text)?
    } else if grid::is_grid(&text) {
        grid::read(&text, &mut warnings)?
    } else {
        options.refuse_for("a map of # and .")?;
        return Ok(Drawing {
            map: text,
            warnings,
        });
    };
    if options.threshold.is_some() {
        let message = "`shape.threshold` is for a picture, and this is a grid";
        return Err(Problem::new(message, "take it out"));
    }
    draw(&bitmap.inverted_if(options.invert), options, warnings)
}

pub(crate) fn read_bytes(path: &Path) -> std::io::Result<Vec<u8>> {
    files::read_bytes(path, |start| match picture::is_picture(start) {
        true => limits::PICTURE_MEGABYTES,
        false => limits::FILE_MEGABYTES,
    })
}

/// Whether a file that is not a valid scenario was meant as a shape.
pub(crate) fn is_shape(bytes: &[u8]) -> bool {
    let is_shape = |text: String| {
        let text = encoding::normalise(&text);
        let has_keys = text
            .lines()
            .any(|line| line.contains('=') && !grid::is_remark(line));
        let is_map = text.contains(['#', 'E', 'e'])
            && text
                .chars()
                .all(|it| it.is_whitespace() || "#.Ee".contains(it));
        is_svg(&text) || !has_keys && (is_map || moving_ai::is_map(&text) || grid::is_grid(&text))
    };
    picture::is_picture(bytes) || encoding::decode(bytes).is_none_or(is_shape)
}

impl Options {
    /// Fails if anything is set that only a picture or a grid can use.
    pub(crate) fn refuse_for(self, shape: &str) -> Result<(), Problem> {
        let keys = [
            ("shape.width", self.width.is_some()),
            ("shape.threshold", self.threshold.is_some()),
            ("shape.invert", self.invert),
        ];
        match keys.into_iter().find(|&(_, is_set)| is_set) {
            Some((key, _)) => {
                let message = format!("`{key}` does not apply to {shape}");
                Err(Problem::new(message, "take it out").at_key(key))
            }
            None => Ok(()),
        }
    }
}

fn is_svg(text: &str) -> bool {
    text.trim_start().starts_with('<') && text.contains("<svg")
}

fn from_picture(bytes: &[u8], options: Options) -> Result<Drawing, Problem> {
    let will_be_scaled = options.width.is_some() || options.shrink_to_fit;
    let pixels = picture::decode(bytes, will_be_scaled)?;
    let mut warnings = Vec::new();
    let bitmap = ink::find(&pixels, options.threshold, &mut warnings).inverted_if(options.invert);
    let is_large = bitmap.count() > MOST_BOXES_UNSHRUNK || bitmap.area() > limits::MAP_AREA;
    match options.width {
        None if options.shrink_to_fit && is_large => shrink(&bitmap, options, &warnings),
        _ => draw(&bitmap, options, warnings),
    }
}

fn shrink(bitmap: &Bitmap, options: Options, warnings: &[String]) -> Result<Drawing, Problem> {
    let with_side = |side: usize| {
        let width = (side * bitmap.width / bitmap.width.max(bitmap.height)).max(1);
        let warning =
            format!("the picture is scaled to {width} boxes across; `shape.width` sets that");
        let width = Some(width as u32);
        draw(
            bitmap,
            Options { width, ..options },
            [warnings, &[warning]].concat(),
        )
    };
    let [first, rest @ ..] = SHRUNK_SIDES;
    rest.into_iter().fold(with_side(first), |drawn, side| {
        drawn.or_else(|_| with_side(side))
    })
}

fn draw(bitmap: &Bitmap, options: Options, mut warnings: Vec<String>) -> Result<Drawing, Problem> {
    if bitmap.count() == 0 {
        let help = "dark pixels and cells of 1 are in: try `shape.invert` or `shape.threshold`";
        return Err(Problem::new("nothing in the file is in the shape", help));
    }
    let mut boxes = bitmap.scaled(options.width.map_or(bitmap.width, |it| it as usize))?;
    match boxes.count() {
        0 => {
            let message = format!("no box is half full at {} boxes across", boxes.width);
            return Err(Problem::new(
                message,
                "raise `shape.width`, or draw thicker lines",
            ));
        }
        count if count > limits::BOXES as usize => {
            let (width, limit) = (boxes.width, limits::BOXES);
            return Err(too_large(format!(
                "{count} boxes at {width} across, and the limit is {limit}"
            )));
        }
        _ => warnings.extend(islands::drop_specks(&mut boxes, options.root)?),
    }
    Ok(Drawing {
        map: boxes.to_map(),
        warnings,
    })
}
