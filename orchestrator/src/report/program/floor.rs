//! The floor from above, as an SVG with equal axes in metres.

use maud::{Markup, html};

use crate::numbers::brief;
use crate::report::scale::printable;
use crate::run_folder::program::poses::Pose;
use crate::run_folder::program::recording::Recording;

pub(crate) const INK: &str = "#1c2430";
pub(crate) const LED_OFF: &str = "#c3cad5";
/// In pixels: the plot's size, its upper left corner, and the size of the whole picture.
pub(crate) const PLOT: [f64; 2] = [580.0, 500.0];
pub(crate) const CORNER: [f64; 2] = [64.0, 60.0];
pub(crate) const SIZE: [f64; 2] = [664.0, 608.0];

pub(crate) struct FloorMap<'a> {
    recording: &'a Recording,
    centre: [f64; 2],
    pixels_per_m: f64,
}

impl<'a> FloorMap<'a> {
    pub(crate) fn new(recording: &'a Recording) -> Self {
        let [low, high] = recording.view();
        let scales = [0, 1].map(|axis| PLOT[axis] / (high[axis] - low[axis]));
        Self {
            recording,
            centre: [0, 1].map(|axis| low[axis].midpoint(high[axis])),
            pixels_per_m: scales[0].min(scales[1]),
        }
    }

    /// The pixel of the plot at a place on the floor.
    pub(crate) fn pixel(&self, x_m: f64, y_m: f64) -> [f64; 2] {
        let x = PLOT[0] / 2.0 + (x_m - self.centre[0]) * self.pixels_per_m;
        let y = PLOT[1] / 2.0 - (y_m - self.centre[1]) * self.pixels_per_m;
        [x, y].map(|it| (it * 10.0).round() / 10.0)
    }

    pub(super) fn point(&self, pose: &Pose) -> String {
        let [x, y] = self.pixel(pose.x_m, pose.y_m);
        format!("{x},{y}")
    }

    /// A robot's radius in pixels, which is never too small to see.
    pub(crate) fn radius(&self) -> f64 {
        (self.recording.setup.diameter_m * self.pixels_per_m * 5.0)
            .round()
            .max(20.0)
            / 10.0
    }

    /// The width of a robot's outline, in pixels.
    pub(crate) fn line_width(&self) -> f64 {
        (self.radius() / 6.0).min(1.5)
    }

    /// A robot at the origin, heading along x, in its parent's fill.
    pub(super) fn body(&self) -> Markup {
        let (radius, width) = (self.radius(), brief(self.line_width()));
        html! { g stroke=(INK) stroke-width=(width) { circle r=(radius) {} line x2=(radius) {} } }
    }

    /// `content` is in the plot's pixels.
    pub(super) fn draw(&self, title: &str, caption: &str, content: Markup) -> String {
        let floor = self.recording.setup.floor;
        let [left, top] = self.pixel(floor.min_x_m, floor.max_y_m);
        let [right, bottom] = self.pixel(floor.max_x_m, floor.min_y_m);
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(SIZE[0]) height=(SIZE[1])
                viewBox={ "0 0 " (SIZE[0]) " " (SIZE[1]) } font-family="sans-serif" font-size="13" fill=(INK) {
                rect width="100%" height="100%" fill="#fff" {}
                text x="12" y="26" font-size="17" { (printable(title, 64)) }
                text x="12" y="47" { (caption) }
                g transform={ "translate(" (CORNER[0]) "," (CORNER[1]) ")" } {
                    clipPath id="plot" { rect width=(PLOT[0]) height=(PLOT[1]) {} }
                    g clip-path="url(#plot)" {
                        rect width=(PLOT[0]) height=(PLOT[1]) fill="#eef1f5" {}
                        rect x=(left) y=(top) width=(right - left) height=(bottom - top) fill="#fff"
                            stroke=(INK) stroke-dasharray=[(!floor.walls).then_some("6 4")] {}
                    }
                    (self.axes())
                    g clip-path="url(#plot)" { (content) }
                }
            }
        };
        svg.into_string()
    }

    fn axes(&self) -> Markup {
        let [width, height] = PLOT;
        html! {
            @for x_m in self.ticks(0) {
                @let [x, _] = self.pixel(x_m, 0.0);
                line x1=(x) x2=(x) y2=(height) stroke=(INK) opacity="0.1" {}
                text x=(x) y=(height + 17.0) text-anchor="middle" { (brief(x_m)) }
            }
            @for y_m in self.ticks(1) {
                @let [_, y] = self.pixel(0.0, y_m);
                line y1=(y) y2=(y) x2=(width) stroke=(INK) opacity="0.1" {}
                text x="-6" y=(y + 4.0) text-anchor="end" { (brief(y_m)) }
            }
            rect width=(width) height=(height) fill="none" stroke="#98a1b0" {}
            text x=(width / 2.0) y=(height + 38.0) text-anchor="middle" { "x (m)" }
            text transform="rotate(-90)" x=(-height / 2.0) y="-46" text-anchor="middle" { "y (m)" }
        }
    }

    /// Round numbers of metres, at least 50 pixels apart.
    pub(crate) fn ticks(&self, axis: usize) -> impl Iterator<Item = f64> {
        let least = 50.0 / self.pixels_per_m;
        let power = 10_f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|it| it * power);
        let step = steps.find(|&it| it >= least).unwrap_or(10.0 * power);
        let (centre, half) = (self.centre[axis], PLOT[axis] / 2.0 / self.pixels_per_m);
        let first = ((centre - half) / step).ceil();
        let ticks = (0..12).map(move |tick| (first + f64::from(tick)) * step);
        ticks.take_while(move |&it| it <= centre + half)
    }
}
