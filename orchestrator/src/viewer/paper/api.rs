//! The HTTP API. `docs/viewer.md` describes each route.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::body::Bytes;
use axum::extract::rejection::{JsonRejection, QueryRejection};
use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use sculpt_grid::{Cell, Edit};
use sculpt_model::spec::Timebase;
use sculpt_referee::rounding::millis;
use sculpt_scenario::{List, Scenario};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::control::{ControlError, RunControl};
use crate::run_folder::paper::recording::SnapshotIndex;
use crate::status::Refusal;
use crate::viewer::animation::{self, Clip};

const MOST_REQUEST_BYTES: usize = 512 << 10;
/// A reply ends with the snapshot that takes it past this size.
const REPLY_TARGET_BYTES: usize = 1 << 20;
const MOST_SAMPLES: usize = 400;
const MOST_EVENTS: usize = 5_000;

struct Viewer {
    index: Mutex<SnapshotIndex>,
    /// None in a replay.
    control: Option<Arc<RunControl>>,
}

type Shared = State<Arc<Viewer>>;
pub(crate) type Reply<T = Json<Value>> = Result<T, Error>;
pub(crate) type Body<T> = Result<Json<T>, JsonRejection>;
pub(crate) type Parameters<T> = Result<Query<T>, QueryRejection>;

pub(crate) fn routes(index: SnapshotIndex, control: Option<Arc<RunControl>>) -> Router {
    let amendment = |list| post(move |viewer, entry| amend(viewer, list, entry));
    let routes = Router::new()
        .route("/run", get(run))
        .route("/frames", get(snapshots))
        .route("/trend", get(trend))
        .route("/events", get(events))
        .route("/shape", get(shape))
        .route("/report.html", get(report))
        .route("/edits", get(edits))
        .route("/box", get(check_box))
        .route("/animation.svg", get(animation))
        .route("/gesture", amendment(List::Gesture))
        .route("/plan", post(plan))
        .route("/cancel", post(cancel))
        .route("/fault", amendment(List::Fault))
        .route("/radio", amendment(List::RadioChange))
        .route("/pace", post(pace))
        .route("/step", post(step))
        .route("/end", post(end));
    let index = index.into();
    with_refusals(routes).with_state(Arc::new(Viewer { index, control }))
}

/// Refuses, in JSON, an unknown route or method and a request that is too large.
pub(crate) fn with_refusals<S: Clone + Send + Sync + 'static>(routes: Router<S>) -> Router<S> {
    let unknown = |status| async move || Error::new(status, "there is no such route or method");
    routes
        .fallback(unknown(StatusCode::NOT_FOUND))
        .method_not_allowed_fallback(unknown(StatusCode::METHOD_NOT_ALLOWED))
        .layer(DefaultBodyLimit::max(MOST_REQUEST_BYTES))
}

impl Viewer {
    fn index(&self) -> Reply<MutexGuard<'_, SnapshotIndex>> {
        let mut index = self.index.lock().unwrap_or_else(PoisonError::into_inner);
        let was_running = index.summary.is_none();
        index.refresh().map_err(Error::damaged)?;
        if was_running && index.summary.is_some() {
            index.read_scenario_again().map_err(Error::damaged)?;
        }
        Ok(index)
    }

    /// None in a replay, and once the run is over.
    fn live_control(&self, index: &SnapshotIndex) -> Option<&RunControl> {
        self.control.as_deref().filter(|_| index.summary.is_none())
    }

    fn scenario(&self, index: &SnapshotIndex) -> Scenario {
        self.live_control(index)
            .map_or_else(|| index.scenario.clone(), RunControl::scenario)
    }

    fn control(&self) -> Reply<&RunControl> {
        let refusal = || ControlError::Conflict("this is a replay").into();
        self.control.as_deref().ok_or_else(refusal)
    }
}

/// How many robots are in the station when the shape is at its smallest.
fn most_in_station(scenario: &Scenario) -> u32 {
    let swarm = &scenario.setup.swarm;
    let changes = scenario.gestures.iter().map(|gesture| match gesture.edit {
        Edit::Add(_) => 1,
        Edit::Remove(_) => -1,
    });
    let (_, least) = changes.fold((0, 0), |(now, least), change| {
        (now + change, least.min(now + change))
    });
    let fewest_boxes = swarm.shape.box_count().saturating_add_signed(least);
    u32::from(swarm.robots).saturating_sub(4 * fewest_boxes)
}

async fn run(State(viewer): Shared) -> Reply {
    let index = viewer.index()?;
    let (control, scenario) = (viewer.live_control(&index), viewer.scenario(&index));
    let (swarm, gate) = (&scenario.setup.swarm, scenario.setup.swarm.shape.gate());
    // Far enough ahead to show a change that has only just been asked for.
    let radio = scenario.radio_in(index.steps() + 2);
    let gestures = scenario.gestures.iter().map(|gesture| {
        json!({ "kind": gesture.edit.verb(), "box": gesture.edit.cell(), "step": gesture.step })
    });
    let most_in_station = most_in_station(&scenario);
    let walls = scenario.setup.walls.iter();
    let walls = walls.map(|wall| json!({ "from": wall.from, "to": wall.to, "loss": wall.loss }));
    Ok(Json(json!({
        "name": scenario.name,
        "method": swarm.method,
        "protocol": swarm.protocol.name(),
        "folder": index.folder.to_string_lossy(),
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
        "gestures_made": control.map(RunControl::gestures_made),
        "is_ending": control.is_some_and(RunControl::is_ending),
        "events": index.log.entries.len(),
        "steps": index.steps(),
        "marks": index.marks,
        "pace": control.map(|control| control.pace()),
        "can_end": viewer.control.is_some(),
        "warnings": scenario.warnings.as_slice(),
        "summary": index.summary,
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
    let (Query(RangeQuery { from, count }), index) = (range?, viewer.index()?);
    let (mut lines, mut bytes) = (Vec::new(), 0);
    for line in (from..=u32::MAX)
        .take(count.unwrap_or(1))
        .map_while(|step| index.line(step))
    {
        bytes += lines.push_mut(line.map_err(Error::damaged)?).len();
        if bytes >= REPLY_TARGET_BYTES {
            break;
        }
    }
    let array = [b"[", lines.join(&b',').as_slice(), b"]"].concat();
    Ok(([(CONTENT_TYPE, "application/json")], array))
}

async fn trend(State(viewer): Shared) -> Reply {
    let samples = &viewer.index()?.samples;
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
    let (Query(EventsQuery { skip }), index) = (query?, viewer.index()?);
    let entries = index.log.entries.iter().skip(skip).take(MOST_EVENTS);
    Ok(Json(json!(Vec::from_iter(entries))))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ShapeQuery {
    after: Option<usize>,
}

async fn shape(State(viewer): Shared, query: Parameters<ShapeQuery>) -> Reply {
    let (Query(ShapeQuery { after }), index) = (query?, viewer.index()?);
    let scenario = viewer.scenario(&index);
    let shape = scenario.shape_after(after.unwrap_or(usize::MAX).min(scenario.gestures.len()));
    let boxes = Vec::from_iter(shape.cells());
    Ok(Json(json!({ "boxes": boxes, "path": shape.path() })))
}

async fn report(State(viewer): Shared) -> Reply<Response> {
    crate::viewer::report::read(&viewer.index()?.folder)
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
    let entry = Map::from_iter([(edit.verb().to_owned(), json!(cell))]);
    let mut reply = edit_json(edit);
    reply["refusal"] = match control.plan(entry) {
        Ok(_) => Value::Null,
        Err(ControlError::Invalid(reason)) => reason.into(),
        Err(error) => return Err(error.into()),
    };
    Ok(Json(reply))
}

async fn animation(State(viewer): Shared, clip: Parameters<Clip>) -> Reply<impl IntoResponse> {
    let svg = animation::draw(&*viewer.index()?, clip?.0);
    let svg = svg.map_err(|refusal| ControlError::Invalid(refusal.with_help()))?;
    Ok(([(CONTENT_TYPE, "image/svg+xml")], svg))
}

async fn amend(State(viewer): Shared, list: List, entry: Body<Map<String, Value>>) -> Reply {
    let step = viewer.control()?.amend(list, entry?.0)?;
    Ok(Json(json!({ "step": step })))
}

/// A refusal is the answer to the question, and so is not an error.
async fn plan(State(viewer): Shared, gesture: Body<Map<String, Value>>) -> Reply {
    let (edits, refusal) = match viewer.control()?.plan(gesture?.0) {
        Ok(edits) => (edits, None),
        Err(ControlError::Invalid(reason)) => (Vec::new(), Some(reason)),
        Err(error) => return Err(error.into()),
    };
    let edits = Vec::from_iter(edits.into_iter().map(edit_json));
    Ok(Json(json!({ "edits": edits, "refusal": refusal })))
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
        return Err(ControlError::Invalid(reason.to_owned()).into());
    }
    Ok(Json(json!({ "cancelled": control.cancel(gesture)? })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewPace {
    pub paused: Option<bool>,
    pub speed: Option<f64>,
}

impl NewPace {
    pub(crate) fn checked(self) -> Result<Self, ControlError> {
        if self.speed.is_some_and(|it| !Timebase::SPEEDS.contains(&it)) {
            let (least, most) = Timebase::SPEEDS.into_inner();
            let reason = format!("`speed` must be from {least} to {most}");
            return Err(ControlError::Invalid(reason));
        }
        Ok(self)
    }
}

async fn pace(State(viewer): Shared, pace: Body<NewPace>) -> Reply {
    let NewPace { paused, speed } = pace?.0.checked()?;
    Ok(Json(json!(viewer.control()?.set_pace(paused, speed)?)))
}

async fn step(State(viewer): Shared) -> Reply {
    Ok(Json(json!(viewer.control()?.single_step()?)))
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct EndRequest {
    pub keep_serving: bool,
}

impl EndRequest {
    pub(crate) fn read(body: &[u8]) -> Reply<Self> {
        match body.is_empty() {
            true => Ok(Self::default()),
            false => serde_json::from_slice(body)
                .map_err(|error| Error::new(StatusCode::UNPROCESSABLE_ENTITY, error.to_string())),
        }
    }
}

async fn end(State(viewer): Shared, body: Bytes) -> Reply {
    // This route has always ended the run, whatever else its body holds.
    let request = EndRequest::read(&body).unwrap_or_default();
    viewer.control()?.end(request.keep_serving);
    Ok(Json(json!({})))
}

fn edit_json(edit: Edit) -> Value {
    json!({ "kind": edit.verb(), "box": edit.cell() })
}

pub(crate) struct Error {
    pub status: StatusCode,
    reason: String,
}

impl Error {
    pub(crate) fn new(status: StatusCode, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self { status, reason }
    }

    pub(crate) fn damaged(refusal: Refusal) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, refusal.with_help())
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        (self.status, Json(json!({ "error": self.reason }))).into_response()
    }
}

impl From<ControlError> for Error {
    fn from(error: ControlError) -> Self {
        match error {
            ControlError::Conflict(reason) => Self::new(StatusCode::CONFLICT, reason),
            ControlError::Invalid(reason) => Self::new(StatusCode::UNPROCESSABLE_ENTITY, reason),
        }
    }
}

impl From<JsonRejection> for Error {
    fn from(rejection: JsonRejection) -> Self {
        Self::new(rejection.status(), rejection.body_text())
    }
}

impl From<QueryRejection> for Error {
    fn from(rejection: QueryRejection) -> Self {
        Self::new(rejection.status(), rejection.body_text())
    }
}
