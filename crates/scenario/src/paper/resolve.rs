//! From a document to a scenario: the defaults and the checks that involve several keys.

use std::sync::Arc;

use sculpt_grid::Shape;
use sculpt_model::paper::{BatterySpec, Chassis, Protocol, Setup, SwarmSpec};
use sculpt_model::random::{Purpose, Stream, stream};
use sculpt_model::robot::RobotId;
use sculpt_model::time::Span;

use super::keys::{BatteryDraft, Draft, SwarmDraft};
use super::load::check_load;
use super::scenario::Scenario;
use super::schedule::Schedule;
use super::{fit, gestures, method, pitfalls, random, shape, station};
use crate::cache::Files;
use crate::document::Value;
use crate::error::{Problem, ScenarioError};
use crate::overrides::Override;
use crate::radio_update::UpdateReader;
use crate::source::Source;
use crate::warnings::Warnings;
use crate::{radio, section, walls};

const MOST_SPEED_SPREAD: f64 = 0.5;
const DEFAULT_ENDURANCE: Span = Span::from_secs(60 * 60);
const DEFAULT_RECHARGE: Span = Span::from_secs(3 * 60);

impl Source {
    /// The scenario to run, with `overrides` applied in order.
    pub fn resolve(&self, overrides: &[Override]) -> Result<Scenario, ScenarioError> {
        self.read(overrides, |document| {
            let scenario = scenario(&self.name, &self.files(false), document)?;
            fit::check_gestures(&scenario).map(|()| scenario)
        })
    }

    /// The scenario of a run that is over. It need not be one that would be accepted for a new run.
    pub fn resolve_stored(&self) -> Result<Scenario, ScenarioError> {
        self.read(&[], |document| {
            scenario(&self.name, &self.files(true), document)
        })
    }
}

fn scenario(name: &str, files: &Files, document: &Value) -> Result<Scenario, Problem> {
    let mut draft = Draft::default();
    section::fill(&mut draft, document)?;

    let mut warnings = Warnings::default();
    let seed = draft.random.seed.unwrap_or(draft.seed);
    let mut stream = stream(seed, Purpose::Shapes, RobotId(0));
    let shape = shape::resolve(&draft, files, &mut stream, &mut warnings)?;
    draw_gestures(&mut draft, &shape, &mut stream)?;
    check_chassis(&draft.swarm)?;
    check_position_error(draft.swarm.chassis, draft.protocol)?;
    draft.radio = radio::resolve(draft.radio, document, &mut warnings)?;
    let told = draft.nominal.over(draft.radio, document, "nominal");
    radio::check_keys("nominal", told.keys, draft.radio.preset)?;
    let nominal = told.values;

    let schedule = Schedule::new(draft.steps, draft.swarm.step)?;
    let (gestures, most_boxes) =
        gestures::resolve(&draft, &shape, &schedule, files, &mut warnings)?;
    let station = station::resolve(&draft, &shape, &gestures, &mut warnings)?;
    let robots = station::robots(
        draft.swarm.robots,
        &shape,
        most_boxes,
        station.at(shape.gate(), 0),
    )?;

    let swarm = SwarmSpec {
        method: method::resolve(&draft, robots, files, &mut warnings)?,
        protocol: draft.protocol,
        shape,
        robots,
        start: draft.swarm.start,
        station,
        step: draft.swarm.step,
        beacon: draft.swarm.beacon,
        chassis: draft.swarm.chassis,
        radio: nominal,
        clock: draft.clock,
        timing: draft.timing,
    };
    let reader = UpdateReader {
        document,
        files,
        radio: draft.radio,
        robots,
        duration: None,
        warnings: &mut warnings,
    };
    let radio_changes = schedule.radio_changes(&draft, &swarm, reader)?;
    for radio in radio_changes
        .iter()
        .map(|change| change.update.order.worst())
        .chain([draft.radio])
    {
        check_load(&swarm, &radio)?;
    }
    let faults = schedule.faults(draft.faults, &swarm, &mut warnings)?;
    let mut scenario = Scenario {
        name: name.to_owned(),
        setup: Setup {
            seed: draft.seed,
            swarm: Arc::new(swarm),
            battery: battery(&draft.battery),
            untold_radio: (draft.radio != nominal).then_some(draft.radio),
            walls: walls::resolve(&draft.walls)?,
        },
        steps: draft.steps,
        requirements: draft.requirements,
        params: draft.params,
        gestures,
        gesture_style: draft.person.gesture,
        faults,
        radio_changes,
        warnings: Warnings::default(),
    };
    pitfalls::warn_of(&scenario, &mut warnings);
    scenario.warnings = warnings;
    Ok(scenario)
}

fn draw_gestures(draft: &mut Draft, shape: &Shape, stream: &mut Stream) -> Result<(), Problem> {
    let count = draft.random.gestures.unwrap_or(0);
    if count > 0 && !draft.gestures.is_empty() {
        let help = "take one out; `--set gesture=[]` empties the list";
        let problem = Problem::new("the scenario has both listed and random gestures", help);
        return Err(problem.at_key("random.gestures"));
    }
    let edits = random::edits(shape.clone(), stream).take(count);
    draft.gestures.extend(edits.map(Into::into));
    Ok(())
}

fn battery(draft: &BatteryDraft) -> Option<BatterySpec> {
    draft.endurance.or(draft.recharge).map(|_| BatterySpec {
        endurance: draft.endurance.unwrap_or(DEFAULT_ENDURANCE),
        recharge: draft.recharge.unwrap_or(DEFAULT_RECHARGE),
    })
}

fn check_chassis(&SwarmDraft { step, chassis, .. }: &SwarmDraft) -> Result<(), Problem> {
    if chassis.diameter_m >= chassis.edge_m {
        let message = format!(
            "robots {} m wide do not fit on nodes {} m apart",
            chassis.diameter_m, chassis.edge_m
        );
        let help = "make `diameter_m` less than `edge_m`; above 70% of it, robots touch at corners";
        return Err(Problem::new(message, help).at_keys(["swarm.diameter_m", "swarm.edge_m"]));
    }
    if chassis.speed_spread > MOST_SPEED_SPREAD {
        let help = format!("keep `speed_spread` to {MOST_SPEED_SPREAD} or less");
        let problem = Problem::new(
            "the slowest robot could not keep to the swarm's steps",
            help,
        );
        return Err(problem.at_key("swarm.speed_spread"));
    }
    let (turn, drive) = (
        chassis.slowest().turn_time(),
        chassis.slowest().drive_time(),
    );
    if step <= turn + drive {
        let message = format!("a step of {step} is too short to turn ({turn}) and drive ({drive})");
        let help = format!(
            "make `step` longer than {}, or raise `speed_mps`",
            turn + drive
        );
        let keys = ["step", "speed_spread", "speed_mps", "edge_m", "diameter_m"]
            .map(|key| format!("swarm.{key}"));
        return Err(Problem::new(message, help).at_keys(keys));
    }
    Ok(())
}

/// Two neighbours may stop towards each other, and so take twice the error out of their gap.
fn check_position_error(chassis: Chassis, protocol: Protocol) -> Result<(), Problem> {
    let (error_m, gap_m) = (
        chassis.position_error_m,
        chassis.edge_m - chassis.diameter_m,
    );
    let (trouble, most_m) = match protocol {
        Protocol::Paper => (
            "could overlap their neighbours while they stand",
            gap_m / 2.0,
        ),
        // The other half of the gap is for queueing, and for the reflex to let a drive begin.
        Protocol::Guarded => ("have no room to queue at a safe distance", gap_m / 4.0),
    };
    // Without this, rounding would refuse the very figure that the help gives.
    let most_m = (most_m * 1e9).round() / 1e9;
    if error_m > most_m {
        let message = format!("robots that stop up to {error_m} m from their nodes {trouble}");
        let help = format!(
            "with the {} protocol, keep `position_error_m` to {most_m} or less, or raise `edge_m`",
            protocol.name()
        );
        let keys = ["swarm.position_error_m", "swarm.diameter_m", "swarm.edge_m"];
        return Err(Problem::new(message, help).at_keys(keys));
    }
    Ok(())
}
