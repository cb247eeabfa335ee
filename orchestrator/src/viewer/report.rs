//! Serves a finished run's `report.html`.

use std::path::Path;
use std::{fs, io};

use axum::http::StatusCode;
use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};

use super::error::Error;

/// A report has inline styles. The folder may be anybody's, so no script in it may run.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; \
                      frame-ancestors 'none'; sandbox";

pub(super) fn read(folder: &Path) -> Result<Response, Error> {
    let path = folder.join("report.html");
    let page = fs::read(&path).map_err(|error| {
        let status = match error.kind() {
            io::ErrorKind::NotFound => StatusCode::NOT_FOUND,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        let path = path.display();
        let reason = format!("cannot read {path}: {error}; it is written just after a run ends");
        Error::new(status, reason)
    })?;
    let headers = [
        (CONTENT_TYPE, "text/html; charset=utf-8"),
        (CONTENT_SECURITY_POLICY, POLICY),
    ];
    Ok((headers, page).into_response())
}
