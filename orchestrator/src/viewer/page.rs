//! The page's files, built into the binary.

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;

macro_rules! embed {
    ($($name:literal,)*) => {
        [$(($name, include_str!(concat!("../../viewer/", $name))),)*]
    };
}

pub(super) fn routes() -> Router {
    let files = embed![
        "paper/index.html",
        "paper/style.css",
        "paper/caption.js",
        "paper/charts.js",
        "paper/editor.js",
        "paper/events.js",
        "paper/faults.js",
        "paper/floor.js",
        "paper/header.js",
        "paper/inspector.js",
        "paper/keyboard.js",
        "paper/leds.js",
        "paper/legend.js",
        "paper/main.js",
        "paper/messages.js",
        "paper/motion.js",
        "paper/pen.js",
        "paper/playback.js",
        "paper/player.js",
        "paper/pointer.js",
        "paper/queue.js",
        "paper/radio.js",
        "paper/station.js",
        "paper/swarm.js",
        "paper/target.js",
        "paper/trail.js",
    ];
    with_shared_files(&files)
}

pub(super) fn program_routes() -> Router {
    let files = embed![
        "program/api.js",
        "program/camera.js",
        "program/events.js",
        "program/floor.js",
        "program/header.js",
        "program/index.html",
        "program/input.js",
        "program/inspector.js",
        "program/main.js",
        "program/player.js",
        "program/plots.js",
        "program/poses.js",
        "program/style.css",
    ];
    with_shared_files(&files)
}

fn with_shared_files(files: &[(&'static str, &'static str)]) -> Router {
    let shared = embed![
        "style.css",
        "api.js",
        "camera.js",
        "dom.js",
        "log.js",
        "numbers.js",
        "plot.js",
        "result.js",
        "theme.js",
    ];
    files
        .iter()
        .copied()
        .chain(shared)
        .fold(Router::new(), |routes, (name, text)| {
            let (path, kind) = match name.rsplit_once('.') {
                Some((_, "html")) => ("", "text/html; charset=utf-8"),
                Some((_, "css")) => (name, "text/css; charset=utf-8"),
                _ => (name, "text/javascript; charset=utf-8"),
            };
            routes.route(&format!("/{path}"), get(([(CONTENT_TYPE, kind)], text)))
        })
}
