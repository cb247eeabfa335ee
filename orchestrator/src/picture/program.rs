//! A program's run as one animated SVG. A long run or a large swarm gets fewer snapshots.

use std::f64::consts::{PI, TAU};

use maud::{Markup, html};
use serde::Deserialize;

use crate::numbers::brief;
use crate::report::program::floor::{FloorMap, INK, LED_OFF};
use crate::run_folder::program::poses::{Pose, Snapshot};
use crate::run_folder::program::recording::Recording;
use crate::status::Refusal;

/// The limit on robots times snapshots, which keeps the file to about 3 MB.
const MOST_POSES: usize = 100_000;
const MOST_SNAPSHOTS: usize = 600;
/// A longer clip is sped up to last this long.
pub(crate) const MOST_SECONDS: f64 = 20.0;

/// In simulated seconds.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Clip {
    pub from: Option<f64>,
    pub to: Option<f64>,
}

pub(crate) fn draw(recording: &Recording, clip: Clip) -> Result<String, Refusal> {
    let snapshots = read(recording, clip)?;
    let (from_s, to_s) = (snapshots[0].time_s, snapshots[snapshots.len() - 1].time_s);
    let seconds = (to_s - from_s).clamp(0.1, MOST_SECONDS);
    let duration = format!("{seconds:.2}s");
    let map = FloorMap::new(recording);
    let (from, to, speed) = (
        brief(from_s),
        brief(to_s),
        brief(((to_s - from_s) / seconds).max(1.0)),
    );
    let caption = format!("{from} s to {to} s, at {speed}× speed. A robot's colour is its LED.");
    let robots = html! {
        @for robot in 0..recording.setup.robots {
            @let poses = Vec::from_iter(snapshots.iter().filter_map(|it| it.poses[robot]));
            @if let Some(first) = poses.first() { (animate_robot(&map, first, &poses, &duration)) }
        }
    };
    let progress = html! {
        rect height="4" fill=(INK) {
            animate attributeName="width" values="0;100%" dur=(duration) repeatCount="indefinite" {}
        }
    };
    Ok(map.draw(&recording.setup.name, &caption, robots, progress))
}

pub(crate) fn read(recording: &Recording, clip: Clip) -> Result<Vec<Snapshot>, Refusal> {
    let no_poses = || Refusal::new("the run has no poses", "it ended before any robot started");
    let end_s = recording.poses.end_s().ok_or_else(no_poses)?;
    let (from_s, to_s) = (clip.from.unwrap_or(0.0), clip.to.unwrap_or(end_s));
    if !(0.0..=end_s).contains(&from_s) || !(from_s..).contains(&to_s) {
        return Err(Refusal::new(
            format!("the run has nothing from {from_s} s to {to_s} s"),
            format!("it goes from 0 s to {end_s} s"),
        ));
    }
    let most = (MOST_POSES / recording.setup.robots).min(MOST_SNAPSHOTS);
    recording.poses.sample(from_s, to_s, most)
}

fn animate_robot(map: &FloorMap, first: &Pose, poses: &[Pose], duration: &str) -> Markup {
    let places = poses.iter().map(|pose| map.point(pose));
    // Each heading is the nearest to the one before, or a robot would spin on passing half a turn.
    let headings = poses.iter().scan(first.theta_rad, |heading, pose| {
        *heading += (pose.theta_rad - *heading + PI).rem_euclid(TAU) - PI;
        Some(format!("{:.0}", -heading.to_degrees()))
    });
    let colour = |pose: &Pose| pose.colour().unwrap_or_else(|| LED_OFF.to_owned());
    html! {
        // The attributes are for viewers that play no animation.
        g transform={ "translate(" (map.point(first)) ")" } fill=(colour(first)) {
            @if let Some(values) = changing(places) {
                animateTransform attributeName="transform" type="translate" values=(values)
                    dur=(duration) repeatCount="indefinite" {}
            }
            @if let Some(values) = changing(poses.iter().map(colour)) {
                animate attributeName="fill" calcMode="discrete" values=(values)
                    dur=(duration) repeatCount="indefinite" {}
            }
            g transform=(format!("rotate({:.0})", -first.theta_rad.to_degrees())) {
                @if let Some(values) = changing(headings) {
                    animateTransform attributeName="transform" type="rotate" values=(values)
                        dur=(duration) repeatCount="indefinite" {}
                }
                (map.body())
            }
        }
    }
}

/// The values as an animation lists them, or None if they are all the same.
fn changing(values: impl Iterator<Item = String>) -> Option<String> {
    let values = Vec::from_iter(values);
    values
        .iter()
        .any(|it| *it != values[0])
        .then(|| values.join(";"))
}
