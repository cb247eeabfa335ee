//! The budget, as `check` prints it and as a run warns of it.

use super::budget::{Balance, Budget, Fleet, Shortfall};
use crate::paper::scenario::Scenario;

/// A line for each figure. There are none if batteries never run down.
pub fn describe(scenario: &Scenario) -> Vec<String> {
    let Some(last) = Budget::of(scenario) else {
        return Vec::new();
    };
    if !last.has_changes {
        return paragraph("the shape", &last);
    }
    let mut lines = paragraph("the last shape", &last);
    if let Some(largest) = last.of_largest() {
        lines.extend(paragraph("the largest shape", &largest));
    }
    let first = last.of_first().balance();
    if first.chargers > 0 {
        lines.push(format!(
            "In the first shape, a robot would wait {} for its first charge.",
            first.longest_first_away
        ));
    }
    lines.push(
        "Changes drain batteries further: only a run shows whether they outlast those.".to_owned(),
    );
    lines
}

/// If the last shape could not be held for ever.
pub(crate) fn warning(scenario: &Scenario) -> Option<String> {
    let budget = Budget::of(scenario)?;
    let balance = budget.balance();
    let reason = reason(&budget, &balance, balance.lowest_battery.err()?);
    let shape = match budget.has_changes {
        true => " in the last shape",
        false => "",
    };
    let claim = match budget.worst_case().filter(|_| !budget.is_hopeless()) {
        Some(assumed) => format!("may not last{shape}: with {assumed},"),
        None => format!("cannot last{shape}:"),
    };
    let remedy = match budget.fewest() {
        Ok(fewest) => format!("The fewest that last are {}", fleet(fewest)),
        Err(most) => format!("No number of robots is enough{}", why_none(&budget, most)),
    };
    Some(format!("the batteries {claim} {reason}. {remedy}"))
}

fn paragraph(which: &str, budget: &Budget) -> Vec<String> {
    let balance = budget.balance();
    let proviso = budget.worst_case().map(|it| format!(", with {it}"));
    let proviso = proviso.unwrap_or_default();
    let mut lines = vec![format!("Energy, to hold {which} for ever{proviso}:")];
    if balance.chargers > 0 {
        let at_first = match balance.longest_first_away {
            first if first > balance.longest_away => format!(", or {first} at the start"),
            _ => String::new(),
        };
        lines.push(format!(
            "  longest away from a charger: {}{at_first}, on a battery that lasts {}",
            balance.longest_away, budget.battery.endurance
        ));
        lines.push(format!("  a lap: {}", lap(&balance)));
    }
    lines.push(match budget.fewest() {
        Ok(fewest) => format!("  fewest that last: {}", fleet(fewest)),
        Err(most) => format!("  no number of robots is enough{}", why_none(budget, most)),
    });
    lines.push(match balance.lowest_battery {
        Ok(lowest) => format!(
            "  this swarm lasts, on {} chargers, and its lowest battery is {}",
            balance.chargers,
            per_cent(lowest)
        ),
        Err(_) => "  this swarm does not last".to_owned(),
    });
    lines
}

fn reason(budget: &Budget, balance: &Balance, shortfall: Shortfall) -> String {
    let endurance = budget.battery.endurance;
    match shortfall {
        Shortfall::NoCharger => "too few robots are left for any to reach a charger".to_owned(),
        Shortfall::TooLongAway => format!(
            "a robot is away from the chargers for {}, and a battery lasts {endurance}",
            balance.longest_away
        ),
        Shortfall::LosingLaps => format!("a lap {}", lap(balance)),
        Shortfall::TooLongAtFirst => format!(
            "a robot waits {} for its first charge, and a battery lasts {endurance}",
            balance.longest_first_away
        ),
        Shortfall::FarBays => {
            "a robot leaves a far bay with too little charge to reach the next".to_owned()
        }
    }
}

fn why_none(budget: &Budget, most_robots: u16) -> String {
    match budget.pass() {
        pass if pass >= budget.battery.endurance => {
            format!(", because one pass through the shape takes {pass}")
        }
        _ => format!(", up to {most_robots}"),
    }
}

fn lap(balance: &Balance) -> String {
    let [drain, charge] = [balance.lap_drain, balance.lap_charge].map(per_cent);
    format!("takes {drain} of a battery, and can put back {charge}")
}

fn fleet(Fleet { robots, chargers }: Fleet) -> String {
    format!("{robots} robots and {chargers} chargers")
}

fn per_cent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
