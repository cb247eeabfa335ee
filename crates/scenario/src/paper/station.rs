//! The station's size, and the robots and the pace that it needs.

use sculpt_grid::{Bays, Cell, Edit, Shape, Station};
use sculpt_model::paper::{Protocol, StationSpec, TICKS_PER_STEP};

use super::keys::{Draft, StationKind};
use super::scenario::Gesture;
use crate::error::Problem;
use crate::limits;
use crate::warnings::Warnings;

/// As in the paper's persistence experiment.
const DEFAULT_ROBOTS_OUTSIDE: u32 = 22;

pub(crate) fn resolve(
    draft: &Draft,
    first: &Shape,
    gestures: &[Gesture],
    warnings: &mut Warnings,
) -> Result<StationSpec, Problem> {
    if draft.station.kind == StationKind::Rail {
        if draft.station.stem.is_some() {
            warnings.push("`station.stem` is ignored: only bays have a stem".to_owned());
        }
        return Ok(StationSpec::Rail);
    }
    check_protocol(draft)?;
    check_ticks(draft)?;
    let boxes = first.cells().chain(
        gestures
            .iter()
            .flat_map(|it| it.difference.edits())
            .map(Edit::cell),
    );
    let needs = boxes.map(|cell| (Bays::stem_to_clear(first.gate(), cell), cell));
    let (least, cell) = needs.max().expect("a shape has a root");
    match draft.station.stem {
        Some(stem) if u32::from(stem) < least => {
            let message =
                format!("box {cell} is in the way of the bays, which start after row {stem}");
            let help = format!(
                "leave that box out, or start the run with `station.stem` at {least} or more"
            );
            Err(Problem::new(message, help).at_key("station.stem"))
        }
        // The limit on boxes keeps `least` within range.
        stem => Ok(StationSpec::Bays {
            stem: stem.unwrap_or(least as u16),
        }),
    }
}

/// The size of the swarm, which must fill the largest shape and keep the station working.
pub(crate) fn robots(
    given: Option<u16>,
    first: &Shape,
    most_boxes: u32,
    station: Station,
) -> Result<u16, Problem> {
    let (in_shape, outside) = (4 * most_boxes, station.fewest_outside());
    let default = (in_shape + outside.max(DEFAULT_ROBOTS_OUTSIDE)).min(limits::ROBOTS.into());
    let (robots, fewest) = (given.map_or(default, u32::from), in_shape + outside);
    if robots >= fewest {
        return Ok(robots as u16);
    }
    let place = match station.bays() {
        Some(bays) => format!("outside it, with bays and a stem of {} rows", bays.stem()),
        None => "on the rail".to_owned(),
    };
    let message = format!("too few robots: {robots}, where {fewest} are needed");
    let remedy = match most_boxes > first.box_count() {
        true => {
            format!("remove a box first, or start the run with `swarm.robots` at {fewest} or more")
        }
        false => "raise `robots`, or leave it out".to_owned(),
    };
    let help = format!(
        "the largest shape holds {in_shape}, at 4 a box, and {outside} must be {place}; {remedy}"
    );
    Err(Problem::new(message, help).at_keys(["swarm.robots", "station.stem"]))
}

/// Whether `cell` can be added to `shape`. Sizes that the scenario leaves out will be made to fit.
pub(crate) fn may_have_room_for(draft: &Draft, shape: &Shape, cell: Cell) -> bool {
    let spec = match (draft.station.kind, draft.station.stem) {
        (StationKind::Rail, _) => StationSpec::Rail,
        (StationKind::Bays, Some(stem)) => StationSpec::Bays { stem },
        (StationKind::Bays, None) => {
            let stems = shape
                .cells()
                .chain([cell])
                .map(|cell| Bays::stem_to_clear(shape.gate(), cell));
            StationSpec::Bays {
                stem: stems.max().unwrap_or(0) as u16,
            }
        }
    };
    let station = spec.at(shape.gate(), draft.swarm.robots.unwrap_or(limits::ROBOTS));
    station.has_room_for(cell, shape.box_count())
}

fn check_protocol(draft: &Draft) -> Result<(), Problem> {
    if draft.protocol == Protocol::Guarded {
        let message = "the guarded protocol does not work with bays yet";
        let help = "use `protocol = \"paper\"`, or `station.kind = \"rail\"`";
        return Err(Problem::new(message, help).at_keys(["protocol", "station.kind"]));
    }
    Ok(())
}

fn check_ticks(draft: &Draft) -> Result<(), Problem> {
    let (step, chassis) = (draft.swarm.step, draft.swarm.chassis.slowest());
    let tick = chassis.turn_time() + chassis.drive_time();
    if step / TICKS_PER_STEP <= tick {
        let message = format!(
            "a step of {step} is too short for bays: it has {TICKS_PER_STEP} ticks, and each needs \
             {tick} to turn and drive"
        );
        let help = format!(
            "make `step` longer than {}, or raise `speed_mps`",
            tick * TICKS_PER_STEP
        );
        let keys = [
            "swarm.step",
            "swarm.speed_mps",
            "swarm.edge_m",
            "swarm.diameter_m",
            "station.kind",
        ];
        return Err(Problem::new(message, help).at_keys(keys));
    }
    Ok(())
}
