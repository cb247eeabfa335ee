//! The text of the line protocol, which `docs/line-protocol.md` describes.

use std::io::Write;
use std::str::FromStr;

use sculpt_model::program::{BINARY, Pose, RobotConfig, TEXT};
use sculpt_model::robot::{FrameLabel, Heard};
use sculpt_model::time::{LocalTime, Span};

use crate::outbox::Outbox;

const VERSION: u32 = 1;

/// A line from the program.
#[derive(Debug, PartialEq)]
pub(crate) enum Line<'a> {
    Ready {
        looks_ahead: bool,
    },
    /// It asks for each message's signal strength.
    Rssi,
    At(LocalTime),
    Wheels([f64; 2]),
    Led([f64; 3]),
    Send(FrameLabel, Vec<u8>),
    Stop,
    /// Whether it has begun to load a library, or has finished.
    Loading(bool),
    Warn(&'a str),
    Error(&'a str),
    Sleep(LocalTime),
    Done,
    Fail,
}

impl<'a> Line<'a> {
    pub(crate) fn parse(line: &'a str) -> Option<Self> {
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        Some(match (word.trim_end(), rest.trim_end()) {
            ("at", time) => Self::At(parse_time(time)?),
            ("sleep", time) => Self::Sleep(parse_time(time)?),
            ("wheels", speeds) => Self::Wheels(parse_numbers(speeds)?),
            ("led", levels) => Self::Led(parse_numbers(levels)?),
            ("send", message) => {
                let (kind, digits) = message.split_once(' ').unwrap_or((message, ""));
                let label = [BINARY, TEXT].into_iter().find(|&it| kind_of(it) == kind)?;
                Self::Send(label, hex::decode(digits).ok()?)
            }
            ("warn", text) => Self::Warn(text),
            ("error", _) => Self::Error(rest),
            ("ready", mode @ ("" | "ahead")) => Self::Ready {
                looks_ahead: mode == "ahead",
            },
            ("rssi", "") => Self::Rssi,
            ("stop", "") => Self::Stop,
            ("loading", "") => Self::Loading(true),
            ("loaded", "") => Self::Loading(false),
            ("done", "") => Self::Done,
            ("fail", "") => Self::Fail,
            _ => return None,
        })
    }
}

fn parse_time(text: &str) -> Option<LocalTime> {
    Some(LocalTime::ZERO + Span::from_nanos(text.parse().ok()?))
}

fn parse_numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let mut words = text.split_ascii_whitespace();
    let mut numbers = [0.0; N];
    for number in &mut numbers {
        *number = f64::from_str(words.next()?)
            .ok()
            .filter(|it| !it.is_nan())?;
    }
    words.next().is_none().then_some(numbers)
}

fn kind_of(label: FrameLabel) -> &'static str {
    if label == TEXT { "text" } else { "bytes" }
}

pub(crate) fn greeting(config: &RobotConfig) -> Outbox {
    let api = &config.api;
    let settings: [(&str, &dyn std::fmt::Display); 11] = [
        ("robot", &config.robot),
        ("id", &config.id),
        ("seed", &config.seed),
        ("profile", &api.profile.name()),
        ("call_ns", &api.call_time.as_nanos()),
        ("delay_ns", &api.bare_delay.as_nanos()),
        ("message_bytes", &api.message_bytes),
        ("buffer_messages", &api.buffer_messages),
        ("python2_division", &api.python2_division),
        ("pose_always_ready", &config.repeats_poses),
        ("has_rssi", &config.has_rssi),
    ];
    Outbox::with_greeting(format_args!("sculpt {VERSION}"), &settings, &config.params)
}

/// The lines to a program.
impl Outbox {
    /// Marks the next line as an input that has yet to arrive.
    pub(crate) fn later(&mut self) -> &mut Self {
        self.0.extend(b"later ");
        self
    }

    pub(crate) fn heard(&mut self, heard: &Heard, gives_rssi: bool) {
        let (at, kind) = (nanos(heard.at), kind_of(heard.label));
        let written = match heard.rssi.filter(|_| gives_rssi) {
            // Real radios report whole decibels.
            Some(rssi) => write!(self.0, "heard {at} {} {kind} ", rssi.dbm().round() as i32),
            None => write!(self.0, "heard {at} {kind} "),
        };
        written.expect("a Vec takes any write");
        let start = self.0.len();
        self.0.resize(start + 2 * heard.bytes.len(), 0);
        hex::encode_to_slice(&*heard.bytes, &mut self.0[start..]).expect("it has the room");
        self.0.push(b'\n');
    }

    pub(crate) fn pose(&mut self, at: LocalTime, Pose { x, y, theta }: Pose) {
        self.line(format_args!("pose {} {x} {y} {theta}", nanos(at)));
    }

    pub(crate) fn wake(&mut self, now: LocalTime, horizon: LocalTime) {
        self.line(format_args!("wake {} {}", nanos(now), nanos(horizon)));
    }
}

fn nanos(time: LocalTime) -> i64 {
    time.since_zero().as_nanos()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_with_a_word_too_many_or_too_few_is_refused() {
        assert_eq!(
            Line::parse("wheels 1 -2.5"),
            Some(Line::Wheels([1.0, -2.5]))
        );
        assert_eq!(Line::parse("send text "), Some(Line::Send(TEXT, vec![])));
        for line in [
            "",
            "wheels 1",
            "wheels 1 2 3",
            "wheels nan 0",
            "sleep 1.5",
            "sleep 99999999999999999999",
            "send bytes abc",
            "send words 00",
            "done now",
        ] {
            assert_eq!(Line::parse(line), None, "{line}");
        }
    }
}
