//! The checks on a radio that involve several keys.

use sculpt_model::spec::RadioSpec;

use crate::error::Problem;

pub(crate) fn check_radio(table: &str, radio: &RadioSpec) -> Result<(), Problem> {
    if radio.shared_channel && radio.bit_rate.is_none() {
        let help = "frames can overlap only if they take airtime: add `bit_rate = 250000`, say";
        let problem = Problem::new("a shared channel needs a bit rate", help);
        return Err(problem.at_key(format!("{table}.shared_channel")));
    }
    if radio.carrier_sense && !radio.shared_channel {
        let help = "robots can hear each other's carriers only there: add `shared_channel = true`";
        let problem = Problem::new("carrier sense needs a shared channel", help);
        return Err(problem
            .at_keys(["carrier_sense", "shared_channel"].map(|key| format!("{table}.{key}"))));
    }
    Ok(())
}
