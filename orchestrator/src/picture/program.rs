//! The scene of a program's run, on the axes of the report's pictures. A long run or a large swarm
//! gets fewer snapshots.

use std::f64::consts::{PI, TAU};

use serde::Deserialize;

use super::format::Format;
use super::scene::Anchor::{End, Middle, MiddleUpwards, Start};
use super::scene::{
    Colour, Floor, Font, Heading, Label, Layer, Paint, Point, Primitive, Rectangle, Robot, Scene,
    Track, colour,
};
use crate::numbers::brief;
use crate::report::printable;
use crate::report::program::floor::{self, FloorMap};
use crate::run_folder::program::poses::{Pose, Snapshot};
use crate::run_folder::program::recording::{FloorSetup, Recording};
use crate::status::Refusal;

/// The limit on robots times snapshots, which keeps an SVG to about 3 MB.
const MOST_POSES: usize = 100_000;
const MOST_SNAPSHOTS: usize = 600;
/// A longer clip is sped up to last this long.
const MOST_SECONDS: f64 = 20.0;

const LEFT: f32 = floor::CORNER[0] as f32;
const TOP: f32 = floor::CORNER[1] as f32;
const WIDTH: f32 = floor::PLOT[0] as f32;
const HEIGHT: f32 = floor::PLOT[1] as f32;
const TEXT: Font = Font::Regular(13);

const INK: Colour = colour(floor::INK);
const WHITE: Colour = colour("#ffffff");
const OUTSIDE: Colour = colour("#eef1f5");
const BORDER: Colour = colour("#98a1b0");

/// In simulated seconds.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Clip {
    pub from: Option<f64>,
    pub to: Option<f64>,
}

pub(crate) fn draw(recording: &Recording, clip: Clip, format: Format) -> Result<Vec<u8>, Refusal> {
    let no_poses = || Refusal::new("the run has no poses", "it ended before any robot started");
    let end_s = recording.poses.end_s().ok_or_else(no_poses)?;
    let (from_s, to_s) = (clip.from.unwrap_or(0.0), clip.to.unwrap_or(end_s));
    if !(0.0..=end_s).contains(&from_s) || !(from_s..).contains(&to_s) {
        return Err(Refusal::new(
            format!("the run has nothing from {from_s} s to {to_s} s"),
            format!("it goes from 0 s to {end_s} s"),
        ));
    }
    let most = (MOST_POSES / recording.setup.robots).min(MOST_SNAPSHOTS);
    let scene = scene(recording, &recording.poses.sample(from_s, to_s, most)?);
    format.write(&scene)
}

fn scene(recording: &Recording, snapshots: &[Snapshot]) -> Scene {
    let (setup, map) = (&recording.setup, FloorMap::new(recording));
    let (from_s, to_s) = (snapshots[0].time_s, snapshots[snapshots.len() - 1].time_s);
    let seconds = (to_s - from_s).clamp(0.1, MOST_SECONDS);
    let [from, to, speed] = [from_s, to_s, ((to_s - from_s) / seconds).max(1.0)].map(brief);
    let caption = format!("{from} s to {to} s, at {speed}× speed. A robot's colour is its LED.");
    let (grid, mut labels) = axes(&map);
    labels.extend([
        Font::Regular(17).label(Start, [12.0, 26.0], printable(&setup.name, 64)),
        TEXT.label(Start, [12.0, 47.0], caption),
    ]);
    let time = |it: &Snapshot| TEXT.label(End, [LEFT + WIDTH, 47.0], format!("{:.1} s", it.time_s));
    let [window, view] = [[LEFT, TOP], [0.0; 2]].map(|it| Rectangle::new(it, [WIDTH, HEIGHT]));
    let [border, outside] = [window, view].map(Primitive::Rectangle);
    let field = field(&map, setup.floor);
    let edge = match setup.floor.walls {
        true => Paint::Stroke(INK, 1.0),
        false => Paint::Dashed(INK),
    };
    let floor = Floor {
        window,
        view,
        layers: vec![
            Layer::still(Paint::Fill(OUTSIDE), [outside]),
            Layer::still(Paint::Fill(WHITE), [field]),
            Layer::still(edge, [field]),
            Layer::still(Paint::Faint(INK), grid),
        ],
        robot_radius: map.radius() as f32,
        robots: Vec::from_iter((0..setup.robots).filter_map(|it| robot(it, snapshots, &map))),
    };
    Scene {
        size: floor::SIZE.map(|it| it as u16),
        background: WHITE,
        corner_radius: 0.0,
        ink: INK,
        seconds,
        keyframes: snapshots.len(),
        pictures_per_keyframe: 1,
        floor,
        overlay: vec![Layer::still(Paint::Stroke(BORDER, 1.0), [border])],
        labels,
        clock: snapshots.iter().map(time).collect(),
        has_progress_bar: true,
    }
}

/// The floor's unit is a pixel, from the window's lower left corner.
fn place(map: &FloorMap, x_m: f64, y_m: f64) -> Point {
    let [x, y] = map.pixel(x_m, y_m);
    [x as f32, (floor::PLOT[1] - y) as f32]
}

/// Cut off just outside the window, since a vast edge would have too many dashes to draw.
fn field(map: &FloorMap, floor: FloorSetup) -> Primitive {
    let corner = |x_m, y_m| place(map, x_m, y_m).map(|it| it.clamp(-2.0, WIDTH.max(HEIGHT) + 2.0));
    let low = corner(floor.min_x_m, floor.min_y_m);
    let high = corner(floor.max_x_m, floor.max_y_m);
    Primitive::Rectangle(Rectangle::new(low, [high[0] - low[0], high[1] - low[1]]))
}

/// The grid's lines on the floor, and the labels around it.
fn axes(map: &FloorMap) -> (Vec<Primitive>, Vec<Label>) {
    let bottom = TOP + HEIGHT;
    let columns = map.ticks(0).map(|x_m| {
        let [x, _] = place(map, x_m, 0.0);
        let label = TEXT.label(Middle, [LEFT + x, bottom + 17.0], brief(x_m));
        (Primitive::Line([x, 0.0], [x, HEIGHT]), label)
    });
    let rows = map.ticks(1).map(|y_m| {
        let [_, y] = place(map, 0.0, y_m);
        let label = TEXT.label(End, [LEFT - 6.0, bottom - y + 4.0], brief(y_m));
        (Primitive::Line([0.0, y], [WIDTH, y]), label)
    });
    let (grid, mut labels): (_, Vec<_>) = columns.chain(rows).unzip();
    labels.extend([
        TEXT.label(Middle, [LEFT + WIDTH / 2.0, bottom + 38.0], "x (m)"),
        TEXT.label(MiddleUpwards, [LEFT - 46.0, TOP + HEIGHT / 2.0], "y (m)"),
    ]);
    (grid, labels)
}

/// None if no snapshot has the robot.
fn robot(robot: usize, snapshots: &[Snapshot], map: &FloorMap) -> Option<Robot> {
    let poses = Vec::from_iter(snapshots.iter().filter_map(|it| it.poses[robot]));
    // Each heading is the nearest to the one before, or a robot would spin on passing half a turn.
    let degrees = poses.iter().scan(poses.first()?.theta_rad, |last, pose| {
        *last += (pose.theta_rad - *last + PI).rem_euclid(TAU) - PI;
        Some(last.to_degrees().round() as f32)
    });
    let led = |pose: &Pose| Some(colour(pose.colour().as_deref().unwrap_or(floor::LED_OFF)));
    Some(Robot {
        places: track(poses.iter().map(|pose| place(map, pose.x_m, pose.y_m))),
        colours: track(poses.iter().map(led)),
        heading: Some(Heading {
            degrees: track(degrees),
            line_width: map.line_width() as f32,
        }),
    })
}

/// Keeps only one value if all are the same, so that a robot at rest adds little to an SVG.
fn track<T: PartialEq>(values: impl Iterator<Item = T>) -> Track<T> {
    let mut values = Vec::from_iter(values);
    if values.iter().all(|it| *it == values[0]) {
        values.truncate(1);
    }
    values
}
