//! What a trace's column holds, going by its name.

use crate::header::{self, is_among};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Loss,
    Delivery,
    Jitter,
    RoundTrip,
    Latency,
    Rate,
    Time,
    Sent,
    Lost,
    Received,
    Sender,
    Receiver,
    Channel,
}

/// Each quantity with its whole names, and the words that suggest it within a longer name.
const NAMES: [(Quantity, &str, &str); 13] = [
    (
        Quantity::Loss,
        "loss per plr packetloss loss_rate loss_ratio loss_fraction loss_share \
         loss_probability lost_rate lost_ratio lost_fraction drop_rate drop_ratio",
        "loss plr",
    ),
    (
        Quantity::Delivery,
        "pdr prr psr delivery delivery_rate delivery_ratio success_rate success_ratio reception_rate reception_ratio",
        "pdr prr delivery",
    ),
    (
        Quantity::Jitter,
        "jitter delay_jitter latency_jitter",
        "jitter",
    ),
    (
        Quantity::RoundTrip,
        "rtt ping ping_time round_trip round_trip_time round_trip_delay round_trip_latency",
        "rtt ping trip",
    ),
    (Quantity::Latency, "latency delay owd", "latency delay owd"),
    (
        Quantity::Rate,
        "rate bitrate bit_rate data_rate bandwidth throughput bw",
        "bitrate bandwidth throughput bw",
    ),
    (
        Quantity::Time,
        "time t timestamp datetime date_time time_stamp elapsed elapsed_time time_elapsed start",
        "time t timestamp datetime elapsed",
    ),
    (
        Quantity::Sent,
        "sent transmitted tx total sent_count tx_count n_sent num_sent",
        "",
    ),
    (
        Quantity::Lost,
        "lost dropped losses lost_count loss_count n_lost num_lost",
        "",
    ),
    (
        Quantity::Received,
        "received delivered rx received_count rx_count n_received num_received",
        "",
    ),
    (
        Quantity::Sender,
        "src source sender from src_id sender_id tx_id",
        "",
    ),
    (
        Quantity::Receiver,
        "dst dest destination receiver to dst_id receiver_id rx_id",
        "",
    ),
    (Quantity::Channel, "channel", ""),
];
/// Words that do not alter what a name means.
const FILLERS: &str = "avg average mean median p50 measured link one way in";
/// These are fillers too, except beside `rate`.
const FRAMES: &str = "packet packets pkt pkts frame frames";
/// With one of these words, a name is of something else that has to do with the quantity.
const OTHER_MEANINGS: &str = "db dbm std stddev stdev sd dev mdev var variance variation spread error count n num \
    cumulative seq id ttl size bytes burst threshold limit timeout";
/// So it is with these, unless the quantity is a delay.
const OTHER_MEANINGS_OF_A_SHARE: &str = "path per";

/// How well a name fits. The better is the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Whole,
    /// It has further words, as `uplink_latency_ms` has.
    Part,
}

/// The quantity, how well the name fits it, and the unit as a scenario would spell it.
pub(super) fn recognise(name: &str) -> Option<(Quantity, Fit, String)> {
    let words = header::words(name);
    let is_of_frames = words.iter().any(|word| is_among(word, FRAMES));
    let fits = NAMES.iter().filter_map(|&(quantity, whole, parts)| {
        let unit = words.iter().rev().find_map(|word| quantity.unit(word));
        let is_telling = |word: &&String| {
            quantity.unit(word).is_none() && !is_among(word, FILLERS) && !is_among(word, FRAMES)
        };
        let rest = Vec::from_iter(words.iter().filter(is_telling).map(String::as_str));
        let has = |list: &str| rest.iter().any(|word| is_among(word, list));
        let is_whole = match (quantity, rest.as_slice()) {
            (Quantity::Rate, []) => unit.is_some(),
            (Quantity::Rate, [word]) if is_among(word, "rate") && unit.is_none() => !is_of_frames,
            (Quantity::Sent, []) => is_among(name, "packets pkts frames"),
            (Quantity::Time, []) => is_among(name, "seconds sec"),
            (Quantity::Loss, ["lost"]) => unit.is_some(),
            (Quantity::Loss, _) if is_among(&rest.join("_"), "error_rate") => is_of_frames,
            _ => is_among(&rest.join("_"), whole),
        };
        let is_suggested =
            has(parts) || (quantity == Quantity::Rate && unit.is_some() && has("rate"));
        let is_other = has(OTHER_MEANINGS)
            || (has(OTHER_MEANINGS_OF_A_SHARE) && quantity.role() != Quantity::Latency);
        let fit = match is_whole {
            true => Fit::Whole,
            false if is_suggested && !is_other => Fit::Part,
            false => return None,
        };
        Some((quantity, fit, unit.unwrap_or_default()))
    });
    fits.min_by_key(|&(_, fit, _)| fit)
}

impl Quantity {
    /// What it is used for. A trace has one column for each use.
    pub(super) fn role(self) -> Self {
        match self {
            Self::Delivery => Self::Loss,
            Self::RoundTrip => Self::Latency,
            other => other,
        }
    }

    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Loss => "the share lost",
            Self::Delivery => "the share delivered",
            Self::Jitter => "the jitter",
            Self::RoundTrip => "the round trip, or twice the latency",
            Self::Latency => "the latency",
            Self::Rate => "the bit rate",
            Self::Time => "the time",
            Self::Sent => "the number sent",
            Self::Lost => "the number lost",
            Self::Received => "the number received",
            Self::Sender => "the sender",
            Self::Receiver => "the receiver",
            Self::Channel => "the channel",
        }
    }

    fn unit(self, word: &str) -> Option<String> {
        const SHORT_TIMES: &str =
            "ns nsec nanos us µs μs usec ms msec millis s sec secs second seconds";
        const LONG_TIMES: &str = "m min mins minute minutes h hr hrs hour hours d day days";
        let lower = word.to_lowercase();
        match self {
            Self::Loss | Self::Delivery => {
                is_among(word, "% pct percent perc percentage").then(|| "%".to_owned())
            }
            // Bytes are passed on too, to be refused with the reason.
            Self::Rate => {
                let is_bits = lower.contains("bit") && !is_among(word, "bit bitrate");
                let spelt = word
                    .replace("/sec", "/s")
                    .replace("bits", "bit")
                    .replace("kilo", "k")
                    .replace("mega", "M");
                (is_bits || lower.ends_with("bps") || lower.ends_with("b/s")).then_some(spelt)
            }
            Self::Jitter | Self::RoundTrip | Self::Latency | Self::Time => match lower.as_str() {
                "milliseconds" => Some("ms".to_owned()),
                "microseconds" => Some("us".to_owned()),
                "nanoseconds" => Some("ns".to_owned()),
                // In the name of a delay, `min` is the least and not minutes.
                _ if self == Self::Time && is_among(word, LONG_TIMES) => Some(lower),
                _ => is_among(word, SHORT_TIMES).then_some(lower),
            },
            _ => None,
        }
    }
}
