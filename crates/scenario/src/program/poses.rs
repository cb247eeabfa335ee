//! Where robots start: rows of `id,x,y,theta`, or places drawn from the seed.

use std::f64::consts::PI;

use rand::Rng;
use sculpt_model::program::{FloorSpec, Placement, Pose};
use sculpt_model::random::{Purpose, stream};
use sculpt_model::robot::RobotId;

use super::pose_columns::Layout;
use super::testbed::LEAST_SPACING_M;
use crate::limits;
use crate::table::{self, Row};
use crate::warnings::Warnings;
use crate::wording::abridged;

/// The error says what is wrong, and on which line.
pub fn parse_poses(text: &str) -> Result<Vec<Placement>, String> {
    parse_with_names(text, None, &mut Warnings::default())
}

/// `names` are the user's own for the columns.
pub(super) fn parse_with_names(
    text: &str,
    names: Option<&str>,
    said: &mut Warnings,
) -> Result<Vec<Placement>, String> {
    let mut rows = table::rows(text);
    let layout = Layout::take_from(&mut rows, text, names, said)?;
    match rows.len() {
        0 => Err("it has no poses".to_owned()),
        count if count > limits::PROGRAM_ROBOTS.into() => Err(format!(
            "it has {count} poses, and the limit is {}",
            limits::PROGRAM_ROBOTS
        )),
        _ => (0..)
            .zip(&rows)
            .map(|(robot, row)| placement(robot, row, &layout))
            .collect(),
    }
}

/// Text that [`parse_poses`] reads back exactly.
pub fn write_poses(placements: &[Placement]) -> String {
    let line = |&Placement {
                    id,
                    pose: Pose { x, y, theta },
                }| format!("{id},{x},{y},{theta}\n");
    placements.iter().map(line).collect()
}

fn placement(robot: i32, Row { line, cells }: &Row, layout: &Layout) -> Result<Placement, String> {
    if !layout.widths.contains(&cells.len()) {
        return Err(format!(
            "line {line} has {} values, and needs {}",
            cells.len(),
            layout.widths.end()
        ));
    }
    let number = |place: usize, otherwise: f64, is_valid: fn(f64) -> bool| {
        let Some(column) = &layout.columns[place] else {
            return Ok(otherwise);
        };
        let cell = &cells[column.index];
        let number = cell
            .parse()
            .ok()
            .map(|it: f64| it / column.per_unit)
            .filter(|&it| is_valid(it));
        number.ok_or_else(|| {
            format!(
                "line {line}: {} cannot be `{}`",
                Layout::NAMES[place],
                abridged(cell)
            )
        })
    };
    let is_near = |number: f64| number.abs() <= limits::FLOOR_M;
    Ok(Placement {
        id: number(0, robot.into(), |id| id.fract() == 0.0 && id.abs() < 1e15)? as i64,
        pose: Pose {
            x: number(1, 0.0, is_near)?,
            y: number(2, 0.0, is_near)?,
            theta: number(3, 0.0, is_near)?,
        },
    })
}

/// As far apart as the testbed asks or, if they do not fit so, just clear of each other.
pub(super) fn scatter(
    robots: u16,
    floor: &FloorSpec,
    diameter_m: f64,
    seed: u64,
) -> Option<Vec<Placement>> {
    const TRIES: usize = 200;
    let mut random = stream(seed, Purpose::Shapes, RobotId(0));
    let mut with_spacing = |spacing: f64| {
        let mut placed: Vec<Placement> = Vec::new();
        for id in 0..robots.into() {
            let mut between =
                |least: f64, most: f64| least + (most - least) * random.random::<f64>();
            let candidates = std::iter::repeat_with(|| Pose {
                x: between(floor.min_x_m + diameter_m, floor.max_x_m - diameter_m),
                y: between(floor.min_y_m + diameter_m, floor.max_y_m - diameter_m),
                theta: between(-PI, PI),
            });
            let is_clear = |&pose: &Pose| {
                placed
                    .iter()
                    .all(|it| it.pose.distance_squared(pose) >= spacing * spacing)
            };
            let pose = candidates.take(TRIES).find(is_clear)?;
            placed.push(Placement { id, pose });
        }
        Some(placed)
    };
    with_spacing(LEAST_SPACING_M.max(diameter_m)).or_else(|| with_spacing(diameter_m))
}
