//! The routes that only a program's run has. `docs/viewer.md` describes each.

use std::sync::{Arc, Mutex, MutexGuard};

use axum::extract::{Query, State};
use axum::response::Response;
use axum::routing::get;
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};

use super::output::RobotOutput;
use crate::picture::Format;
use crate::picture::program::{self, Clip};
use crate::run_folder::program::poses::Pose;
use crate::run_folder::program::recording::Recording;
use crate::viewer::api::{self, MalformedEnd, Parameters, Reply};
use crate::viewer::error::Error;
use crate::viewer::live_run::{LiveRun, lock};

/// The limit on robots times snapshots, which keeps a reply to about 1 MB.
const MOST_POSES: usize = 30_000;
const MOST_SNAPSHOTS: usize = 400;

struct Viewer {
    recording: Mutex<Recording>,
    /// None in a replay.
    live: Option<Arc<LiveRun>>,
}

type Shared = State<Arc<Viewer>>;

pub(super) fn routes(recording: Recording, live: Option<Arc<LiveRun>>) -> Router {
    let folder = recording.folder.clone();
    let routes = Router::new()
        .route("/run", get(run))
        .route("/poses", get(poses))
        .route("/events", get(events))
        .route("/traffic", get(traffic))
        .route("/robot", get(robot))
        .route("/animation.svg", get(animation));
    let viewer = Viewer {
        recording: recording.into(),
        live: live.clone(),
    };
    api::complete(
        routes.with_state(Arc::new(viewer)),
        &folder,
        live,
        MalformedEnd::Refused,
    )
}

impl Viewer {
    fn recording(&self) -> Reply<MutexGuard<'_, Recording>> {
        let mut recording = lock(&self.recording);
        recording.refresh().map_err(Error::damaged)?;
        Ok(recording)
    }
}

async fn run(State(viewer): Shared) -> Reply {
    let recording = viewer.recording()?;
    let summary = recording.final_summary();
    let live = viewer.live.as_ref().filter(|_| summary.is_none());
    let mut reply = json!(recording.setup);
    reply["kind"] = json!("program");
    // JavaScript's numbers cannot hold every seed.
    reply["seed"] = json!(recording.setup.seed.to_string());
    reply["folder"] = json!(recording.folder.to_string_lossy());
    reply["view"] = json!(recording.view());
    reply["end_s"] = json!(recording.poses.end_s());
    reply["events"] = json!(recording.events.count());
    reply["pace"] = json!(live.map(|live| live.pace()));
    reply["summary"] = json!(summary);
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
        return Err(Error::invalid(reason));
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
        return Err(Error::invalid(format!("the run has no robot {robot}")));
    }
    let mut reply = json!(RobotOutput::read(&recording.folder, robot));
    reply["traceback"] = json!(recording.events.traceback(robot));
    Ok(Json(reply))
}

async fn animation(State(viewer): Shared, clip: Parameters<Clip>) -> Reply<Response> {
    api::svg(program::draw(&*viewer.recording()?, clip?.0, Format::Svg))
}
