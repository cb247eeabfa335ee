//! The bays, as a drawing: the lanes, the bays that were used, and a courier's route past them.

use maud::html;
use sculpt_grid::{Node, Point};
use sculpt_referee::paper::{ChangeFigures, StationFigures};

use crate::numbers::count;
use crate::report::page::Figure;

const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 280.0;
/// In pixels between nodes.
const LARGEST_SCALE: f64 = 30.0;
const LANE: &str = "#0072b2";
const COURIER: &str = "#c4209f";

/// The gate is on the left, whichever side of the shape it is on. The unit is one row.
pub(super) fn draw(station: &StationFigures, changes: &[ChangeFigures]) -> Figure {
    let rows = station.stem + station.bays_used;
    let scale = ((WIDTH - 24.0) / f64::from(rows + 3)).min(LARGEST_SCALE);
    let bays = (station.stem + 1..=rows).map(|row| bay_outline(Node::new(row as i32, -1)));
    let couriers = (1..).zip(changes).filter_map(|(number, change)| {
        Some(format!("robot {} for change {number}", change.courier?))
    });
    let couriers = Vec::from_iter(couriers);
    let named = couriers.iter().take(3).map(String::as_str);
    let named = Vec::from_iter(named.chain((couriers.len() > 3).then_some("and more")));
    let title = format!(
        "The station: a stem of {} rows, and {} used",
        station.stem,
        count(station.bays_used as usize, "bay", "bays")
    );

    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (HEIGHT) }
            font-family="sans-serif" font-size="12" fill="#1c2430" {
            rect width=(WIDTH) height=(HEIGHT) fill="#fff" {}
            text x="12" y="24" font-size="15" { (title) }
            g transform={ "translate(" (12.0 + 1.5 * scale) " 110) scale(" (scale) ")" } fill="none" stroke-width="0.12" {
                path d="M-1.45 -0.45h1.9v1.9h-1.9z" fill="#e3edf5" {}
                path d=(String::from_iter(bays)) fill="#efe6ae" {}
                path d={ "M0 0H" (rows) "V1H0M1.6 -0.25l0.4 0.25l-0.4 0.25M2 0.75l-0.4 0.25l0.4 0.25" } stroke=(LANE) {}
                @if !couriers.is_empty() {
                    path d={ "M0 -0.3H" (rows) "V-1" } stroke=(COURIER) stroke-dasharray="0.3 0.18" {}
                }
            }
            text x="12" y="204" {
                "Robots leave the root box on the upper lane, "
                @if station.bays_used > 0 { "park in a yellow bay, " }
                "and return on the lower lane."
            }
            @if !couriers.is_empty() {
                text x="12" y="224" fill=(COURIER) { "A courier (dashed) passes every parked robot with the news of a change." }
                text x="12" y="244" fill=(COURIER) { "Couriers: " (named.join(", ")) "." }
            }
        }
    };
    Figure {
        name: "station".to_owned(),
        description: title,
        svg: svg.into_string(),
    }
}

/// A bay as SVG path data.
fn bay_outline(bay: Node) -> String {
    let Point { x, y } = bay.into();
    format!("M{:.2} {:.2}h0.86v0.86h-0.86z", x - 0.43, y - 0.43)
}
