//! Keeps other web pages, and other machines, from driving a run.

use std::io;
use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::header::{self, HeaderName};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::Response;
use subtle::ConstantTimeEq;

use super::error::Error;

const POLICY: &str = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'";

#[derive(Clone)]
pub(super) struct AccessControl {
    /// None on loopback.
    token: Option<String>,
}

impl AccessControl {
    pub(super) fn new(bound_to: IpAddr) -> io::Result<Self> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
        let token = (!bound_to.is_loopback()).then(|| hex::encode(secret));
        Ok(Self { token })
    }

    /// The URL fragment that carries the token. Browsers never send a fragment to a server.
    pub(super) fn fragment(&self) -> String {
        let fragment = self.token.as_ref().map(|token| format!("#token={token}"));
        fragment.unwrap_or_default()
    }

    fn check(&self, request: &Request) -> Result<(), Error> {
        let header = |name: HeaderName| {
            request
                .headers()
                .get(name)
                .map(|it| it.to_str().unwrap_or("?"))
        };
        let host = header(header::HOST).unwrap_or_default();
        let is_ours = |origin: &str| origin.split_once("://").is_some_and(|(_, it)| it == host);
        if !header(header::ORIGIN).is_none_or(is_ours) {
            return Err(Error::new(
                StatusCode::FORBIDDEN,
                "the Origin is another site",
            ));
        }
        let Some(token) = &self.token else {
            // Any other name could be an attacker's, resolving to this machine (DNS rebinding).
            let refusal = || Error::new(StatusCode::FORBIDDEN, "the Host is not a loopback name");
            return is_loopback(host).then_some(()).ok_or_else(refusal);
        };
        let presented = header(header::AUTHORIZATION).and_then(|it| it.strip_prefix("Bearer "));
        // A link cannot set a header, and the report is opened by a link.
        let in_link = request
            .uri()
            .query()
            .filter(|_| request.uri().path() == "/api/report.html");
        let has_token: bool = presented
            .or(in_link.and_then(|it| it.strip_prefix("token=")))
            .unwrap_or_default()
            .as_bytes()
            .ct_eq(token.as_bytes())
            .into();
        if request.uri().path().starts_with("/api") && !has_token {
            let reason = "the token is missing or wrong: use the whole address that sculpt printed";
            return Err(Error::new(StatusCode::UNAUTHORIZED, reason));
        }
        Ok(())
    }
}

pub(super) async fn enforce(
    State(access): State<AccessControl>,
    request: Request,
    next: Next,
) -> Result<Response, Error> {
    access.check(&request)?;
    let mut response = next.run(request).await;
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response
            .headers_mut()
            .entry(name)
            .or_insert(HeaderValue::from_static(value));
    }
    Ok(response)
}

fn is_loopback(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost")
            || name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn status_of(access: &AccessControl, path: &str, headers: &[(&str, &str)]) -> u16 {
        let request = headers
            .iter()
            .fold(Request::get(path), |it, &(name, value)| {
                it.header(name, value)
            });
        let refusal = access
            .check(&request.body(Default::default()).unwrap())
            .err();
        refusal.map_or(200, |error| error.status.as_u16())
    }

    #[test]
    fn loopback_answers_only_to_its_own_names_and_pages() {
        let access = AccessControl::new([127, 0, 0, 1].into()).unwrap();
        for (host, origin, expected) in [
            ("127.0.0.1:80", "http://127.0.0.1:80", 200),
            ("localhost:80", "http://localhost:80", 200),
            ("[::1]:80", "http://[::1]:80", 200),
            ("127.0.0.1:80", "http://127.0.0.1:81", 403),
            ("127.0.0.1:80", "null", 403),
            ("localhost.example:80", "http://localhost.example:80", 403),
        ] {
            let headers = [("host", host), ("origin", origin)];
            assert_eq!(
                status_of(&access, "/api/run", &headers),
                expected,
                "{host} {origin}"
            );
        }
    }

    #[test]
    fn any_other_bind_needs_its_token() {
        let access = AccessControl::new([0, 0, 0, 0].into()).unwrap();
        let bearer = access.fragment().replace("#token=", "Bearer ");
        let host = ("host", "localhost");
        assert_eq!(status_of(&access, "/", &[host]), 200);
        assert_eq!(status_of(&access, "/api/run", &[host]), 401);
        assert_eq!(
            status_of(&access, "/api/run", &[host, ("authorization", "Bearer ")]),
            401
        );
        assert_eq!(
            status_of(&access, "/api/run", &[host, ("authorization", &bearer)]),
            200
        );
    }

    #[test]
    fn only_the_report_takes_the_token_in_its_address() {
        let access = AccessControl::new([0, 0, 0, 0].into()).unwrap();
        let query = access.fragment().replace('#', "?");
        for (path, expected) in [
            (format!("/api/report.html{query}"), 200),
            (format!("/api/report.html{query}0"), 401),
            ("/api/report.html".to_owned(), 401),
            (format!("/api/run{query}"), 401),
        ] {
            let status = status_of(&access, &path, &[("host", "localhost")]);
            assert_eq!(status, expected, "{path}");
        }
    }
}
