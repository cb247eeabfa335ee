//! The HTTP API of a program's run. `docs/viewer.md` describes each route.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::body::Bytes;
use axum::extract::{Query, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};

use super::animation::{self, Clip};
use super::control::LiveControl;
use super::output::RobotOutput;
use crate::run_folder::program::poses::Pose;
use crate::run_folder::program::recording::Recording;
use crate::viewer::paper::api::{self, Body, EndRequest, Error, NewPace, Parameters, Reply};
use crate::viewer::paper::control::ControlError;

/// The limit on robots times snapshots, which keeps a reply to about 1 MB.
const MOST_POSES: usize = 30_000;
const MOST_SNAPSHOTS: usize = 400;

struct Viewer {
    recording: Mutex<Recording>,
    /// None in a replay.
    control: Option<Arc<LiveControl>>,
}

type Shared = State<Arc<Viewer>>;

pub(super) fn routes(recording: Recording, control: Option<Arc<LiveControl>>) -> Router {
    let routes = Router::new()
        .route("/run", get(run))
        .route("/poses", get(poses))
        .route("/events", get(events))
        .route("/traffic", get(traffic))
        .route("/robot", get(robot))
        .route("/animation.svg", get(animation))
        .route("/report.html", get(report))
        .route("/pace", post(pace))
        .route("/end", post(end));
    let recording = recording.into();
    api::with_refusals(routes).with_state(Arc::new(Viewer { recording, control }))
}

impl Viewer {
    fn recording(&self) -> Reply<MutexGuard<'_, Recording>> {
        let mut recording = self
            .recording
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        recording.refresh().map_err(Error::damaged)?;
        Ok(recording)
    }

    fn control(&self) -> Reply<&LiveControl> {
        let refusal = || ControlError::Conflict("this is a replay").into();
        self.control.as_deref().ok_or_else(refusal)
    }
}

async fn run(State(viewer): Shared) -> Reply {
    let recording = viewer.recording()?;
    let control = viewer
        .control
        .as_ref()
        .filter(|_| recording.summary.is_none());
    let mut reply = json!(recording.setup);
    reply["kind"] = json!("program");
    // JavaScript's numbers cannot hold every seed.
    reply["seed"] = json!(recording.setup.seed.to_string());
    reply["folder"] = json!(recording.folder.to_string_lossy());
    reply["view"] = json!(recording.view());
    reply["end_s"] = json!(recording.poses.end_s());
    reply["events"] = json!(recording.events.count());
    reply["pace"] = json!(control.map(|control| control.pace()));
    reply["summary"] = json!(recording.summary);
    Ok(Json(reply))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PosesQuery {
    from: f64,
    to: Option<f64>,
}

async fn poses(State(viewer): Shared, query: Parameters<PosesQuery>) -> Reply {
    let (Query(PosesQuery { from, to }), recording) = (query?, viewer.recording()?);
    let to = to.unwrap_or(from);
    if !(from..).contains(&to) {
        let reason = "`from` and `to` must be seconds, in that order";
        return Err(ControlError::Invalid(reason.to_owned()).into());
    }
    let most = (MOST_POSES / recording.setup.robots).min(MOST_SNAPSHOTS);
    let snapshots = recording
        .poses
        .sample(from, to, most)
        .map_err(Error::damaged)?;
    let row = |it: &Pose| json!([it.x_m, it.y_m, it.theta_rad, it.led, it.is_crashed]);
    let snapshots = snapshots.iter().map(|snapshot| {
        let poses = Value::from_iter(snapshot.poses.iter().map(|pose| pose.as_ref().map(row)));
        json!({ "time_s": snapshot.time_s, "poses": poses })
    });
    Ok(Json(snapshots.collect()))
}

async fn events(State(viewer): Shared) -> Reply {
    Ok(Json(json!(viewer.recording()?.events.in_order())))
}

async fn traffic(State(viewer): Shared) -> Reply {
    Ok(Json(json!(viewer.recording()?.traffic.intervals())))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RobotQuery {
    robot: usize,
}

async fn robot(State(viewer): Shared, query: Parameters<RobotQuery>) -> Reply {
    let (Query(RobotQuery { robot }), recording) = (query?, viewer.recording()?);
    if robot >= recording.setup.robots {
        return Err(ControlError::Invalid(format!("the run has no robot {robot}")).into());
    }
    let mut reply = json!(RobotOutput::read(&recording.folder, robot));
    reply["traceback"] = json!(recording.events.traceback(robot));
    Ok(Json(reply))
}

async fn animation(State(viewer): Shared, clip: Parameters<Clip>) -> Reply<impl IntoResponse> {
    let svg = animation::draw(&*viewer.recording()?, clip?.0);
    let svg = svg.map_err(|refusal| ControlError::Invalid(refusal.with_help()))?;
    Ok(([(CONTENT_TYPE, "image/svg+xml")], svg))
}

async fn pace(State(viewer): Shared, pace: Body<NewPace>) -> Reply {
    let NewPace { paused, speed } = pace?.0.checked()?;
    let control = viewer.control()?;
    if viewer.recording()?.summary.is_some() {
        return Err(ControlError::Conflict("the run is over").into());
    }
    Ok(Json(json!(control.set_pace(paused, speed)?)))
}

async fn report(State(viewer): Shared) -> Reply<impl IntoResponse> {
    crate::viewer::report::read(&viewer.recording()?.folder)
}

async fn end(State(viewer): Shared, body: Bytes) -> Reply {
    let request = EndRequest::read(&body)?;
    viewer.control()?.end(request.keep_serving);
    Ok(Json(json!({})))
}
