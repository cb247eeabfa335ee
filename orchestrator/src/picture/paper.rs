//! The scene of the paper's swarm: a keyframe for each step, and a legend beside the floor.

use std::collections::BTreeSet;

use sculpt_grid::{Bays, Cell, Gate, Node, Point, Waypoint};
use sculpt_model::paper::Role;
use sculpt_referee::paper::Phase;
use sculpt_scenario::paper::Scenario;
use serde::Deserialize;

use super::format::Format;
use super::scene::Anchor::Start;
use super::scene::{
    Colour, Floor, Font, Label, Layer, Paint, Primitive, Rectangle, Robot, Scene, colour,
};
use crate::run_folder::paper::recording::Recording;
use crate::run_folder::paper::snapshots::Snapshot;
use crate::status::Refusal;

const STEPS_A_SECOND: f64 = 6.0;
/// The limit on robots times steps. Browsers play a larger animation too slowly.
const MOST_POSES: usize = 500_000;
const RAIL_ROWS_SHOWN: i32 = 4;

const SIZE: [u16; 2] = [720, 440];
const WINDOW: Rectangle = Rectangle::new([0.0, 0.0], [490.0, 440.0]);
const LEGEND_LEFT: f32 = 506.0;
const TEXT: Font = Font::Regular(15);

/// The colours are those of the page's dark theme.
const BACKGROUND: Colour = colour("#10151d");
const INK: Colour = colour("#e6ebf2");
const BAY: Colour = colour("#262817");
const BOX: Colour = colour("#1e2a3a");
const PATH: Colour = colour("#46618a");
const SUB_CYCLE: Colour = colour("#e69f00");
const ROLES: [(Role, Colour); 9] = [
    (Role::Default, colour("#56b4e9")),
    (Role::Holding, colour("#8b95a7")),
    (Role::Filling, colour("#2fd0a0")),
    (Role::Draining, colour("#ff7a3d")),
    (Role::PassBack, colour("#e08fc0")),
    (Role::ChangeRobot, colour("#ffffff")),
    (Role::Charging, colour("#f0e442")),
    (Role::Courier, colour("#ff4fd8")),
    (Role::Steered, colour("#c9a7ff")),
];

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Clip {
    /// The first step, if it is not the run's first.
    pub from: Option<u32>,
    /// The last step, if it is not the run's last.
    pub to: Option<u32>,
}

pub(crate) fn draw(recording: &Recording, clip: Clip, format: Format) -> Result<Vec<u8>, Refusal> {
    let (steps, scenario) = (recording.steps(), &recording.scenario);
    let (from, to) = (clip.from.unwrap_or(1), clip.to.unwrap_or(steps));
    if from == 0 || from > to || to > steps {
        let help = format!("the run has {steps}, counted from 1");
        let message = format!("there are no steps {from} to {to}");
        return Err(Refusal::new(message, help));
    }
    let robots = usize::from(scenario.setup.swarm.robots);
    let most_steps = format.most_keyframes().min(MOST_POSES / robots);
    if (from..=to).count() > most_steps {
        let help = format!("choose up to {most_steps} steps, with `from` and `to`");
        let message = "the animation would be too large to play";
        return Err(Refusal::new(message, help));
    }
    let snapshots = (from..=to).map_while(|step| recording.snapshot(step));
    let mut snapshots = snapshots.collect::<Result<Vec<_>, _>>()?;
    let mut cells = BTreeSet::from_iter(snapshots.iter().flat_map(|it| it.boxes.clone()));
    show_targets(scenario, &mut snapshots);
    cells.extend(snapshots.iter().flat_map(|it| &it.boxes));
    format.write(&scene(scenario, &snapshots, &cells))
}

/// During a reshape the new shape is drawn, so that the robots are seen to flow into it.
fn show_targets(scenario: &Scenario, snapshots: &mut [Snapshot]) {
    let changes = (1..).zip(&scenario.gestures).zip(scenario.shapes().skip(1));
    for ((number, _), target) in changes.filter(|((_, it), _)| it.difference.edit().is_none()) {
        let is_during = |it: &&mut Snapshot| {
            it.phase == Phase::Primary && it.robots.change.iter().max() == Some(&number)
        };
        for snapshot in snapshots.iter_mut().filter(is_during) {
            snapshot.boxes = target.cells().collect();
        }
    }
}

/// `cells` are all the boxes that robots are ever in.
fn scene(scenario: &Scenario, snapshots: &[Snapshot], cells: &BTreeSet<Cell>) -> Scene {
    let swarm = &scenario.setup.swarm;
    let line = |y, text: String| TEXT.label(Start, [LEGEND_LEFT, y], text);
    let (overlay, mut labels) = legend(snapshots);
    labels.extend([
        Font::Bold(24).label(Start, [LEGEND_LEFT, 56.0], &scenario.name),
        line(84.0, format!("{} robots", swarm.robots)),
        line(106.0, format!("{} method", swarm.method.name())),
    ]);
    let step = |it: &Snapshot| line(128.0, format!("step {}", it.step));
    Scene {
        size: SIZE,
        background: BACKGROUND,
        corner_radius: 10.0,
        ink: INK,
        seconds: snapshots.len() as f64 / STEPS_A_SECOND,
        keyframes: snapshots.len(),
        pictures_per_keyframe: 4,
        floor: floor(scenario, snapshots, cells),
        overlay,
        labels,
        clock: snapshots.iter().map(step).collect(),
        has_progress_bar: false,
    }
}

/// Lists only what the clip shows.
fn legend(snapshots: &[Snapshot]) -> (Vec<Layer>, Vec<Label>) {
    let entry = |colour, swatch, y: f32, text: String| {
        let label = TEXT.label(Start, [LEGEND_LEFT + 26.0, y + 5.0], text);
        (Layer::still(Paint::Fill(colour), [swatch]), label)
    };
    let steps = || snapshots.iter().map(|it| &it.robots);
    let is_shown = |&(role, _): &_| steps().any(|it| it.role.contains(&Some(role)));
    let roles = ROLES.into_iter().filter(is_shown).enumerate();
    let roles = roles.map(|(row, (role, colour))| {
        let (centre, radius) = ([LEGEND_LEFT + 8.0, 170.0 + 24.0 * row as f32], 8.0);
        let disc = Primitive::Disc { centre, radius };
        entry(colour, disc, centre[1], role.to_string())
    });
    let sub_cycle = steps().any(|it| !it.looping.is_empty()).then(|| {
        let bar = Primitive::Rectangle(Rectangle::new([LEGEND_LEFT, 364.0], [16.0, 4.0]));
        entry(SUB_CYCLE, bar, 366.0, "sub-cycle".to_owned())
    });
    roles.chain(sub_cycle).unzip()
}

/// The unit is the distance between nodes.
fn floor(scenario: &Scenario, snapshots: &[Snapshot], cells: &BTreeSet<Cell>) -> Floor {
    let swarm = &scenario.setup.swarm;
    let bays = swarm.station().bays();
    let bays = bays.map_or_else(BTreeSet::new, |bays| used_bays(snapshots, bays));
    let bay_squares = bays.iter().map(|&bay| square(bay.into(), 0.86));
    let changing = |paint, primitives: fn(&Snapshot) -> Vec<Primitive>| Layer {
        paint,
        primitives: snapshots.iter().map(primitives).collect(),
    };
    Floor {
        window: WINDOW,
        view: view(cells, swarm.shape.gate(), &bays),
        layers: vec![
            Layer::still(Paint::Fill(BAY), bay_squares),
            changing(Paint::Fill(BOX), boxes),
            changing(Paint::Stroke(PATH, 0.14), |it| edges(it, false)),
            changing(Paint::Stroke(SUB_CYCLE, 0.18), |it| edges(it, true)),
        ],
        robot_radius: swarm.chassis.diameter_edges() as f32 / 2.0,
        robots: Vec::from_iter((0..swarm.robots).filter_map(|it| robot(it.into(), snapshots))),
    }
}

/// Robots glide for the whole of each step, so that the flow is smooth.
fn robot(robot: usize, snapshots: &[Snapshot]) -> Option<Robot> {
    let starts = snapshots.iter().map(|it| &it.robots.from);
    let columns = starts.chain(snapshots.last().map(|it| &it.robots.to));
    let places = columns.map(|column| column.get(robot).copied());
    let colour = |snapshot: &Snapshot| {
        let role = (*snapshot.robots.role.get(robot)?)?;
        ROLES.iter().find(|it| it.0 == role).map(|it| it.1)
    };
    Some(Robot {
        places: places.collect::<Option<_>>()?,
        colours: snapshots.iter().map(colour).collect(),
        heading: None,
    })
}

/// Each is a little small, so that its neighbours stand apart.
fn boxes(snapshot: &Snapshot) -> Vec<Primitive> {
    Vec::from_iter(snapshot.boxes.iter().map(|it| square(it.centre(), 1.9)))
}

fn square(Point { x, y }: Point, side: f64) -> Primitive {
    let corner = [x, y].map(|it| (it - side / 2.0) as f32);
    Primitive::Rectangle(Rectangle::new(corner, [side as f32; 2]))
}

/// From each robot's place to its next node: for the robots on closed loops, or for the others.
fn edges(snapshot: &Snapshot, of_loops: bool) -> Vec<Primitive> {
    let robots = &snapshot.robots;
    let ends = robots.from.iter().zip(&robots.next).enumerate();
    Vec::from_iter(ends.filter_map(|(robot, (&from, next))| {
        let looping = robots.looping.binary_search_by_key(&robot, |id| id.index());
        let next = next.filter(|_| looping.is_ok() == of_loops)?;
        Some(Primitive::Line(from, [next.x as f32, next.y as f32]))
    }))
}

fn used_bays(snapshots: &[Snapshot], bays: Bays) -> BTreeSet<Node> {
    let places = snapshots.iter().flat_map(|it| &it.robots.to);
    let nodes = places.map(|&[x, y]| Node::new(x.round() as i32, y.round() as i32));
    let used = nodes.filter(|&node| matches!(bays.locate(node), Some(Waypoint::Bay(_))));
    used.collect()
}

/// Covers `cells`, the start of the station, and `bays`.
fn view(cells: &BTreeSet<Cell>, gate: Gate, bays: &BTreeSet<Node>) -> Rectangle {
    let rail = gate.entry().toward(gate.side, RAIL_ROWS_SHOWN);
    let in_shape = cells.iter().flat_map(|cell| cell.nodes());
    let nodes = Vec::from_iter(in_shape.chain([rail]).chain(bays.iter().copied()));
    let extent = |along: fn(&Node) -> i32| {
        let values = || nodes.iter().map(|node| along(node) as f32);
        let least = values().fold(f32::INFINITY, f32::min) - 1.0;
        (least, values().fold(least, f32::max) + 1.0 - least)
    };
    let ((x, width), (y, height)) = (extent(|it| it.x), extent(|it| it.y));
    Rectangle::new([x, y], [width, height])
}
