//! One picture, drawn with smooth edges. Places are in pixels, and colours are like `#10151d`.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};
use tiny_skia::{
    ColorU8, FillRule, LineCap, Paint, PathBuilder, Pixmap, PremultipliedColorU8, Rect, Stroke,
    Transform,
};

pub(super) type Pixel = [f32; 2];
pub(super) type Rgb = [u8; 3];

#[derive(Clone)]
pub(super) struct Canvas(Pixmap);

impl Canvas {
    pub(super) fn new([width, height]: [u16; 2], background: &str) -> Self {
        let mut pixmap = Pixmap::new(width.into(), height.into()).expect("a picture has an area");
        pixmap.pixels_mut().fill(opaque(rgb(background)));
        Self(pixmap)
    }

    pub(super) fn size(&self) -> [u16; 2] {
        [self.0.width() as u16, self.0.height() as u16]
    }

    /// Row by row.
    pub(super) fn pixels(&self) -> impl Iterator<Item = Rgb> {
        self.0.pixels().iter().map(|&pixel| channels(pixel))
    }

    pub(super) fn rectangle(&mut self, a: Pixel, b: Pixel, colour: &str) {
        let area = Rect::from_ltrb(
            a[0].min(b[0]),
            a[1].min(b[1]),
            a[0].max(b[0]),
            a[1].max(b[1]),
        );
        self.fill(area.map(PathBuilder::from_rect), colour);
    }

    pub(super) fn disc(&mut self, [x, y]: Pixel, radius: f32, colour: &str) {
        self.fill(PathBuilder::from_circle(x, y, radius), colour);
    }

    pub(super) fn lines(
        &mut self,
        lines: impl IntoIterator<Item = [Pixel; 2]>,
        width: f32,
        colour: &str,
    ) {
        let mut path = PathBuilder::new();
        for [from, to] in lines {
            path.move_to(from[0], from[1]);
            path.line_to(to[0], to[1]);
        }
        let stroke = Stroke {
            width,
            line_cap: LineCap::Round,
            ..Stroke::default()
        };
        if let Some(path) = path.finish() {
            self.0
                .stroke_path(&path, &paint(colour), &stroke, Transform::identity(), None);
        }
    }

    /// Writes from an upper left corner, as far as the picture's edge. The font is built in, since a
    /// container has none. A letter that it lacks becomes a question mark.
    pub(super) fn text(&mut self, [mut left, top]: [usize; 2], text: &str, colour: &str) {
        let (ink, width) = (rgb(colour), self.0.width() as usize);
        let glyph = |letter| get_raster(letter, FontWeight::Regular, RasterHeight::Size16);
        for glyph in text
            .chars()
            .filter_map(|letter| glyph(letter).or(glyph('?')))
        {
            let rows = self.0.pixels_mut().chunks_mut(width).skip(top);
            for (row, coverages) in rows.zip(glyph.rows()) {
                for (pixel, &coverage) in row.iter_mut().skip(left).zip(coverages) {
                    *pixel = opaque(blend(channels(*pixel), ink, coverage));
                }
            }
            left += glyph.width();
        }
    }

    fn fill(&mut self, path: Option<tiny_skia::Path>, colour: &str) {
        if let Some(path) = path {
            self.0.fill_path(
                &path,
                &paint(colour),
                FillRule::Winding,
                Transform::identity(),
                None,
            );
        }
    }
}

fn rgb(colour: &str) -> Rgb {
    let mut rgb = [0; 3];
    hex::decode_to_slice(&colour[1..], &mut rgb).expect("a colour has six hex digits");
    rgb
}

fn channels(pixel: PremultipliedColorU8) -> Rgb {
    [pixel.red(), pixel.green(), pixel.blue()]
}

fn opaque([red, green, blue]: Rgb) -> PremultipliedColorU8 {
    ColorU8::from_rgba(red, green, blue, u8::MAX).premultiply()
}

fn paint(colour: &str) -> Paint<'static> {
    let ([red, green, blue], mut paint) = (rgb(colour), Paint::default());
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn blend(under: Rgb, over: Rgb, coverage: u8) -> Rgb {
    let share = |level: u8, weight: u8| u32::from(level) * u32::from(weight);
    [0, 1, 2].map(|i| ((share(under[i], !coverage) + share(over[i], coverage)) / 255) as u8)
}
