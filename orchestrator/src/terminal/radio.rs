//! What a radio's preset comes to, as `check` prints it.

use std::io::{self, Write};

use sculpt_model::paper::SwarmSpec;
use sculpt_model::spec::RadioSpec;

use crate::numbers::{brief, exact};

/// It prints nothing without a preset.
pub(crate) fn range_and_airtime(radio: &RadioSpec, out: &mut impl Write) -> io::Result<()> {
    let (Some(preset), Some(sheet)) = (radio.preset, radio.data_sheet()) else {
        return Ok(());
    };
    let airtime_ms = |bytes: u16| exact(radio.airtime(bytes.into()).as_millis_f64());
    writeln!(out, "Radio, with the {} preset:", preset.name())?;
    writeln!(
        out,
        "  range: {} m, where the {} dBm that it sends has fallen to {} dBm",
        brief(sheet.range_m()),
        exact(sheet.propagation.tx_power_dbm),
        exact(sheet.reception.sensitivity_dbm()),
    )?;
    writeln!(
        out,
        "  airtime: {} ms for 1 byte, and {} ms for the longest frame, of {} bytes",
        airtime_ms(1),
        airtime_ms(radio.max_frame_bytes),
        radio.max_frame_bytes,
    )
}

/// It prints nothing if robots send beacons as often as the scenario asks.
pub(crate) fn beacon_period(swarm: &SwarmSpec, out: &mut impl Write) -> io::Result<()> {
    match swarm.beacon_period() {
        period if period == swarm.beacon => Ok(()),
        period => writeln!(
            out,
            "  beacons: one every {} s from each robot, since more would crowd the channel",
            brief(period.as_secs_f64())
        ),
    }
}
