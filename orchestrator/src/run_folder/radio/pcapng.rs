//! The three blocks of a pcapng file, and the packets that `sculpt.lua` dissects.

use sculpt_model::robot::RobotId;
use sculpt_model::trace::{Fate, TracedFrame};

const SECTION_HEADER: u32 = 0x0a0d_0d0a;
const INTERFACE_DESCRIPTION: u32 = 1;
const ENHANCED_PACKET: u32 = 6;
const BYTE_ORDER_MAGIC: u32 = 0x1a2b_3c4d;
/// The first of the link types that are set aside for private use.
const LINKTYPE_USER0: u32 = 147;
/// The option `if_tsresol`, which makes times count nanoseconds, and then the end of the options.
const NANOSECONDS: [u8; 12] = [9, 0, 1, 0, 9, 0, 0, 0, 0, 0, 0, 0];
/// Added to the label of a program's frame, to tell it from the paper's kinds.
const PROGRAM_KINDS: u8 = 128;
/// Wireshark refuses a file that has a packet of more than 256 kB.
const MOST_FATES: usize = 16_000;

pub(super) fn header() -> Vec<u8> {
    let (version_1, unknown_length, no_limit) = (1_u32, u64::MAX, 0_u32);
    let section = [
        &BYTE_ORDER_MAGIC.to_le_bytes()[..],
        &version_1.to_le_bytes(),
        &unknown_length.to_le_bytes(),
    ];
    let interface = [
        &LINKTYPE_USER0.to_le_bytes()[..],
        &no_limit.to_le_bytes(),
        &NANOSECONDS,
    ];
    [
        block(SECTION_HEADER, &section),
        block(INTERFACE_DESCRIPTION, &interface),
    ]
    .concat()
}

/// The sender, the kind and the number of fates; then each receiver, fate and latency; then the frame.
pub(super) fn packet(frame: &TracedFrame, fates: &[(RobotId, Fate)], has_program: bool) -> Vec<u8> {
    let fates = &fates[..fates.len().min(MOST_FATES)];
    let mut data = Vec::from(frame.from.0.to_le_bytes());
    data.push(frame.label.0 | if has_program { PROGRAM_KINDS } else { 0 });
    data.extend((fates.len() as u16).to_le_bytes());
    for &(to, fate) in fates {
        data.extend(to.0.to_le_bytes());
        data.push(match fate {
            Fate::Delivered(_) => 0,
            Fate::Duplicate(_) => 1,
            Fate::Lost(cause) => 2 + cause as u8,
        });
        data.extend(
            fate.arrival()
                .map_or(0, |at| (at - frame.sent).as_nanos())
                .to_le_bytes(),
        );
    }
    data.extend(&*frame.bytes);

    let (time, length) = (frame.sent.since_zero().as_nanos(), data.len() as u32);
    let fields = [0, (time >> 32) as u32, time as u32, length, length].map(u32::to_le_bytes);
    block(ENHANCED_PACKET, &[fields.as_flattened(), &data])
}

fn block(kind: u32, parts: &[&[u8]]) -> Vec<u8> {
    let mut body = parts.concat();
    body.resize(body.len().next_multiple_of(4), 0);
    let length = (body.len() as u32 + 12).to_le_bytes();
    [&kind.to_le_bytes()[..], &length, &body, &length].concat()
}

#[cfg(test)]
mod tests {
    use sculpt_model::paper::FrameKind;
    use sculpt_model::traffic::LossCause;

    /// The names in one of the dissector's tables, in order.
    fn names_in(table: &str) -> Vec<&'static str> {
        let (_, rest) = include_str!("sculpt.lua").split_once(table).unwrap();
        let (entries, _) = rest.split_once('}').unwrap();
        entries.split('"').skip(1).step_by(2).collect()
    }

    #[test]
    fn the_dissector_names_every_kind_and_fate_by_its_number() {
        let kinds = FrameKind::ALL.map(FrameKind::name);
        let causes = LossCause::ALL.map(LossCause::name);
        assert_eq!(
            names_in("local KINDS"),
            [&kinds[..], &["bytes", "text"]].concat()
        );
        assert_eq!(
            names_in("local FATES"),
            [&["delivered", "duplicate"], &causes[..]].concat()
        );
    }
}
