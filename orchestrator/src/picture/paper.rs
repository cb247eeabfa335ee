//! A run as one animated SVG, which needs no script and so plays wherever an image does.

use std::collections::BTreeSet;

use maud::{Markup, html};
use sculpt_grid::{Bays, Cell, Gate, Node, Waypoint};
use sculpt_model::paper::Role;
use serde::Deserialize;

use crate::report::{bay_outline, outline};
use crate::run_folder::paper::recording::Recording;
use crate::run_folder::paper::snapshots::Snapshot;
use crate::status::Refusal;

pub(crate) const STEPS_A_SECOND: f64 = 6.0;
/// The limit on robots times steps. Browsers play a larger animation too slowly.
const MOST_POSES: usize = 500_000;
const RAIL_ROWS_SHOWN: i32 = 4;
pub(crate) const SIZE: [f64; 2] = [720.0, 440.0];
pub(crate) const LEGEND_WIDTH: f64 = 230.0;

pub(crate) const BACKGROUND: &str = "#10151d";
pub(crate) const INK: &str = "#e6ebf2";
pub(crate) const BAY: &str = "#262817";
pub(crate) const BOX: &str = "#1e2a3a";
pub(crate) const PATH: &str = "#46618a";
pub(crate) const SUB_CYCLE: &str = "#e69f00";

/// Each role's colour, from the page's dark theme.
const ROLES: [(Role, &str); 8] = [
    (Role::Default, "#56b4e9"),
    (Role::Holding, "#8b95a7"),
    (Role::Filling, "#2fd0a0"),
    (Role::Draining, "#ff7a3d"),
    (Role::PassBack, "#e08fc0"),
    (Role::ChangeRobot, "#ffffff"),
    (Role::Charging, "#f0e442"),
    (Role::Courier, "#ff4fd8"),
];

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Clip {
    /// The first step, if it is not the run's first.
    pub from: Option<u32>,
    /// The last step, if it is not the run's last.
    pub to: Option<u32>,
}

pub(crate) fn draw(index: &Recording, clip: Clip) -> Result<String, Refusal> {
    let (scenario, swarm) = (&index.scenario, &index.scenario.setup.swarm);
    let animation = Animation::read(index, clip, usize::MAX)?;
    let used_bays = &animation.used_bays;
    let radius = swarm.chassis.diameter_m / swarm.chassis.edge_m / 2.0;
    let ([width, height], left) = (SIZE, SIZE[0] - LEGEND_WIDTH + 16.0);
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
            viewBox={ "0 0 " (width) " " (height) } font-family="sans-serif" font-size="15" {
            rect width=(width) height=(height) rx="10" fill=(BACKGROUND) {}
            svg width=(width - LEGEND_WIDTH) height=(height) viewBox=(animation.view.map(|it| it.to_string()).join(" ")) {
                g transform="scale(1 -1)" fill="none" stroke-linecap="round" {
                    @if !used_bays.is_empty() { path fill=(BAY) d=(String::from_iter(used_bays.iter().map(|&bay| bay_outline(bay)))) {} }
                    path fill=(BOX) { (animation.track("d", boxes)) }
                    path stroke=(PATH) stroke-width="0.14" { (animation.track("d", |it| links(it, false))) }
                    path stroke=(SUB_CYCLE) stroke-width="0.18" { (animation.track("d", |it| links(it, true))) }
                    @for robot in 0..usize::from(swarm.robots) { (animation.robot(robot, radius)) }
                }
            }
            g fill=(INK) {
                text x=(left) y="56" font-size="24" font-weight="bold" { (scenario.name.replace(char::is_control, " ")) }
                text x=(left) y="84" { (swarm.robots) " robots" }
                text x=(left) y="106" { (swarm.method.name()) " method" }
                @for (row, (role, colour)) in (0..).zip(animation.roles_shown()) {
                    circle cx=(left + 8.0) cy=(170 + 24 * row) r="8" fill=(colour) {}
                    text x=(left + 26.0) y=(175 + 24 * row) { (role) }
                }
                @if animation.has_sub_cycles() {
                    rect x=(left) y="364" width="16" height="4" fill=(SUB_CYCLE) {}
                    text x=(left + 26.0) y="371" { "sub-cycle" }
                }
            }
        }
    };
    Ok(svg.into_string())
}

fn read(
    index: &Recording,
    Clip { from, to }: Clip,
    most_steps: usize,
) -> Result<Vec<Snapshot>, Refusal> {
    let (steps, robots) = (
        index.steps(),
        usize::from(index.scenario.setup.swarm.robots),
    );
    let (from, to) = (from.unwrap_or(1), to.unwrap_or(steps));
    if from == 0 || from > to || to > steps {
        let message = format!("there are no steps {from} to {to}");
        return Err(Refusal::new(
            message,
            format!("the run has {steps}, counted from 1"),
        ));
    }
    let most_steps = most_steps.min(MOST_POSES / robots);
    if (from..=to).count() > most_steps {
        let help = format!("choose up to {most_steps} steps, with `from` and `to`");
        return Err(Refusal::new(
            "the animation would be too large to play",
            help,
        ));
    }
    (from..=to).map_while(|step| index.snapshot(step)).collect()
}

/// The steps of a clip, and what must be known of them all before any is drawn.
pub(crate) struct Animation {
    pub snapshots: Vec<Snapshot>,
    pub used_bays: Vec<Node>,
    /// The left, top, width and height of what is shown, in nodes and with y pointing down.
    pub view: [f64; 4],
    seconds: f64,
}

impl Animation {
    pub(crate) fn read(index: &Recording, clip: Clip, most_steps: usize) -> Result<Self, Refusal> {
        let (snapshots, swarm) = (read(index, clip, most_steps)?, &index.scenario.setup.swarm);
        let bays = swarm.station().bays();
        let used_bays = bays.map_or_else(Vec::new, |bays| used_bays(&snapshots, bays));
        Ok(Self {
            view: view(&snapshots, swarm.shape.gate(), &used_bays),
            seconds: snapshots.len() as f64 / STEPS_A_SECOND,
            used_bays,
            snapshots,
        })
    }

    /// The roles that some robot has in the clip, with their colours.
    pub(crate) fn roles_shown(&self) -> impl Iterator<Item = (Role, &'static str)> {
        let is_shown = |role| {
            self.snapshots
                .iter()
                .any(|it| it.robots.role.contains(&Some(role)))
        };
        ROLES.into_iter().filter(move |&(role, _)| is_shown(role))
    }

    pub(crate) fn has_sub_cycles(&self) -> bool {
        self.snapshots
            .iter()
            .any(|it| !it.robots.looping.is_empty())
    }

    /// Robots glide for the whole of each step, so that the flow is smooth.
    fn robot(&self, robot: usize, radius: f64) -> Markup {
        let starts = self.snapshots.iter().map(|it| &it.robots.from);
        let places = starts.chain(self.snapshots.last().map(|it| &it.robots.to));
        let places = places
            .filter_map(|column| column.get(robot))
            .map(|[x, y]| format!("{x} {y}"));
        let colour = |snapshot: &Snapshot| colour_of(robot, snapshot).unwrap_or("none").to_owned();
        html! {
            circle r=(format!("{radius:.3}")) {
                animateTransform attributeName="transform" values=(Vec::from_iter(places).join(";"))
                    dur={ (self.seconds) "s" } repeatCount="indefinite" {}
                (self.track("fill", colour))
            }
        }
    }

    /// An attribute that jumps to each new value.
    fn track(&self, attribute: &str, value: impl Fn(&Snapshot) -> String) -> Markup {
        let mut keys = Vec::from_iter(self.snapshots.iter().map(value).enumerate());
        keys.dedup_by(|(_, later), (_, earlier)| later == earlier);
        let time = |index: usize| format!("{:.6}", index as f64 / self.snapshots.len() as f64);
        let (times, values): (Vec<_>, Vec<_>) =
            keys.into_iter().map(|(i, it)| (time(i), it)).unzip();
        html! {
            animate attributeName=(attribute) calcMode="discrete" keyTimes=(times.join(";"))
                values=(values.join(";")) dur={ (self.seconds) "s" } repeatCount="indefinite" {}
        }
    }
}

fn boxes(snapshot: &Snapshot) -> String {
    snapshot.boxes.iter().map(|&cell| outline(cell)).collect()
}

/// None once the robot has crashed.
pub(crate) fn colour_of(robot: usize, snapshot: &Snapshot) -> Option<&'static str> {
    let role = (*snapshot.robots.role.get(robot)?)?;
    ROLES.iter().find(|it| it.0 == role).map(|it| it.1)
}

/// Each robot's place and its next node: for the robots on closed loops, or for the others.
pub(crate) fn edges(snapshot: &Snapshot, of_loops: bool) -> impl Iterator<Item = ([f32; 2], Node)> {
    let robots = &snapshot.robots;
    let ends = robots.from.iter().zip(&robots.next).enumerate();
    ends.filter_map(move |(robot, (&from, next))| {
        let is_looping = robots
            .looping
            .binary_search_by_key(&robot, |id| id.index())
            .is_ok();
        Some((from, next.filter(|_| is_looping == of_loops)?))
    })
}

/// The edges as SVG path data. They are sorted, so that the data stays the same while robots only
/// move along the path.
fn links(snapshot: &Snapshot, of_loops: bool) -> String {
    let link = |([x, y], next): ([f32; 2], Node)| format!("M{x} {y}L{} {}", next.x, next.y);
    let links = BTreeSet::from_iter(edges(snapshot, of_loops).map(link));
    // An empty value would invalidate the whole animation.
    String::from("M0 0") + &String::from_iter(links)
}

fn used_bays(snapshots: &[Snapshot], bays: Bays) -> Vec<Node> {
    let places = snapshots.iter().flat_map(|it| &it.robots.to);
    let nodes = places.map(|&[x, y]| Node::new(x.round() as i32, y.round() as i32));
    let used = nodes.filter(|&node| matches!(bays.locate(node), Some(Waypoint::Bay(_))));
    BTreeSet::from_iter(used).into_iter().collect()
}

/// Covers every box of every step, the start of the station, and `bays`.
fn view(snapshots: &[Snapshot], gate: Gate, bays: &[Node]) -> [f64; 4] {
    let cells = BTreeSet::from_iter(snapshots.iter().flat_map(|it| it.boxes.iter().copied()));
    let rail = gate.entry().toward(gate.side, RAIL_ROWS_SHOWN);
    let in_shape = cells.into_iter().flat_map(Cell::nodes);
    let nodes = Vec::from_iter(in_shape.chain([rail]).chain(bays.iter().copied()));
    let extent = |along: fn(&Node) -> f64| {
        let values = || nodes.iter().map(along);
        let least = values().fold(f64::INFINITY, f64::min) - 1.0;
        (least, values().fold(least, f64::max) + 1.0 - least)
    };
    let ((x, width), (y, height)) = (extent(|it| it.x.into()), extent(|it| -f64::from(it.y)));
    [x, y, width, height]
}
