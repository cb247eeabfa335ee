//! What to tell someone who wrote a key that its table does not have.

use crate::wording;

/// Where a key may be written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Home {
    Top,
    Table(&'static str),
    List(&'static str),
}

/// `homes` are the places that do have a key of this `name`.
pub(crate) fn for_unknown_key(name: &str, here: Home, siblings: &[&str], homes: &[Home]) -> String {
    if here == Home::List("radio_change")
        && let Some(hint) = for_radio_change(name)
    {
        return hint.to_owned();
    }
    if homes.is_empty()
        && let Some(hint) = for_other_kind_of_robot(name)
    {
        return hint.to_owned();
    }
    if here == Home::List("gesture") && matches!(name, "robots" | "robot") {
        return "a gesture names a box, or with `turn` the node of a robot".to_owned();
    }
    // Moving a key such as `robots` or `step` would give it another meaning.
    let is_list = |home: &Home| matches!(home, Home::List(_));
    let is_ambiguous =
        homes.iter().any(is_list) && (is_list(&here) || name == "step" && here != Home::Top);
    let home = homes.first().filter(|_| !is_ambiguous);
    match (home, wording::nearest(name, siblings.iter().copied())) {
        (Some(Home::Top), _) => format!("`{name}` belongs at the top, before the first [table]"),
        (Some(Home::Table(table)), None) => {
            let or_list = match homes.iter().find(|home| is_list(home)) {
                Some(Home::List(list)) => format!(", or in a [[{list}]] entry"),
                _ => String::new(),
            };
            format!("it belongs in [{table}], as `{table}.{name}`{or_list}")
        }
        (Some(Home::Table(table)), Some(near)) => {
            format!("did you mean `{near}`, or `{table}.{name}`?")
        }
        (Some(Home::List(list)), None) => format!("it belongs in a [[{list}]] entry"),
        (_, Some(near)) if is_ambiguous && homes.contains(&Home::Top) => {
            format!("did you mean `{near}`? The run's `{name}` belongs at the top")
        }
        (_, Some(near)) => format!("did you mean `{near}`?"),
        (None, None) => format!("use {}", wording::one_of(siblings.iter().copied())),
    }
}

/// Keys of a fault that people expect a radio change to have too.
fn for_radio_change(name: &str) -> Option<&'static str> {
    Some(match name {
        "steps" => {
            "a radio change lasts until a later one sets the radio back; the run's `steps` \
             belongs at the top"
        }
        "lasts" => "a radio change lasts until a later one sets the radio back",
        _ => return None,
    })
}

/// Flaws of a body that only one kind of robot has.
fn for_other_kind_of_robot(name: &str) -> Option<&'static str> {
    Some(match name {
        "position_error_m" => {
            "it is for the built-in robots; a program's robots have `swarm.wheel_imbalance` and \
             `pose.noise_m`"
        }
        "wheel_imbalance" => {
            "it is for robots that run your own program; the built-in robots have \
             `swarm.position_error_m`"
        }
        "start_spread" => {
            "it is for robots that run your own program; the built-in robots have `clock.offset` \
             and `swarm.position_error_m`"
        }
        _ => return None,
    })
}
