//! The page's files, built into the binary.

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::response::Html;
use axum::routing::get;

/// Each file's name and text.
type Files = &'static [(&'static str, &'static str)];

macro_rules! text {
    ($name:literal) => {
        include_str!(concat!("../../viewer/", $name))
    };
}

macro_rules! embed {
    ($($name:literal,)*) => {
        &[$(($name, text!($name)),)*]
    };
}

const SHARED: Files = embed![
    "api.js",
    "camera.js",
    "dom.js",
    "header.js",
    "input.js",
    "log.js",
    "numbers.js",
    "playback.js",
    "plot.js",
    "pointer.js",
    "shell.js",
    "style.css",
    "theme.js",
];

const PAPER: Files = embed![
    "paper/api.js",
    "paper/boxes.js",
    "paper/caption.js",
    "paper/charts.js",
    "paper/editor.js",
    "paper/events.js",
    "paper/faults.js",
    "paper/floor.js",
    "paper/input.js",
    "paper/inspector.js",
    "paper/leds.js",
    "paper/legend.js",
    "paper/main.js",
    "paper/marks.js",
    "paper/messages.js",
    "paper/motion.js",
    "paper/pen.js",
    "paper/player.js",
    "paper/pointer.js",
    "paper/queue.js",
    "paper/radio.js",
    "paper/state.js",
    "paper/station.js",
    "paper/style.css",
    "paper/strokes.js",
    "paper/swarm.js",
    "paper/target.js",
    "paper/trail.js",
];

const PROGRAM: Files = embed![
    "program/api.js",
    "program/events.js",
    "program/floor.js",
    "program/input.js",
    "program/inspector.js",
    "program/main.js",
    "program/player.js",
    "program/plots.js",
    "program/poses.js",
    "program/state.js",
    "program/style.css",
];

pub(super) fn routes() -> Router {
    serve(text!("paper/parts.html"), PAPER)
}

pub(super) fn program_routes() -> Router {
    serve(text!("program/parts.html"), PROGRAM)
}

fn serve(own_parts: &str, own_files: Files) -> Router {
    let page = fill(
        text!("index.html"),
        &[own_parts, text!("parts.html")].concat(),
    );
    let mut routes = Router::new().route("/", get(Html(page)));
    for &(name, text) in SHARED.iter().chain(own_files) {
        let kind = match name.ends_with(".css") {
            true => "text/css; charset=utf-8",
            false => "text/javascript; charset=utf-8",
        };
        routes = routes.route(&format!("/{name}"), get(([(CONTENT_TYPE, kind)], text)));
    }
    routes
}

/// Replaces each `{{slot}}` with the `<template id="slot">` in `parts`, if there is one. A template
/// may have slots too.
fn fill(html: &str, parts: &str) -> String {
    let Some((before, slot, after)) = split_around(html, "{{", "}}") else {
        return html.to_owned();
    };
    let template = split_around(parts, &format!("<template id=\"{slot}\">"), "</template>");
    let content = template.map_or("", |(_, content, _)| content);
    [before, &fill(content, parts), &fill(after, parts)].concat()
}

fn split_around<'a>(text: &'a str, open: &str, close: &str) -> Option<(&'a str, &'a str, &'a str)> {
    let (before, rest) = text.split_once(open)?;
    let (inside, after) = rest.split_once(close)?;
    Some((before, inside, after))
}
