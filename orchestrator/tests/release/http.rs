//! The viewer's routes, with the status, media type and fields of each reply.

use crate::json;
use crate::pinned::{self, Facts};
use crate::server::Server;

const READS: [&str; 11] = [
    "GET /",
    "GET /api/run",
    "GET /api/frames?from=1&count=10",
    "GET /api/trend",
    "GET /api/events?skip=0",
    "GET /api/shape?after=0",
    "GET /api/report.html",
    "GET /api/edits",
    "GET /api/box?x=0&y=0",
    "GET /api/box?x=0&y=1",
    "GET /api/animation.svg?from=1&to=2",
];
const ORDERS: [(&str, &str); 7] = [
    ("POST /api/pace", r#"{"paused": true, "speed": 0.001}"#),
    ("POST /api/radio", r#"{"loss": "30%", "latency": "200ms"}"#),
    (
        "POST /api/fault",
        r#"{"kind": "blackout", "robots": [4], "steps": 2}"#,
    ),
    ("POST /api/plan", r#"{"add": [1, 0]}"#),
    ("POST /api/cancel", r#"{"all": true}"#),
    ("POST /api/gesture", r#"{"add": [1, 0]}"#),
    ("POST /api/step", ""),
];
const MISTAKES: [(&str, &str); 5] = [
    ("GET /api/frames?from=x", ""),
    ("GET /api/gesture", ""),
    ("GET /api/no-such-route", ""),
    ("POST /api/gesture", r#"{"add": [9, 9]}"#),
    ("POST /api/run", ""),
];

fn describe(server: &Server, state: &str, (line, body): (&str, &str), facts: &mut Facts) {
    let reply = server.request(line, body);
    let subject = format!("{state} {line} {}", reply.status);
    facts.insert(format!("{subject} {}", reply.media_type));
    if let Ok(value) = serde_json::from_str(&reply.body) {
        json::describe(&format!("{subject} $"), &value, facts);
    }
}

/// Waits until the run has made this many steps, or is over.
fn await_step(server: &Server, step: u64) {
    let is_there = |run: serde_json::Value| {
        run["steps"].as_u64().unwrap() >= step || !run["summary"].is_null()
    };
    while !is_there(server.call("GET /api/run")) {}
}

#[test]
fn a_live_run_keeps_its_routes_and_replies() {
    let (desk, mut facts) = (pinned::desk(), Facts::new());
    // At this speed it moves only when it is told to.
    let watch = "run tiny.toml --set swarm.robots=14 --set battery.endurance=1h \
                 --set steps=100 --engine sim --watch --speed 0.001";
    let server = Server::start(&desk, watch);
    server.call("POST /api/step");
    await_step(&server, 2);
    for request in ORDERS.into_iter().chain(MISTAKES) {
        describe(&server, "live", request, &mut facts);
    }
    server.call("POST /api/step");
    await_step(&server, 4);
    for line in READS {
        describe(&server, "live", (line, ""), &mut facts);
    }
    describe(&server, "live", ("POST /api/end", ""), &mut facts);
    pinned::assert_kept("http-live.txt", &facts);
}

#[test]
fn a_replay_keeps_its_routes_and_replies() {
    let (desk, mut facts) = (pinned::desk(), Facts::new());
    let server = Server::start(&desk, "view runs/guarded");
    let reads = READS.map(|line| (line, ""));
    for request in [&reads[..], &ORDERS, &MISTAKES, &[("POST /api/end", "")]].concat() {
        describe(&server, "replay", request, &mut facts);
    }
    pinned::assert_kept("http-replay.txt", &facts);
}

#[test]
fn a_programs_run_keeps_its_routes_and_replies() {
    let (desk, mut facts) = (pinned::desk(), Facts::new());
    let orders = [
        ("POST /api/pace", r#"{"paused": true, "speed": 0.001}"#),
        ("POST /api/end", "{"),
        ("POST /api/end", r#"{"keep_serving": true}"#),
    ];
    let replay = Server::start(&desk, "view runs/raises");
    let reads = [
        "GET /",
        "GET /api/run",
        "GET /api/poses?from=0&to=1",
        "GET /api/events",
        "GET /api/traffic",
        "GET /api/robot?robot=1",
        "GET /api/robot?robot=9",
        "GET /api/animation.svg",
    ];
    for request in reads.map(|line| (line, "")).into_iter().chain(orders) {
        describe(&replay, "replay", request, &mut facts);
    }
    let live = Server::start(&desk, "run bot --engine sim --watch --speed 0.001");
    for request in orders {
        describe(&live, "live", request, &mut facts);
    }
    pinned::assert_kept("http-program.txt", &facts);
}
