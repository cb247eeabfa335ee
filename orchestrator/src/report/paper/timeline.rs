//! Each change as a bar, from its gesture through its phases.

use std::io;

use plotters::prelude::*;
use sculpt_referee::paper::ChangeFigures;

use crate::report::chart::{Chart, Plot};
use crate::report::legend::{Key, MUTED, PALETTE};
use crate::report::marks::TimeAxis;
use crate::report::page::Figure;
use crate::report::scale::Scale;

/// Each phase has its own thickness, for readers with no colour at all.
const PHASES: [(&str, RGBColor, i32); 5] = [
    ("notice", PALETTE[0], 3),
    ("primary", PALETTE[1], 7),
    ("secondary", PALETTE[2], 5),
    ("disrupted", PALETTE[3], 1),
    ("unfinished", MUTED, 2),
];
const DISRUPTED: usize = 3;
const UNFINISHED: usize = 4;

pub(super) fn draw(changes: &[ChangeFigures], time: &TimeAxis) -> io::Result<Figure> {
    let name = |change: &ChangeFigures| change.request.to_string();
    let rows = Vec::from_iter(changes.iter().rev().map(|it| phases(it, time.end_s())));
    let x = time.scale(changes.iter().map(|it| it.gesture_s));
    let y = Scale::named("change (box)", changes.iter().rev().map(name).collect());
    let mut chart = Chart::new("timeline", "Timeline of changes", x, y);
    for (phase, &(label, colour, half)) in PHASES.iter().enumerate() {
        if rows.iter().flatten().any(|&(it, ..)| it == phase) {
            chart
                .legend
                .push((label.to_owned(), Key::Bar(colour, half)));
        }
    }
    time.draw(chart, |plot: &mut Plot| {
        for (row, spans) in rows.iter().enumerate() {
            for &(phase, from, to) in spans {
                let (_, colour, half) = PHASES[phase];
                let (row, half) = (row as f64, f64::from(half) / 20.0);
                let corners = [(from, row - half), (to, row + half)];
                plot.draw_series([Rectangle::new(corners, colour.filled())])?;
            }
        }
        Ok(())
    })
}

fn phases(change: &ChangeFigures, end_s: f64) -> Vec<(usize, f64, f64)> {
    let lengths = [change.notice_s, change.primary_s, change.secondary_s];
    let mut spans = Vec::new();
    let mut from = change.gesture_s;
    for (phase, length) in lengths.into_iter().flatten().enumerate() {
        spans.push((phase, from, from + length));
        from += length;
    }
    match (change.secondary_s, change.total_s) {
        (Some(_), _) => {}
        (None, Some(total)) => spans.push((DISRUPTED, from, change.gesture_s + total)),
        (None, None) => spans.push((UNFINISHED, from, end_s)),
    }
    spans.retain(|(_, from, to)| from < to);
    spans
}
