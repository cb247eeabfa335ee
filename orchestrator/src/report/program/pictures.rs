//! The report's pictures of the floor: every track, and the moment of a failure.

use maud::{Markup, html};

use super::floor::{FloorMap, INK, LED_OFF};
use crate::numbers::brief;
use crate::report::page::Figure;
use crate::run_folder::program::poses::Snapshot;
use crate::run_folder::program::recording::Recording;
use crate::status::Refusal;

/// The limit on robots times snapshots, which keeps a picture to about 1 MB.
const MOST_POSES: usize = 80_000;
const MOST_SNAPSHOTS: usize = 2000;
const MOST_LABELS: usize = 30;
const LEAD_UP_S: f64 = 10.0;
/// Okabe and Ito's colours. They only tell neighbouring tracks apart.
const TRACK_COLOURS: [&str; 5] = ["#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const ALARM: &str = "#d7191c";

pub(super) fn tracks(recording: &Recording) -> Result<Figure, Refusal> {
    let map = FloorMap::new(recording);
    let snapshots = sample(recording, 0.0, f64::INFINITY)?;
    let (contacts, count) = recording.events.contacts();
    let mut caption = match has_tracks(recording, &snapshots) {
        true => "A ring is a start. A body is an end, with its heading and LED.".to_owned(),
        false => "No robot left its place. Each is shown with its last heading and LED.".to_owned(),
    };
    if count > contacts.len() {
        caption += &format!(" × marks {} of {count} contacts.", contacts.len());
    } else if count > 0 {
        caption += " × marks a contact.";
    }
    let content = html! {
        (lines(&map, recording, &snapshots))
        @if let Some(last) = snapshots.last() { (bodies(&map, last)) }
        @for [x, y] in contacts.iter().filter_map(|it| Some(map.pixel(it.x_m?, it.y_m?))) {
            path d={ "M" (x) "," (y) "m-3,-3l6,6m0,-6l-6,6" } stroke=(ALARM) stroke-width="1.5" {}
        }
    };
    Ok(figure(
        &map,
        "tracks",
        "Tracks of the robots".to_owned(),
        &caption,
        content,
    ))
}

pub(super) fn failure(recording: &Recording, robot: usize, time_s: f64) -> Result<Figure, Refusal> {
    let map = FloorMap::new(recording);
    let snapshots = sample(recording, time_s - LEAD_UP_S, time_s)?;
    let content = html! {
        (lines(&map, recording, &snapshots))
        @if let Some(last) = snapshots.last() {
            (bodies(&map, last))
            @if let Some(Some(pose)) = last.poses.get(robot) {
                circle transform={ "translate(" (map.point(pose)) ")" } r=(map.radius() + 6.0)
                    fill="none" stroke=(ALARM) stroke-width="3" {}
            }
        }
    };
    let title = format!("The failure, at {} s", brief(time_s));
    let caption = match snapshots.last().and_then(|last| last.poses.get(robot)) {
        Some(Some(_)) if !has_tracks(recording, &snapshots) => {
            format!("Robot {robot} is circled in red.")
        }
        Some(Some(_)) => format!(
            "Robot {robot} is circled in red. Tracks go back at most {LEAD_UP_S} s, to the rings."
        ),
        _ => format!("No pose of robot {robot} was recorded by then."),
    };
    Ok(figure(&map, "failure", title, &caption, content))
}

/// Whether any robot went far enough for its track to show from under its body.
fn has_tracks(recording: &Recording, snapshots: &[Snapshot]) -> bool {
    let has_moved = |later: &Snapshot| {
        let pairs = snapshots[0].poses.iter().zip(&later.poses);
        let mut pairs = pairs.filter_map(|(&a, &b)| a.zip(b));
        pairs.any(|(a, b)| (a.x_m - b.x_m).hypot(a.y_m - b.y_m) > recording.setup.diameter_m / 2.0)
    };
    snapshots.iter().any(has_moved)
}

fn sample(recording: &Recording, from_s: f64, to_s: f64) -> Result<Vec<Snapshot>, Refusal> {
    let most = (MOST_POSES / recording.setup.robots).min(MOST_SNAPSHOTS);
    recording.poses.sample(from_s, to_s, most)
}

fn figure(map: &FloorMap, name: &str, title: String, caption: &str, content: Markup) -> Figure {
    Figure {
        name: name.to_owned(),
        svg: map.draw(&title, caption, content),
        description: title,
    }
}

fn lines(map: &FloorMap, recording: &Recording, snapshots: &[Snapshot]) -> Markup {
    let track = |robot: usize| {
        let poses = snapshots.iter().filter_map(|it| it.poses[robot]);
        let mut points = Vec::from_iter(poses.map(|pose| map.point(&pose)));
        points.dedup();
        points
    };
    html! {
        @for (robot, colour) in (0..recording.setup.robots).zip(TRACK_COLOURS.iter().cycle()) {
            @let points = track(robot);
            @if let Some(start) = points.first() {
                g stroke=(colour) stroke-width="1.3" {
                    polyline points=(points.join(" ")) fill="none" {}
                    circle transform={ "translate(" (start) ")" } r=(map.radius().min(4.0)) fill="#fff" {}
                }
            }
        }
    }
}

fn bodies(map: &FloorMap, snapshot: &Snapshot) -> Markup {
    let poses = snapshot.poses.iter().enumerate();
    html! {
        @for (robot, pose) in poses.filter_map(|(robot, pose)| Some((robot, pose.as_ref()?))) {
            g transform={ "translate(" (map.point(pose)) ")" } {
                g transform=(format!("rotate({:.0})", -pose.theta_rad.to_degrees()))
                    fill=(pose.colour().as_deref().unwrap_or(LED_OFF)) { (map.body()) }
                @if snapshot.poses.len() <= MOST_LABELS {
                    text y=(-map.radius() - 9.0) text-anchor="middle" font-size="12" fill=(INK) { (robot) }
                }
            }
        }
    }
}
