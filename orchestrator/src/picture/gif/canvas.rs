//! One picture, drawn with smooth edges.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};
use tiny_skia::{
    ColorU8, FillRule, LineCap, Path, PathBuilder, Pixmap, PremultipliedColorU8, Rect, Stroke,
    StrokeDash, Transform,
};

use crate::picture::scene::{
    Anchor, Colour, DASHES, FAINT_OPACITY, Label, Paint, Point, Primitive, Rectangle,
};

/// The rows of a letter that are above its baseline.
const ASCENT: i32 = 13;

#[derive(Clone)]
pub(super) struct Canvas {
    pixmap: Pixmap,
    /// From the units that are drawn in, to pixels.
    transform: Transform,
}

impl Canvas {
    pub(super) fn new([width, height]: [u16; 2], background: Colour) -> Self {
        let mut pixmap = Pixmap::new(width.into(), height.into()).expect("a picture has an area");
        pixmap.pixels_mut().fill(opaque(background));
        let transform = Transform::identity();
        Self { pixmap, transform }
    }

    pub(super) fn size(&self) -> [u16; 2] {
        [self.pixmap.width() as u16, self.pixmap.height() as u16]
    }

    /// Row by row.
    pub(super) fn pixels(&self) -> impl Iterator<Item = Colour> {
        self.pixmap.pixels().iter().map(|&pixel| channels(pixel))
    }

    /// From now on, places are in the units of `view`, with y pointing up.
    pub(super) fn fit(&mut self, view: Rectangle) {
        let [width, height] = self.size().map(f32::from);
        let scale = (width / view.size[0]).min(height / view.size[1]);
        let [x, y] = [0, 1].map(|axis| view.corner[axis] + view.size[axis] / 2.0);
        self.transform = Transform::from_translate(-x, -y)
            .post_scale(scale, -scale)
            .post_translate(width / 2.0, height / 2.0);
    }

    pub(super) fn paste(&mut self, other: &Self, corner: Point) {
        let [left, top] = corner.map(|it| it as usize);
        let [width, other_width] = [&*self, other].map(|it| it.pixmap.width() as usize);
        let rows = self.pixmap.pixels_mut().chunks_mut(width).skip(top);
        for (row, pasted) in rows.zip(other.pixmap.pixels().chunks(other_width)) {
            row[left..][..other_width].copy_from_slice(pasted);
        }
    }

    pub(super) fn draw(&mut self, paint: Paint, primitives: &[Primitive]) {
        let Some(path) = self.path(primitives) else {
            return;
        };
        let (scale, in_pixels) = (self.transform.sx, Transform::identity());
        let mut stroke = Stroke {
            width: scale,
            ..Stroke::default()
        };
        let ink = match paint {
            Paint::Fill(colour) => {
                let (ink, rule) = (ink(colour, 1.0), FillRule::Winding);
                return self.pixmap.fill_path(&path, &ink, rule, in_pixels, None);
            }
            Paint::Stroke(colour, width) => {
                (stroke.width, stroke.line_cap) = (width * scale, LineCap::Round);
                ink(colour, 1.0)
            }
            Paint::Dashed(colour) => {
                stroke.dash = StrokeDash::new(DASHES.map(|it| it * scale).into(), 0.0);
                ink(colour, 1.0)
            }
            Paint::Faint(colour) => ink(colour, FAINT_OPACITY),
        };
        self.pixmap
            .stroke_path(&path, &ink, &stroke, in_pixels, None);
    }

    /// The font is built in, since a container has none. A letter that it lacks becomes a question mark.
    pub(super) fn write(&mut self, label: &Label, colour: Colour) {
        let glyph = |letter| get_raster(letter, FontWeight::Regular, RasterHeight::Size16);
        let glyphs = label.text.chars().filter_map(|it| glyph(it).or(glyph('?')));
        let length: i32 = glyphs.clone().map(|it| it.width() as i32).sum();
        let mut start = match label.anchor {
            Anchor::Start => 0,
            Anchor::Middle | Anchor::MiddleUpwards => -length / 2,
            Anchor::End => -length,
        };
        let [x, y] = label.at.map(|it| it as i32);
        for glyph in glyphs {
            for (below, coverages) in (-ASCENT..).zip(glyph.rows()) {
                for (along, &coverage) in (start..).zip(coverages) {
                    let pixel = match label.anchor {
                        Anchor::MiddleUpwards => [x + below, y - along],
                        _ => [x + along, y + below],
                    };
                    self.blend(pixel, colour, coverage);
                }
            }
            start += glyph.width() as i32;
        }
    }

    fn blend(&mut self, [x, y]: [i32; 2], over: Colour, coverage: u8) {
        let [width, height] = self.size().map(i32::from);
        if coverage > 0 && (0..width).contains(&x) && (0..height).contains(&y) {
            let pixel = &mut self.pixmap.pixels_mut()[(y * width + x) as usize];
            let share = |level: u8, weight: u8| u32::from(level) * u32::from(weight);
            let level = |i| share(channels(*pixel)[i], !coverage) + share(over[i], coverage);
            *pixel = opaque([0, 1, 2].map(|i| (level(i) / 255) as u8));
        }
    }

    /// In pixels, since tiny-skia would make a circle of less than a unit from too few curves.
    fn path(&self, primitives: &[Primitive]) -> Option<Path> {
        let Transform { sx, sy, tx, ty, .. } = self.transform;
        let pixel = |[x, y]: Point| [sx * x + tx, sy * y + ty];
        let mut path = PathBuilder::new();
        for &primitive in primitives {
            match primitive {
                Primitive::Disc { centre, radius } => {
                    let [x, y] = pixel(centre);
                    path.push_circle(x, y, sx * radius);
                }
                Primitive::Line(from, to) => {
                    let [[x, y], [to_x, to_y]] = [from, to].map(pixel);
                    path.move_to(x, y);
                    path.line_to(to_x, to_y);
                }
                Primitive::Rectangle(Rectangle { corner, size }) => {
                    let area = Rect::from_xywh(corner[0], corner[1], size[0], size[1])?;
                    path.push_rect(area.transform(self.transform)?);
                }
            }
        }
        path.finish()
    }
}

fn channels(pixel: PremultipliedColorU8) -> Colour {
    [pixel.red(), pixel.green(), pixel.blue()]
}

fn opaque([red, green, blue]: Colour) -> PremultipliedColorU8 {
    ColorU8::from_rgba(red, green, blue, u8::MAX).premultiply()
}

fn ink([red, green, blue]: Colour, opacity: f32) -> tiny_skia::Paint<'static> {
    let mut paint = tiny_skia::Paint::default();
    paint.set_color_rgba8(red, green, blue, (255.0 * opacity) as u8);
    paint
}
