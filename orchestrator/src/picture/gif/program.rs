//! A program's robots, each in its LED's colour and with a line that points ahead.

use super::canvas::{Canvas, Pixel};
use super::encoder::encode;
use crate::numbers::brief;
use crate::picture::program::{self as animation, Clip, MOST_SECONDS};
use crate::report::program::floor::{INK, LED_OFF};
use crate::run_folder::program::poses::Snapshot;
use crate::run_folder::program::recording::Recording;
use crate::status::Refusal;

const OUTSIDE: &str = "#eef1f5";
const WHITE: &str = "#ffffff";
/// In pixels: the side of the square that shows the floor, and the height of the caption below it.
const SIDE: u16 = 560;
const CAPTION: u16 = 52;

pub(crate) fn draw(recording: &Recording, clip: Clip) -> Result<Vec<u8>, Refusal> {
    let snapshots = animation::read(recording, clip)?;
    let span_s = snapshots[snapshots.len() - 1].time_s - snapshots[0].time_s;
    let [low, high] = recording.view();
    let scene = Scene {
        recording,
        centre: [0, 1].map(|axis| low[axis].midpoint(high[axis])),
        side_m: (high[0] - low[0]).max(high[1] - low[1]),
    };
    encode(snapshots.len(), span_s.min(MOST_SECONDS), |picture| {
        scene.draw(&snapshots[picture])
    })
}

struct Scene<'a> {
    recording: &'a Recording,
    centre: [f64; 2],
    side_m: f64,
}

impl Scene<'_> {
    fn pixel(&self, x_m: f64, y_m: f64) -> Pixel {
        [x_m - self.centre[0], self.centre[1] - y_m]
            .map(|it| ((0.5 + it / self.side_m) * f64::from(SIDE)) as f32)
    }

    fn draw(&self, snapshot: &Snapshot) -> Canvas {
        let (setup, side) = (&self.recording.setup, f32::from(SIDE));
        let mut canvas = Canvas::new([SIDE, SIDE + CAPTION], OUTSIDE);
        let corners = [
            (setup.floor.min_x_m, setup.floor.min_y_m),
            (setup.floor.max_x_m, setup.floor.max_y_m),
        ];
        let [low, high] = corners.map(|(x, y)| self.pixel(x, y).map(|it| it.clamp(0.0, side)));
        canvas.rectangle(low, high, WHITE);
        let radius = ((setup.diameter_m / 2.0 / self.side_m) as f32 * side).max(2.0);
        let outline = (radius / 6.0).min(1.5);
        for pose in snapshot.poses.iter().flatten() {
            let centre @ [x, y] = self.pixel(pose.x_m, pose.y_m);
            let (sine, cosine) = (pose.theta_rad as f32).sin_cos();
            canvas.disc(centre, radius, INK);
            canvas.disc(
                centre,
                radius - outline,
                pose.colour().as_deref().unwrap_or(LED_OFF),
            );
            canvas.lines(
                [[centre, [x + radius * cosine, y - radius * sine]]],
                outline,
                INK,
            );
        }
        canvas.rectangle([0.0, side], [side, side + f32::from(CAPTION)], INK);
        let (time_s, width) = (snapshot.time_s, brief(self.side_m));
        let caption = format!("{time_s:.1} s; {width} m across; a robot's colour is its LED");
        canvas.text([10, usize::from(SIDE) + 8], &setup.name, WHITE);
        canvas.text([10, usize::from(SIDE) + 28], &caption, WHITE);
        canvas
    }
}
