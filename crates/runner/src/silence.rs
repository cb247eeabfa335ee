//! Warns of a radio that did not do its job, which a run can pass without.

use sculpt_model::traffic::{LossCause, RadioCounts};

pub(crate) fn warning(radio: &RadioCounts, robots: u16) -> Option<String> {
    let (sent, oversize) = (
        radio.total_sent().frames,
        radio.lost[LossCause::Oversize as usize],
    );
    let too_long =
        "are longer than `radio.max_frame_bytes`, counting any padding (`program.pad_messages`)";
    let commonest = LossCause::ALL
        .into_iter()
        .max_by_key(|&cause| radio.lost[cause as usize])?;
    Some(match radio.delivered {
        _ if sent == 0 || robots < 2 => return None,
        0 if radio.in_range == 0 => {
            "no robot was ever in range of a message: see `radio.range_m` or, with a preset, \
             `radio.tx_power_dbm`"
                .to_owned()
        }
        0 if commonest == LossCause::Oversize => {
            format!("nothing that was sent was ever heard: the frames {too_long}")
        }
        0 => format!(
            "nothing that was sent was ever heard: the commonest cause of loss is `{}`",
            commonest.name()
        ),
        _ if oversize > 0 => format!("some frames were never sent, because they {too_long}"),
        _ => return None,
    })
}
