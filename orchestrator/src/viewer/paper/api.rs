//! The routes that only a run of the paper's swarm has. `docs/viewer.md` describes each.

use std::sync::{Arc, Mutex, MutexGuard};

use axum::extract::{Query, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use sculpt_grid::{Cell, Difference, Edit};
use sculpt_referee::paper::Request;
use sculpt_referee::rounding::millis;
use sculpt_scenario::paper::{List, Scenario};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::control::{Control, entry_for};
use crate::picture::Format;
use crate::picture::paper::{self, Clip};
use crate::run_folder::paper::recording::Recording;
use crate::viewer::api::{self, Body, MalformedEnd, Parameters, Reply};
use crate::viewer::error::Error;
use crate::viewer::live_run::lock;

/// A reply ends with the snapshot that takes it past this size.
const REPLY_TARGET_BYTES: usize = 1 << 20;
const MOST_SAMPLES: usize = 400;
const MOST_EVENTS: usize = 5_000;
/// The run waits while a stroke is checked.
const MOST_EDITS_IN_A_STROKE: usize = 500;

struct Viewer {
    recording: Mutex<Recording>,
    /// None in a replay.
    control: Option<Arc<Control>>,
}

type Shared = State<Arc<Viewer>>;

pub(super) fn routes(recording: Recording, control: Option<Arc<Control>>) -> Router {
    let amendment = |list| post(move |viewer, entry| amend(viewer, list, entry));
    let routes = Router::new()
        .route("/run", get(run))
        .route("/frames", get(snapshots))
        .route("/trend", get(trend))
        .route("/events", get(events))
        .route("/shape", get(shape))
        .route("/edits", get(edits))
        .route("/box", get(check_box))
        .route("/animation.svg", get(animation))
        .route("/gesture", amendment(List::Gesture))
        .route("/stroke", post(stroke))
        .route("/plan", post(plan))
        .route("/cancel", post(cancel))
        .route("/fault", amendment(List::Fault))
        .route("/radio", amendment(List::RadioChange))
        .route("/step", post(step));
    let (folder, live) = (
        recording.folder.clone(),
        control.as_ref().map(|it| Arc::clone(&it.live)),
    );
    let recording = recording.into();
    let routes = routes.with_state(Arc::new(Viewer { recording, control }));
    api::complete(routes, &folder, live, MalformedEnd::Ignored)
}

impl Viewer {
    fn recording(&self) -> Reply<MutexGuard<'_, Recording>> {
        let mut recording = lock(&self.recording);
        let was_running = recording.summary.is_none();
        recording.refresh().map_err(Error::damaged)?;
        if was_running && recording.summary.is_some() {
            recording.read_scenario_again().map_err(Error::damaged)?;
        }
        Ok(recording)
    }

    /// None in a replay, and once the run is over.
    fn live_control(&self, recording: &Recording) -> Option<&Control> {
        self.control
            .as_deref()
            .filter(|_| recording.summary.is_none())
    }

    fn scenario(&self, recording: &Recording) -> Scenario {
        self.live_control(recording)
            .map_or_else(|| recording.scenario.clone(), Control::scenario)
    }

    fn control(&self) -> Reply<&Control> {
        api::if_live(&self.control)
    }
}

/// How many robots are in the station when the shape is at its smallest.
fn most_in_station(scenario: &Scenario) -> u32 {
    let swarm = &scenario.setup.swarm;
    let growth = |edit| if let Edit::Add(_) = edit { 1 } else { -1 };
    let changes = scenario
        .gestures
        .iter()
        .map(|it| it.difference.edits().into_iter().map(growth).sum::<i32>());
    let (_, least) = changes.fold((0, 0), |(now, least), change| {
        (now + change, least.min(now + change))
    });
    let fewest_boxes = swarm.shape.box_count().saturating_add_signed(least);
    u32::from(swarm.robots).saturating_sub(4 * fewest_boxes)
}

async fn run(State(viewer): Shared) -> Reply {
    let recording = viewer.recording()?;
    let (control, scenario) = (viewer.live_control(&recording), viewer.scenario(&recording));
    let (swarm, gate) = (&scenario.setup.swarm, scenario.setup.swarm.shape.gate());
    // Far enough ahead to show a change that has only just been asked for.
    let radio = scenario.radio_in(recording.steps() + 2);
    let gestures = scenario.gestures.iter().map(|gesture| {
        let mut entry = json!(Request::new(&gesture.difference, gate));
        entry["step"] = json!(gesture.step);
        entry
    });
    let most_in_station = most_in_station(&scenario);
    let walls = scenario.setup.walls.iter();
    let walls = walls.map(|wall| json!({ "from": wall.from, "to": wall.to, "loss": wall.loss }));
    Ok(Json(json!({
        "name": scenario.name,
        "method": swarm.method.name(),
        "custom_method": swarm.method.custom().is_some(),
        "takes_reshapes": scenario.takes_reshapes(),
        "protocol": swarm.protocol.name(),
        "folder": recording.folder.to_string_lossy(),
        "seed": scenario.setup.seed.to_string(),
        "robots": swarm.robots,
        "step_s": swarm.step.as_secs_f64(),
        "edge_m": swarm.chassis.edge_m,
        "diameter_m": swarm.chassis.diameter_m,
        "gate": { "side": gate.side, "entry": gate.entry(), "exit": gate.exit() },
        "rail_rows": swarm.rail().rows(0),
        "most_in_station": most_in_station,
        "walls": Vec::from_iter(walls),
        "bays": swarm.station().bays().map(|bays| json!({ "stem": bays.stem(), "rows": bays.stem() + most_in_station })),
        "radio": { "loss": radio.loss, "latency_ms": millis(radio.latency) },
        "gestures": Vec::from_iter(gestures),
        "gestures_made": control.map(Control::gestures_made),
        "is_ending": control.is_some_and(|it| it.live.is_ending()),
        "events": recording.log.entries.len(),
        "steps": recording.steps(),
        "marks": recording.log.marks,
        "pace": control.map(|it| it.live.pace()),
        "can_end": viewer.control.is_some(),
        "warnings": scenario.warnings.as_slice(),
        "summary": recording.summary,
    })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RangeQuery {
    from: u32,
    count: Option<usize>,
}

async fn snapshots(
    State(viewer): Shared,
    range: Parameters<RangeQuery>,
) -> Reply<impl IntoResponse> {
    let (Query(RangeQuery { from, count }), recording) = (range?, viewer.recording()?);
    let (mut lines, mut bytes) = (Vec::new(), 0);
    for line in (from..=u32::MAX)
        .take(count.unwrap_or(1))
        .map_while(|step| recording.line(step))
    {
        bytes += lines.push_mut(line.map_err(Error::damaged)?).len();
        if bytes >= REPLY_TARGET_BYTES {
            break;
        }
    }
    let array = format!("[{}]", lines.join(","));
    Ok(([(CONTENT_TYPE, "application/json")], array))
}

async fn trend(State(viewer): Shared) -> Reply {
    let samples = &viewer.recording()?.samples;
    let stride = samples.len().div_ceil(MOST_SAMPLES).max(1);
    Ok(Json(json!(Vec::from_iter(samples.iter().step_by(stride)))))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct EventsQuery {
    #[serde(default)]
    skip: usize,
}

async fn events(State(viewer): Shared, query: Parameters<EventsQuery>) -> Reply {
    let (Query(EventsQuery { skip }), recording) = (query?, viewer.recording()?);
    let entries = recording.log.entries.iter().skip(skip).take(MOST_EVENTS);
    Ok(Json(json!(Vec::from_iter(entries))))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ShapeQuery {
    after: Option<usize>,
}

async fn shape(State(viewer): Shared, query: Parameters<ShapeQuery>) -> Reply {
    let (Query(ShapeQuery { after }), recording) = (query?, viewer.recording()?);
    let scenario = viewer.scenario(&recording);
    let shape = scenario.shape_after(after.unwrap_or(usize::MAX).min(scenario.gestures.len()));
    let boxes = Vec::from_iter(shape.cells());
    Ok(Json(json!({ "boxes": boxes, "path": shape.path() })))
}

async fn edits(State(viewer): Shared) -> Reply {
    let scenario: Scenario = viewer.control()?.scenario();
    let shape = scenario.last_shape();
    let station = scenario.setup.swarm.station();
    let mut edits = shape.candidate_edits();
    edits.retain(|&edit| match edit {
        Edit::Add(cell) => {
            station.has_room_for(cell, shape.box_count()) && shape.edited(edit).is_ok()
        }
        Edit::Remove(cell) => shape.can_remove(cell),
    });
    Ok(Json(edits.into_iter().map(edit_json).collect()))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BoxQuery {
    x: i32,
    y: i32,
}

async fn check_box(State(viewer): Shared, query: Parameters<BoxQuery>) -> Reply {
    let (Query(BoxQuery { x, y }), control) = (query?, viewer.control()?);
    let cell = Cell::new(x, y);
    let edit = match control.scenario().last_shape().contains(cell) {
        true => Edit::Remove(cell),
        false => Edit::Add(cell),
    };
    let refusal = control.plan(entry_for(edit))?.err();
    Ok(Json(checked_edit(edit, refusal)))
}

async fn animation(State(viewer): Shared, clip: Parameters<Clip>) -> Reply<Response> {
    api::svg(paper::draw(&*viewer.recording()?, clip?.0, Format::Svg))
}

async fn amend(State(viewer): Shared, list: List, entry: Body<Map<String, Value>>) -> Reply {
    let step = viewer.control()?.amend(list, entry?.0)?;
    Ok(Json(json!({ "step": step })))
}

/// A refusal is the answer to the question, and so is not an error.
async fn plan(State(viewer): Shared, gesture: Body<Map<String, Value>>) -> Reply {
    let (differences, refusal) = match viewer.control()?.plan(gesture?.0)? {
        Ok(differences) => (differences, None),
        Err(reason) => (Vec::new(), Some(reason)),
    };
    let edits = differences.iter().flat_map(Difference::edits);
    let edits = Vec::from_iter(edits.map(edit_json));
    Ok(Json(
        json!({ "edits": edits, "gestures": differences.len(), "refusal": refusal }),
    ))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stroke {
    edits: Vec<StrokeEdit>,
}

#[derive(Deserialize)]
#[serde(
    tag = "kind",
    content = "box",
    rename_all = "lowercase",
    deny_unknown_fields
)]
enum StrokeEdit {
    Add(Cell),
    Remove(Cell),
}

async fn stroke(State(viewer): Shared, stroke: Body<Stroke>) -> Reply {
    let (control, Json(Stroke { edits })) = (viewer.control()?, stroke?);
    if edits.len() > MOST_EDITS_IN_A_STROKE {
        let reason =
            format!("a stroke may have {MOST_EDITS_IN_A_STROKE} edits: send the rest as another");
        return Err(Error::invalid(reason));
    }
    let edits = Vec::from_iter(edits.into_iter().map(|edit| match edit {
        StrokeEdit::Add(cell) => Edit::Add(cell),
        StrokeEdit::Remove(cell) => Edit::Remove(cell),
    }));
    let refused = control
        .stroke(&edits)?
        .into_iter()
        .map(|(edit, refusal)| checked_edit(edit, Some(refusal)));
    Ok(Json(json!({ "refused": Vec::from_iter(refused) })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CancelRequest {
    gesture: Option<usize>,
    #[serde(default)]
    all: bool,
}

async fn cancel(State(viewer): Shared, request: Body<CancelRequest>) -> Reply {
    let (control, Json(CancelRequest { gesture, all })) = (viewer.control()?, request?);
    if gesture.is_some() == all {
        let reason = r#"give either a gesture's number, as in {"gesture": 2}, or {"all": true}"#;
        return Err(Error::invalid(reason));
    }
    Ok(Json(json!({ "cancelled": control.cancel(gesture)? })))
}

async fn step(State(viewer): Shared) -> Reply {
    Ok(Json(json!(viewer.control()?.single_step()?)))
}

fn checked_edit(edit: Edit, refusal: Option<String>) -> Value {
    let mut reply = edit_json(edit);
    reply["refusal"] = json!(refusal);
    reply
}

fn edit_json(edit: Edit) -> Value {
    json!({ "kind": edit.verb(), "box": edit.cell() })
}
