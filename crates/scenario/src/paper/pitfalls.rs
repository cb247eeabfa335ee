//! What a valid scenario asks for that will not do what its author meant.

use sculpt_grid::{Rail, Station};
use sculpt_model::paper::StationSpec;
use sculpt_model::spec::RadioSpec;

use super::energy;
use super::scenario::Scenario;
use crate::fault;
use crate::kinds::Time;
use crate::section::{Section, Slot};
use crate::warnings::Warnings;

/// The warnings that show in the resolved scenario, however it was written.
pub(crate) fn warn_of(scenario: &Scenario, warnings: &mut Warnings) {
    out_of_range(scenario, warnings);
    replaced_radio_changes(scenario, warnings);
    if let Some(warning) = no_charger(scenario).or_else(|| energy::warning(scenario)) {
        warnings.push(warning);
    }
    let faults = scenario
        .faults
        .iter()
        .map(|it| ((it.step, it.after), &it.kind));
    fault::warn_of_crashed_targets(faults, scenario.setup.swarm.robots, warnings);
}

/// The rail is only as long as the robots outside the shape make it, and its first rows do not charge.
fn no_charger(scenario: &Scenario) -> Option<String> {
    let (Some(battery), Station::Rail(rail)) =
        (scenario.setup.battery, scenario.setup.swarm.station())
    else {
        return None;
    };
    for (gestures, shape) in scenario.shapes().enumerate() {
        let nodes = shape.node_count();
        if !rail.reaches_a_charger(nodes) {
            let when = match gestures {
                0 => "once the shape is full".to_owned(),
                number => format!("after gesture {number}"),
            };
            return Some(format!(
                "the batteries cannot last: {when}, too few robots are outside the shape for any to reach a charger, \
                 and a battery runs flat in {}. That takes at least {} robots",
                Time::format(battery.endurance),
                nodes + Rail::FEWEST_TO_CHARGE
            ));
        }
    }
    None
}

fn out_of_range(scenario: &Scenario, warnings: &mut Warnings) {
    let swarm = &scenario.setup.swarm;
    let edge_m = swarm.chassis.edge_m;
    let swaps = swarm.method.exchanges_headings() && !scenario.gestures.is_empty();
    let method = swarm.method.name();
    let needs_diagonal = match swarm.station {
        StationSpec::Bays { .. } => Some("robots need that to yield at the bays".to_owned()),
        StationSpec::Rail => {
            swaps.then(|| format!("the {method} method needs that to swap destinations"))
        }
    };
    let changes = scenario
        .radio_changes
        .iter()
        .filter(|it| it.update.is_for_all_links());
    let ranges = changes.map(|change| {
        (
            format!("from step {}, ", change.step),
            change.update.radio().range_m,
        )
    });
    let mut ranges = Vec::from_iter(
        [(String::new(), scenario.setup.radio().range_m)]
            .into_iter()
            .chain(ranges),
    );
    ranges.dedup_by_key(|&mut (_, range_m)| range_m);
    // Two robots may each stop away from the other.
    let error_m = 2.0 * swarm.chassis.position_error_m;
    let with_error = match error_m {
        0.0 => "",
        _ => " plus the worst stopping errors",
    };
    for (when, range_m) in ranges {
        let range = match swarm.radio.preset {
            Some(_) => format!("{when}the range that the radio's power gives ({range_m:.2} m)"),
            None => format!("{when}the radio's `range_m` ({range_m})"),
        };
        if range_m < edge_m + error_m {
            warnings.push(format!(
                "{range} is below `edge_m` ({edge_m}){with_error}, so neighbours cannot hear each \
                 other"
            ));
        } else if let Some(need) = &needs_diagonal
            && range_m < edge_m * std::f64::consts::SQRT_2 + error_m
        {
            warnings.push(format!(
                "{range} does not reach a diagonal neighbour when `edge_m` is {edge_m}{with_error}, \
                 and {need}"
            ));
        }
    }
}

fn replaced_radio_changes(scenario: &Scenario, warnings: &mut Warnings) {
    let mut before = *scenario.setup.radio();
    for [first, second] in scenario.radio_changes.array_windows() {
        let (one, other) = (&first.update, &second.update);
        let set_by_first = differing_keys(before, *one.radio());
        let mut replaced = differing_keys(*one.radio(), *other.radio());
        // A change that only restates the radio has nothing of its own left.
        replaced.retain(|key| set_by_first.is_empty() || set_by_first.contains(key));
        replaced.retain(|key| one.order.patch.keys.within(other.order.patch.keys).has(key));
        let covers = other.is_for_all_links() || other.order.links == one.order.links;
        if (first.step, first.after) == (second.step, second.after)
            && covers
            && !replaced.is_empty()
        {
            warnings.push(format!(
                "two radio changes are in step {}, and the first one's `{}` never applies, because \
                 the second replaces it",
                first.step,
                replaced.join("` and `")
            ));
        }
        if one.is_for_all_links() {
            before = *one.radio();
        }
    }
}

fn differing_keys(mut one: RadioSpec, mut other: RadioSpec) -> Vec<&'static str> {
    let pairs = one.keys().into_iter().zip(other.keys());
    let differing = pairs.filter(|(one, other)| match (&one.slot, &other.slot) {
        (Slot::Field(one), Slot::Field(other)) => one.write() != other.write(),
        _ => false,
    });
    differing.map(|(key, _)| key.name).collect()
}
