//! The preferred path before and after a change, as a drawing.

use maud::{Markup, html};
use sculpt_grid::{Cell, Node, Shape};

use crate::report::page::Figure;

const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 280.0;
const TITLE_HEIGHT: f64 = 56.0;
/// In pixels between nodes.
const LARGEST_SCALE: f64 = 30.0;

/// Draws the panels side by side, at one scale, with `changed` marked in each.
pub(super) fn draw(
    name: String,
    title: String,
    panels: &[(&str, &Shape)],
    changed: &[Cell],
) -> Figure {
    let routes = Vec::from_iter(panels.iter().map(|(_, shape)| shape.route()));
    let (west, east) = extent(routes.iter().flatten().map(|node| node.x));
    let (south, north) = extent(routes.iter().flatten().map(|node| node.y));
    let panel_width = WIDTH / panels.len() as f64;
    let scale = ((panel_width - 24.0) / (east - west))
        .min((HEIGHT - TITLE_HEIGHT) / (north - south))
        .min(LARGEST_SCALE);

    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (HEIGHT) }
            font-family="sans-serif" fill="#1c2430" {
            rect width=(WIDTH) height=(HEIGHT) fill="#fff" {}
            text x="12" y="24" font-size="15" { (title) }
            @for (i, (&(label, shape), route)) in panels.iter().zip(&routes).enumerate() {
                @let left = 12.0 + panel_width * i as f64;
                text x=(left) y="46" font-size="12" { (label) }
                g transform={
                    "translate(" (left) " " (TITLE_HEIGHT) ") scale(" (scale) " " (-scale) ") "
                    "translate(" (-west) " " (-north) ")"
                } { (panel(shape, route, changed)) }
            }
        }
    };
    Figure {
        name,
        description: title,
        svg: svg.into_string(),
    }
}

/// One shape and its path. The unit is the distance between nodes, and y is upwards.
fn panel(shape: &Shape, route: &[Node], changed: &[Cell]) -> Markup {
    let points = route.iter().map(|node| format!("{},{} ", node.x, node.y));
    html! {
        path d=(String::from_iter(shape.cells().map(outline))) fill="#e3edf5" {}
        @for &cell in changed {
            path d=(outline(cell)) fill="none" stroke="#d55e00" stroke-width="0.12"
                stroke-dasharray="0.3 0.18" {}
        }
        polyline points=(String::from_iter(points)) fill="none" stroke="#0072b2"
            stroke-width="0.2" stroke-linejoin="round" {}
        circle cx=(route[0].x) cy=(route[0].y) r="0.3" fill="#0072b2" {}
    }
}

/// A box as SVG path data, a little small so that its neighbours stand apart.
fn outline(cell: Cell) -> String {
    let centre = cell.centre();
    format!(
        "M{:.2} {:.2}h1.9v1.9h-1.9z",
        centre.x - 0.95,
        centre.y - 0.95
    )
}

/// The least and greatest value, with a margin for the boxes' edges.
fn extent(values: impl Iterator<Item = i32> + Clone) -> (f64, f64) {
    let [least, most] = [values.clone().min(), values.max()].map(Option::unwrap_or_default);
    (f64::from(least) - 0.6, f64::from(most) + 0.6)
}
