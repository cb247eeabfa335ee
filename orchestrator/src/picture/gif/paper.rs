//! The paper's swarm, drawn as its SVG is.

use sculpt_grid::Point;
use sculpt_scenario::Scenario;

use super::canvas::{Canvas, Pixel};
use super::encoder::encode;
use crate::picture::paper::{
    Animation, BACKGROUND, BAY, BOX, Clip, INK, LEGEND_WIDTH, PATH, SIZE, STEPS_A_SECOND,
    SUB_CYCLE, colour_of, edges,
};
use crate::run_folder::paper::recording::Recording;
use crate::run_folder::paper::snapshots::Snapshot;
use crate::run_folder::snapshots::Snapshot;
use crate::status::Refusal;
use crate::status::Refusal;

/// A long clip has fewer pictures in a step, down to one.
const MOST_PICTURES: usize = 1_000;
const MOST_PICTURES_IN_A_STEP: usize = 4;
const FLOOR_WIDTH: f64 = SIZE[0] - LEGEND_WIDTH;
const LEGEND_LEFT: usize = FLOOR_WIDTH as usize + 16;

pub(crate) fn draw(index: &Recording, clip: Clip) -> Result<Vec<u8>, Refusal> {
    let animation = Animation::read(index, clip, MOST_PICTURES)?;
    let (steps, scenario) = (animation.snapshots.len(), &index.scenario);
    let in_a_step = (MOST_PICTURES / steps.max(1)).min(MOST_PICTURES_IN_A_STEP);
    let scene = Scene {
        legend: Vec::from_iter(
            animation
                .roles_shown()
                .map(|(role, colour)| (role.to_string(), colour)),
        ),
        has_sub_cycles: animation.has_sub_cycles(),
        animation: &animation,
        scenario,
    };
    encode(
        steps * in_a_step,
        steps as f64 / STEPS_A_SECOND,
        |picture| {
            let snapshot = &animation.snapshots[picture / in_a_step];
            let mut canvas = scene.floor(snapshot, (picture % in_a_step) as f32 / in_a_step as f32);
            scene.add_legend(&mut canvas, snapshot);
            canvas
        },
    )
}

struct Scene<'a> {
    animation: &'a Animation,
    scenario: &'a Scenario,
    legend: Vec<(String, &'static str)>,
    has_sub_cycles: bool,
}

impl Scene<'_> {
    fn pixels_per_node(&self) -> f64 {
        let [_, _, width, height] = self.animation.view;
        (FLOOR_WIDTH / width).min(SIZE[1] / height)
    }

    fn pixel(&self, Point { x, y }: Point) -> Pixel {
        let [left, top, width, height] = self.animation.view;
        let x = FLOOR_WIDTH / 2.0 + (x - left - width / 2.0) * self.pixels_per_node();
        let y = SIZE[1] / 2.0 + (-y - top - height / 2.0) * self.pixels_per_node();
        [x as f32, y as f32]
    }

    /// The floor when the robots have driven this `share` of the step's way.
    fn floor(&self, snapshot: &Snapshot, share: f32) -> Canvas {
        let mut canvas = Canvas::new(SIZE.map(|it| it as u16), BACKGROUND);
        let (scale, chassis) = (
            self.pixels_per_node() as f32,
            self.scenario.setup.swarm.chassis,
        );
        let point = |[x, y]: [f32; 2]| Point {
            x: x.into(),
            y: y.into(),
        };
        let bays = self
            .animation
            .used_bays
            .iter()
            .map(|&bay| (bay.into(), 0.43, BAY));
        let boxes = snapshot.boxes.iter().map(|cell| (cell.centre(), 0.95, BOX));
        for (centre, half_side, colour) in bays.chain(boxes) {
            let corner = |by: f32| self.pixel(centre).map(|it| it + by * scale);
            canvas.rectangle(corner(-half_side), corner(half_side), colour);
        }
        for (of_loops, width, colour) in [(false, 0.14, PATH), (true, 0.18, SUB_CYCLE)] {
            let lines = edges(snapshot, of_loops)
                .map(|(from, to)| [point(from), to.into()].map(|it| self.pixel(it)));
            canvas.lines(lines, width * scale, colour);
        }
        let radius = chassis.diameter_edges() as f32 / 2.0 * scale;
        let drives = snapshot.robots.from.iter().zip(&snapshot.robots.to);
        for (robot, (&from, &to)) in drives.enumerate() {
            if let Some(colour) = colour_of(robot, snapshot) {
                let place = point(from).lerp(point(to), share.into());
                canvas.disc(self.pixel(place), radius, colour);
            }
        }
        canvas
    }

    fn add_legend(&self, canvas: &mut Canvas, snapshot: &Snapshot) {
        canvas.rectangle(
            [FLOOR_WIDTH as f32, 0.0],
            SIZE.map(|it| it as f32),
            BACKGROUND,
        );
        let swarm = &self.scenario.setup.swarm;
        let heading = [
            self.scenario.name.clone(),
            format!("{} robots", swarm.robots),
            format!("{} method", swarm.method.name()),
            format!("step {}", snapshot.step),
        ];
        for (row, line) in heading.iter().enumerate() {
            canvas.text([LEGEND_LEFT, 40 + 24 * row], line, INK);
        }
        let (left, top_of) = (LEGEND_LEFT as f32, |row: usize| 162 + 24 * row);
        for (row, (role, colour)) in self.legend.iter().enumerate() {
            canvas.disc([left + 8.0, top_of(row) as f32 + 8.0], 8.0, colour);
            canvas.text([LEGEND_LEFT + 26, top_of(row)], role, INK);
        }
        if self.has_sub_cycles {
            let top = top_of(self.legend.len());
            canvas.rectangle(
                [left, top as f32 + 6.0],
                [left + 16.0, top as f32 + 10.0],
                SUB_CYCLE,
            );
            canvas.text([LEGEND_LEFT + 26, top], "sub-cycle", INK);
        }
    }
}
