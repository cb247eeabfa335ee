//! Why a run failed, in words. They say what came before the violation, which is all that a run can
//! show, and never that it was to blame.

use maud::{Markup, html};
use sculpt_model::paper::{Protocol, SwarmSpec};
use sculpt_referee::paper::{Violation, ViolationKind};
use sculpt_runner::paper::Summary;

use crate::numbers::{brief, capitalised};
use crate::report::incidents::{self, Incident};
use crate::terminal::paper::NO_MARGIN;

/// The violation's name in a legend.
pub(super) fn name(violation: &Violation) -> &'static str {
    match violation.kind {
        ViolationKind::Collision => "collision",
        ViolationKind::Gap => "gap in the shape",
        ViolationKind::WrongMove => "wrong move",
        ViolationKind::FlatBattery => "flat battery",
        ViolationKind::MethodError => "error in the method",
        ViolationKind::UnresolvedChange => "unresolved change",
        ViolationKind::NoRecovery => "failure to recover",
        ViolationKind::TooFewRobots => "too few robots",
        ViolationKind::Requirement => "unmet requirement",
    }
}

pub(super) fn time_s(violation: &Violation) -> f64 {
    violation.at.since_zero().as_secs_f64()
}

pub(super) fn of_swarm(
    swarm: &SwarmSpec,
    summary: &Summary,
    violation: &Violation,
    all: &[Incident],
) -> Markup {
    let (radio, clock) = (&summary.figures.radio, &summary.figures.clock);
    let time_s = time_s(violation);
    let has_incidents = !incidents::before(all, time_s).is_empty();
    let is_silent = radio.delivered == 0;
    let silence = is_silent.then_some("The radio had delivered no frame.");
    let worst_skew = clock.neighbour_skew_max_ms;
    let last_change = summary.figures.changes.last();
    let under_way = last_change.filter(|it| it.resolved_step.is_none() && it.gesture_s <= time_s);
    let rest_s = swarm.rest().as_secs_f64();
    let latency_s = radio.latency_max_ms.map(|ms| ms / 1e3);
    let needs_headings = under_way.is_some() && swarm.method.exchanges_headings();
    let can_guard = summary.swarm.protocol == Protocol::Paper
        && summary.figures.station.is_none()
        && swarm.method.custom().is_none();
    html! {
        (incidents::lead(&violation.message, time_s, all, silence))
        p {
            @if !has_incidents { "No fault or radio change came before it. " }
            @if let Some(change) = under_way {
                "The change " code { (change.request) } " was under way. "
            }
            @if let Some(latency_s) = latency_s.filter(|&it| needs_headings && it > rest_s) {
                "Frames took up to " (brief(latency_s)) " s to arrive, and the " (swarm.method.name())
                " method needs a heading within the " (brief(rest_s)) " s that a robot rests in each step. "
            }
            @if radio.lost > 0 {
                "The radio lost " (radio.lost) " of the " (radio.lost + radio.delivered)
                " copies of frames in the run. "
            }
            @if clock.collision_lag_ms <= 0.0 {
                (capitalised(NO_MARGIN)) ". "
            } @else if let Some(skew) = worst_skew.filter(|&it| it >= clock.collision_lag_ms) {
                "A leader and its follower set off up to " (brief(skew)) " ms apart, and "
                (brief(clock.collision_lag_ms)) " ms is enough for a collision on a corner. "
            }
            @if has_incidents && can_guard {
                "The paper's protocol stops at its first violation. "
                code { "--protocol guarded" } " is made to recover from faults."
            }
        }
    }
}
