//! The floor at the moment of a violation. It is drawn from `moves.csv`, so it needs no replay.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use sculpt_grid::{Cell, Point};
use sculpt_referee::paper::{ChangeFigures, Violation};
use sculpt_scenario::paper::Scenario;
use serde::Deserialize;

use super::cause;
use crate::numbers::brief;
use crate::report::chart::{Chart, Plot, font};
use crate::report::incidents::{self, Incident};
use crate::report::legend::{ALARM, AMBER, BOX, INK, Key, MUTED, Stroke};
use crate::report::page::Figure;
use crate::report::scale::Scale;

const MOVES: &str = "moves.csv";
/// How far the close view reaches from the violation, in nodes.
const CLOSE_REACH: f64 = 2.6;
const PLOT_HEIGHT: i32 = 380;
/// The least radius that has room for a robot's id, in pixels.
const LABELLED_RADIUS: f64 = 10.0;
const ROBOT: RGBColor = RGBColor(0xa9, 0xc7, 0xe0);
const INVOLVED: RGBColor = RGBColor(0xf2, 0x8e, 0x86);
/// For text on a robot, which is light in either theme.
const ID: RGBColor = RGBColor(0x10, 0x14, 0x1a);

#[derive(Deserialize)]
struct Drive {
    robot: usize,
    depart_s: f64,
    arrive_s: f64,
    from_x: f64,
    from_y: f64,
    to_x: f64,
    to_y: f64,
}

struct Robot {
    id: usize,
    at: (f64, f64),
    /// Where its drive began, if it has driven within a step.
    came_from: Option<(f64, f64)>,
    is_involved: bool,
    has_crashed: bool,
}

struct Moment<'a> {
    violation: &'a Violation,
    scenario: &'a Scenario,
    robots: Vec<Robot>,
    boxes: Vec<Cell>,
    changing: Vec<Cell>,
}

/// A close view, and one of the whole shape.
pub(super) fn draw(
    folder: &Path,
    scenario: &Scenario,
    changes: &[ChangeFigures],
    violation: &Violation,
    incidents: &[Incident],
) -> io::Result<[Figure; 2]> {
    let is_made = |change: &&ChangeFigures| change.primary_s.or(change.total_s).is_some();
    let shape = scenario.shape_after(changes.iter().take_while(is_made).count());
    let unresolved = changes.last().filter(|it| it.resolved_step.is_none());
    let moment = Moment {
        violation,
        scenario,
        robots: robots(folder, scenario, violation, incidents)?,
        boxes: shape.cells().collect(),
        changing: unresolved.map_or_else(Vec::new, |it| it.request.cells()),
    };
    let cells = moment.boxes.iter().chain(&moment.changing);
    let whole = Vec::from_iter(cells.map(|it| it.centre()).chain([violation.place]));
    let when = format!(
        "step {}, at {:.2} s",
        violation.step,
        cause::time_s(violation)
    );
    let [close_title, whole_title] =
        ["The failure", "The whole shape"].map(|it| format!("{it} in {when}"));
    Ok([
        moment.view("failure", &close_title, &[violation.place])?,
        moment.view("failure-shape", &whole_title, &whole)?,
    ])
}

fn robots(
    folder: &Path,
    scenario: &Scenario,
    violation: &Violation,
    incidents: &[Incident],
) -> io::Result<Vec<Robot>> {
    let time_s = cause::time_s(violation);
    let mut latest = BTreeMap::new();
    for drive in csv::Reader::from_path(folder.join(MOVES))?.into_deserialize() {
        let drive: Drive = drive?;
        if drive.depart_s <= time_s {
            latest.insert(drive.robot, drive);
        }
    }
    let before = incidents::before(incidents, time_s).iter();
    let crashes = before.filter(|it| it.fault.as_deref() == Some("crash"));
    let crashed = Vec::from_iter(crashes.flat_map(|it| it.robots.iter().copied()));
    let step_s = scenario.setup.swarm.step.as_secs_f64();
    let robot = |drive: Drive| {
        let share = match time_s < drive.arrive_s {
            true => (time_s - drive.depart_s) / (drive.arrive_s - drive.depart_s),
            false => 1.0,
        };
        let between = |from: f64, to: f64| from + (to - from) * share;
        let from = (drive.from_x, drive.from_y);
        let at = (between(from.0, drive.to_x), between(from.1, drive.to_y));
        let mut involved = violation.robots.iter();
        Robot {
            id: drive.robot,
            at,
            came_from: (from != at && time_s - drive.depart_s < step_s).then_some(from),
            is_involved: involved.any(|it| it.robot.index() == drive.robot),
            has_crashed: crashed.contains(&drive.robot),
        }
    };
    Ok(latest.into_values().map(robot).collect())
}

impl Moment<'_> {
    /// The floor around `places`.
    fn view(&self, name: &str, title: &str, places: &[Point]) -> io::Result<Figure> {
        let chassis = &self.scenario.setup.swarm.chassis;
        let scale = |quantity, read: fn(&Point) -> f64| {
            let least = places.iter().map(read).fold(f64::INFINITY, f64::min);
            let most = places.iter().map(read).fold(least, f64::max);
            Scale::over(quantity, "nodes", least - CLOSE_REACH..most + CLOSE_REACH)
        };
        let mut chart = Chart::new(name, title, scale("x", |it| it.x), scale("y", |it| it.y));
        chart.plot_height = PLOT_HEIGHT;
        let pixels = chart.equalise_axes();
        let body = chassis.diameter_m / chassis.edge_m / 2.0;
        let radius = (body * pixels).max(1.5);
        let (xs, ys) = (chart.x.range.clone(), chart.y.range.clone());
        // Whether a square of this half-width is all in view or, with a negative one, any of it.
        let shows = |(x, y): (f64, f64), half: f64| {
            (xs.start + half..xs.end - half).contains(&x)
                && (ys.start + half..ys.end - half).contains(&y)
        };
        let square = |cell: &Cell| {
            let Point { x, y } = cell.centre();
            let corner = |by: f64| {
                (
                    (x + by).clamp(xs.start, xs.end),
                    (y + by).clamp(ys.start, ys.end),
                )
            };
            shows((x, y), -0.9).then(|| [corner(-0.95), corner(0.95)])
        };
        let boxes = Vec::from_iter(self.boxes.iter().filter_map(square));
        let changing = Vec::from_iter(self.changing.iter().filter_map(square));
        let robots = self.robots.iter().filter(|it| shows(it.at, body));
        let (crashed, robots): (Vec<&Robot>, Vec<&Robot>) = robots.partition(|it| it.has_crashed);
        let is_labelled = radius >= LABELLED_RADIUS;
        let trail = |robot: &&Robot| {
            let from = robot.came_from.filter(|&from| shows(from, 0.0))?;
            let is_clear_of_body = (from.0 - robot.at.0).hypot(from.1 - robot.at.1) > body;
            (robot.is_involved && is_labelled && is_clear_of_body).then(|| vec![from, robot.at])
        };
        let trails = Vec::from_iter(robots.iter().filter_map(trail));

        let any = |is_involved| robots.iter().any(|it| it.is_involved == is_involved);
        let legend = [
            (true, cause::name(self.violation), Key::Ring(ALARM)),
            (any(true), "robot involved", Key::Disc(INVOLVED)),
            (
                !trails.is_empty(),
                "last drive",
                Key::Line(Stroke(MUTED, None)),
            ),
            (!crashed.is_empty(), "crashed here", Key::Cross(INK)),
            (any(false), "robot", Key::Disc(ROBOT)),
            (!boxes.is_empty(), "box of the shape", Key::Bar(BOX, 7)),
            (
                !changing.is_empty(),
                "box that is changing",
                Key::Line(Stroke(AMBER, None)),
            ),
        ];
        let legend = legend.into_iter().filter(|&(is_there, ..)| is_there);
        chart.legend = legend
            .map(|(_, label, key)| (label.to_owned(), key))
            .collect();
        chart.notes.push(format!(
            "Nodes are {} m apart.{}",
            brief(chassis.edge_m),
            if is_labelled {
                " The numbers are the robots' ids."
            } else {
                ""
            }
        ));

        chart.draw(|plot: &mut Plot| {
            plot.draw_series(boxes.iter().map(|&it| Rectangle::new(it, BOX.filled())))?;
            plot.draw_series(
                changing
                    .iter()
                    .map(|&it| Rectangle::new(it, AMBER.stroke_width(2))),
            )?;
            plot.draw_series(trails.into_iter().map(|it| Stroke(MUTED, None).through(it)))?;
            let size = radius.round() as i32;
            for robot in &robots {
                let colour = if robot.is_involved { INVOLVED } else { ROBOT };
                plot.draw_series([Circle::new(robot.at, size, colour.filled())])?;
                plot.draw_series([Circle::new(robot.at, size, MUTED)])?;
            }
            let centred = font(14, &ID).pos(Pos::new(HPos::Center, VPos::Center));
            let id = |robot: &&Robot| Text::new(robot.id.to_string(), robot.at, centred.clone());
            plot.draw_series(robots.iter().filter(|_| is_labelled).map(id))?;
            let cross = |robot: &&Robot| Cross::new(robot.at, size / 2 + 2, INK.stroke_width(2));
            plot.draw_series(crashed.iter().map(cross))?;
            let Point { x, y } = self.violation.place;
            let ring = (2.4 * radius).max(9.0) as i32;
            plot.draw_series([Circle::new((x, y), ring, ALARM.stroke_width(2))])?;
            Ok(())
        })
    }
}
