//! The routes that both kinds of run have. `docs/viewer.md` describes each route.

use std::path::Path;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::rejection::{JsonRejection, QueryRejection};
use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use sculpt_model::spec::Timebase;
use serde::Deserialize;
use serde_json::{Value, json};

use super::error::Error;
use super::live_run::LiveRun;
use super::report;
use crate::status::Refusal;

const MOST_REQUEST_BYTES: usize = 512 << 10;

pub(super) type Reply<T = Json<Value>> = Result<T, Error>;
pub(super) type Body<T> = Result<Json<T>, JsonRejection>;
pub(super) type Parameters<T> = Result<Query<T>, QueryRejection>;
/// None in a replay.
type Live = State<Option<Arc<LiveRun>>>;

/// What `/end` does with a body that it cannot read. Scripts may rely on either answer.
#[derive(Clone, Copy)]
pub(super) enum MalformedEnd {
    Ignored,
    Refused,
}

/// Adds the shared routes to those of one kind of run, and refuses all other requests in JSON.
pub(super) fn complete(
    own: Router,
    folder: &Path,
    live: Option<Arc<LiveRun>>,
    malformed: MalformedEnd,
) -> Router {
    let folder = folder.to_owned();
    let unknown = |status| async move || Error::new(status, "there is no such route or method");
    Router::new()
        .route("/report.html", get(async move || report::read(&folder)))
        .route("/pace", post(pace))
        .route("/end", post(move |live, body| end(live, body, malformed)))
        .with_state(live)
        .merge(own)
        .fallback(unknown(StatusCode::NOT_FOUND))
        .method_not_allowed_fallback(unknown(StatusCode::METHOD_NOT_ALLOWED))
        .layer(DefaultBodyLimit::max(MOST_REQUEST_BYTES))
}

/// Refuses an order that goes to a replay.
pub(super) fn if_live<T>(control: &Option<Arc<T>>) -> Reply<&T> {
    control
        .as_deref()
        .ok_or_else(|| Error::conflict("this is a replay"))
}

pub(super) fn svg(drawn: Result<Vec<u8>, Refusal>) -> Reply<Response> {
    let svg = drawn.map_err(|refusal| Error::invalid(refusal.with_help()))?;
    Ok(([(CONTENT_TYPE, "image/svg+xml")], svg).into_response())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NewPace {
    paused: Option<bool>,
    speed: Option<f64>,
}

async fn pace(State(live): Live, pace: Body<NewPace>) -> Reply {
    let Json(NewPace { paused, speed }) = pace?;
    if speed.is_some_and(|it| !Timebase::SPEEDS.contains(&it)) {
        let (least, most) = Timebase::SPEEDS.into_inner();
        return Err(Error::invalid(format!(
            "`speed` must be from {least} to {most}"
        )));
    }
    Ok(Json(json!(if_live(&live)?.set_pace(paused, speed)?)))
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct EndRequest {
    keep_serving: bool,
}

async fn end(State(live): Live, body: Bytes, malformed: MalformedEnd) -> Reply {
    let request = match (serde_json::from_slice(&body), malformed) {
        (Ok(request), _) => request,
        (Err(error), MalformedEnd::Refused) if !body.is_empty() => {
            return Err(Error::invalid(error.to_string()));
        }
        (Err(_), _) => EndRequest::default(),
    };
    if_live(&live)?.end(request.keep_serving);
    Ok(Json(json!({})))
}
