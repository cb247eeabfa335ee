//! Which pixels of a picture are in the shape: the dark ones or, in a cut-out, the opaque ones.

use image::{Rgba, RgbaImage};

use super::bitmap::Bitmap;

const HALF: u32 = 128;
/// A little over a quarter, to allow for the rounding of 16-bit samples.
const NEARLY_BLACK: u32 = 68;
const NEARLY_WHITE: u32 = 255 - NEARLY_BLACK;
/// A smaller difference in brightness is taken for noise.
const LEAST_CONTRAST: u32 = 16;

/// Also warns if the picture was read as a mask.
pub(super) fn find(
    picture: &RgbaImage,
    threshold: Option<f64>,
    warnings: &mut Vec<String>,
) -> Bitmap {
    let levels = picture.pixels().map(brightness);
    let (darkest, lightest) = levels
        .clone()
        .fold((255, 0), |(low, high), it| (it.min(low), it.max(high)));
    let is_in = match threshold {
        None if is_cut_out(picture) => picture.pixels().map(is_opaque).collect(),
        // Programs save a mask as an array of 0 and 1, which looks all black.
        None if (darkest, lightest) == (0, 1) => {
            warnings.push(
                "the picture has only the levels 0 and 1, so it is read as a mask in which 1 is in"
                    .to_owned(),
            );
            levels.map(|level| level == 1).collect()
        }
        _ => {
            let threshold =
                threshold.map_or_else(|| usual_threshold(darkest, lightest), |it| it * 255.0);
            let is_in = Vec::from_iter(levels.map(|level| f64::from(level) < threshold));
            if darkest < lightest && !is_in.contains(&false) {
                warnings.push(format!(
                    "every pixel is in the shape, though they run from level {darkest} to \
                     {lightest} of 255; `shape.threshold` can part them"
                ));
            }
            is_in
        }
    };
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    Bitmap {
        width,
        height,
        is_in,
    }
}

/// Half way from black to white or, if the whole picture is on one side of that, half way from its
/// darkest to its lightest.
fn usual_threshold(darkest: u32, lightest: u32) -> f64 {
    let is_one_sided = darkest >= HALF || lightest < HALF;
    match is_one_sided && lightest - darkest >= LEAST_CONTRAST {
        true => f64::from(darkest + lightest) / 2.0,
        false => f64::from(HALF),
    }
}

/// Whether transparency outlines the shape. It does not in a drawing on white that merely has
/// some transparent parts.
fn is_cut_out(picture: &RgbaImage) -> bool {
    if picture.pixels().all(is_opaque) || !picture.pixels().any(is_opaque) {
        return false;
    }
    if !picture.pixels().any(|it| brightness(it) < HALF) {
        return true;
    }
    let is_black = |pixel| on_white(pixel).iter().all(|&level| level < NEARLY_BLACK);
    let is_white = |pixel| on_white(pixel).iter().all(|&level| level > NEARLY_WHITE);
    let (right, bottom) = (picture.width() - 1, picture.height() - 1);
    let border = (0..=right).flat_map(|x| [(x, 0), (x, bottom)]);
    let border = border.chain((0..=bottom).flat_map(|y| [(0, y), (right, y)]));
    let border = border.map(|(x, y)| picture.get_pixel(x, y));
    let paper = border.clone().filter(|&it| is_opaque(it) && is_white(it));
    let is_on_paper = 2 * paper.count() > border.count();
    !is_on_paper && !picture.pixels().all(|it| is_black(it) || is_white(it))
}

fn is_opaque(pixel: &Rgba<u8>) -> bool {
    u32::from(pixel[3]) >= HALF
}

fn on_white(&Rgba([red, green, blue, opacity]): &Rgba<u8>) -> [u32; 3] {
    [red, green, blue].map(|level| 255 - (255 - u32::from(level)) * u32::from(opacity) / 255)
}

/// Luma, from 0 to 255, by the weights of ITU-R BT.601.
fn brightness(pixel: &Rgba<u8>) -> u32 {
    let [red, green, blue] = on_white(pixel);
    (299 * red + 587 * green + 114 * blue) / 1000
}
