//! From a picture's bytes to its pixels.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};

use super::bitmap::check_area;
use crate::error::Problem;
use crate::limits;

pub(super) const FORMATS: &str = "PNG, JPEG, GIF, BMP, PBM, PGM or PPM";

pub(super) fn is_picture(bytes: &[u8]) -> bool {
    match image::guess_format(bytes) {
        // Text can begin with these two formats' short signatures.
        Ok(ImageFormat::Pnm) => bytes.get(2).is_some_and(u8::is_ascii_whitespace),
        Ok(ImageFormat::Bmp) => bytes.contains(&0),
        Ok(format) => matches!(
            format,
            ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Gif
        ),
        Err(_) => false,
    }
}

/// The size is checked from the header, before any pixel is decoded.
pub(super) fn decode(bytes: &[u8], will_be_scaled: bool) -> Result<RgbaImage, Problem> {
    let format = image::guess_format(bytes).map_err(unreadable)?;
    let reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut decoder = reader.into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    let (width, height) = (width as usize, height as usize);
    if !(1..=limits::PIXELS).contains(&width.saturating_mul(height)) {
        let help = format!(
            "the limit is {} pixels: save a smaller copy, and scale that with `shape.width`",
            limits::PIXELS
        );
        return Err(Problem::new(
            format!("the picture is {width} by {height}"),
            help,
        ));
    }
    if !will_be_scaled {
        check_area(width, height)?;
    }

    // A camera stores its picture as the sensor saw it, and says which way is up.
    let orientation = decoder.orientation().ok();
    let mut picture = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    if let Some(orientation) = orientation {
        picture.apply_orientation(orientation);
    }
    Ok(picture.into_rgba8())
}

fn unreadable(error: ImageError) -> Problem {
    let fault = match error {
        ImageError::Limits(_) => "too large",
        ImageError::Unsupported(_) => "of a kind that cannot be read",
        _ => "damaged",
    };
    Problem::new(
        format!("the picture is {fault}: {error}"),
        "save it again, as a PNG",
    )
}
