//! A refused request, as `{"error": "the reason"}`.

use axum::Json;
use axum::extract::rejection::{JsonRejection, QueryRejection};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde_json::json;

use crate::status::Refusal;

#[derive(Debug)]
pub(super) struct Error {
    pub status: StatusCode,
    reason: String,
}

impl Error {
    pub(super) fn new(status: StatusCode, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self { status, reason }
    }

    pub(super) fn invalid(reason: impl Into<String>) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, reason)
    }

    /// The run's current state does not allow the request.
    pub(super) fn conflict(reason: &str) -> Self {
        Self::new(StatusCode::CONFLICT, reason)
    }

    pub(super) fn damaged(refusal: Refusal) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, refusal.with_help())
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        (self.status, Json(json!({ "error": self.reason }))).into_response()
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
