//! A scenario's faults and radio changes, as orders to give at set moments.

use std::collections::VecDeque;

use sculpt_model::paper::Order;
use sculpt_model::time::Span;
use sculpt_referee::paper::Event;
use sculpt_scenario::paper::{Fault, Scenario};

use crate::fault_orders;

#[derive(Clone, Debug)]
pub(super) struct ScheduledOrder {
    pub step: u32,
    /// The delay from the start of `step`. Step 0, the warm-up, starts at boot.
    pub after: Span,
    pub orders: Vec<Order>,
    pub event: Event,
    /// The change in the number of lasting faults in force: 1 as one starts, -1 as it ends.
    pub fault_delta: i32,
}

/// All of the scenario's scheduled orders, sorted by time.
pub(super) fn for_scenario(scenario: &Scenario, warm_up: Span) -> VecDeque<ScheduledOrder> {
    let radio_changes = scenario.radio_changes.iter().map(|change| ScheduledOrder {
        step: change.step,
        after: change.after,
        orders: vec![Order::SetRadio(change.update.order.clone().into())],
        event: Event::RadioChange,
        fault_delta: 0,
    });
    let faults = scenario
        .faults
        .iter()
        .flat_map(|fault| for_fault(fault, warm_up, scenario.setup.swarm.step));
    let mut schedule: Vec<ScheduledOrder> = radio_changes.chain(faults).collect();
    // An order for a step's start is given a moment early, so that it precedes every robot's
    // decision.
    for scheduled in schedule
        .iter_mut()
        .filter(|scheduled| scheduled.step > 0 && scheduled.after == Span::ZERO)
    {
        scheduled.after = -(scenario.setup.swarm.rest() / 64);
    }
    schedule.sort_by_key(|scheduled| (scheduled.step, scheduled.after));
    schedule.into()
}

fn for_fault(
    fault: &Fault,
    warm_up: Span,
    step: Span,
) -> impl Iterator<Item = ScheduledOrder> + use<> {
    let [start_orders, end_orders] = fault_orders::start_and_end(&fault.kind);
    let ending = fault.kind.lasts().map(|steps| (steps, end_orders));
    let described = || fault_orders::event(&fault.kind);
    let scheduled = |(step, after), orders, event, fault_delta| ScheduledOrder {
        step,
        after,
        orders,
        event,
        fault_delta,
    };
    let start = scheduled(
        (fault.step, fault.after),
        start_orders,
        Event::Fault(described()),
        ending.is_some().into(),
    );
    let end = ending.map(|(steps, orders)| {
        scheduled(
            end_of(fault, steps, warm_up, step),
            orders,
            Event::FaultEnd(described()),
            -1,
        )
    });
    std::iter::once(start).chain(end)
}

/// The step in which a fault that lasts for `steps` ends, and how far into that step.
fn end_of(fault: &Fault, steps: u32, warm_up: Span, step: Span) -> (u32, Span) {
    if fault.step > 0 {
        return (fault.step.saturating_add(steps), fault.after);
    }
    let since_boot = fault.after + step * steps;
    if since_boot < warm_up {
        return (0, since_boot);
    }
    let whole_steps = ((since_boot - warm_up).as_nanos() / step.as_nanos()) as u32;
    (1 + whole_steps, since_boot - warm_up - step * whole_steps)
}
