//! The checks on a radio that involve several keys, and the defaults that a preset brings.

use sculpt_model::links::{RadioKeys, RadioPatch};
use sculpt_model::preset::Preset;
use sculpt_model::spec::RadioSpec;

use crate::document::Value;
use crate::error::Problem;
use crate::warnings::Warnings;

/// The keys that are written in `table`.
pub(crate) fn written_keys(document: &Value, table: &str) -> RadioKeys {
    RadioKeys::matching(|key| document.get(&format!("{table}.{key}")).is_some())
}

/// `[radio]` as it was read, with its preset's figures for the keys that it leaves out.
pub(crate) fn resolve(
    read: RadioSpec,
    document: &Value,
    warnings: &mut Warnings,
) -> Result<RadioSpec, Problem> {
    let base = read.preset.map_or(read, |preset| preset.applied_to(read));
    let keys = written_keys(document, "radio");
    let values = RadioPatch { keys, values: read }.applied_to(base);
    let values = values.with_derived_figures();
    check("radio", &RadioPatch { keys, values })?;
    if let Some(preset) = read.preset
        && values.max_frame_bytes > base.max_frame_bytes
    {
        warnings.push(format!(
            "`radio.max_frame_bytes` is {}, but a real {} frame holds no more than {}",
            values.max_frame_bytes,
            preset.name(),
            base.max_frame_bytes
        ));
    }
    Ok(values)
}

/// The patch's values are a whole radio, and its keys are those that `table` sets.
pub(crate) fn check(table: &str, patch: &RadioPatch) -> Result<(), Problem> {
    let radio = &patch.values;
    check_keys(table, patch.keys, radio.preset)?;
    let refuse = |message: &str, help: &str, keys: &[&str]| {
        Err(Problem::new(message, help).at_keys(keys.iter().map(|key| format!("{table}.{key}"))))
    };
    match radio.preset {
        Some(_) if !radio.shared_channel => refuse(
            "real radios always share their channel",
            "take out `shared_channel`, or the preset",
            &["shared_channel"],
        ),
        Some(_) if radio.bit_rate.is_none() => refuse(
            "a real radio's frames take airtime",
            "take out `bit_rate`, or give a rate",
            &["bit_rate"],
        ),
        Some(preset @ (Preset::Nrf24 | Preset::Lora)) if radio.carrier_sense => refuse(
            &format!("the {} preset has no carrier sense", preset.name()),
            "take out `carrier_sense`: this radio sends without listening",
            &["carrier_sense"],
        ),
        _ if radio.shared_channel && radio.bit_rate.is_none() => refuse(
            "a shared channel needs a bit rate",
            "frames can overlap only if they take airtime: add `bit_rate = 250000`, say",
            &["shared_channel"],
        ),
        _ if radio.carrier_sense && !radio.shared_channel => refuse(
            "carrier sense needs a shared channel",
            "robots can hear each other's carriers only there: add `shared_channel = true`",
            &["carrier_sense", "shared_channel"],
        ),
        _ => Ok(()),
    }
}

pub(crate) fn check_keys(
    table: &str,
    keys: RadioKeys,
    preset: Option<Preset>,
) -> Result<(), Problem> {
    let objection = |key| Some((key, objection_to(key, preset)?));
    let Some((key, help)) = keys.names().find_map(objection) else {
        return Ok(());
    };
    let message = match preset {
        Some(preset) => format!("`{key}` makes no sense with the {} preset", preset.name()),
        None => format!("`{key}` needs a radio preset"),
    };
    Err(Problem::new(message, help).at_keys([key, "trace"].map(|key| format!("{table}.{key}"))))
}

/// What to do instead, if a key makes no sense with a preset, or without one.
pub(crate) fn objection_to(key: &str, preset: Option<Preset>) -> Option<&'static str> {
    Some(match (key, preset) {
        ("range_m" | "edge_loss", Some(_)) => {
            "signal strength decides how far a frame carries, so set `tx_power_dbm` instead\n\
             to leave out a scenario's own radio keys, give the whole table, as in \
             --set 'radio={preset=\"wifi\"}'"
        }
        (
            "tx_power_dbm" | "path_loss_exponent" | "shadowing_db" | "noise_floor_dbm"
            | "sensitivity_dbm" | "capture_db" | "spreading_factor",
            None,
        ) => "set `radio.preset` to 802.15.4, nrf24, wifi or lora",
        ("sensitivity_dbm" | "capture_db", Some(Preset::Ieee802154)) => {
            "this radio's bit errors follow a formula, so set `noise_floor_dbm` instead"
        }
        ("noise_floor_dbm", Some(Preset::Nrf24 | Preset::Wifi | Preset::Lora)) => {
            "set `sensitivity_dbm` instead"
        }
        ("bit_rate", Some(Preset::Lora)) => "set `spreading_factor` instead",
        ("spreading_factor", Some(Preset::Ieee802154 | Preset::Nrf24 | Preset::Wifi)) => {
            "set `bit_rate` instead"
        }
        _ => return None,
    })
}
