//! The text of the line protocol for methods, which `docs/method-protocol.md` describes.

use std::fmt::{self, Display};

use sculpt_grid::{Heading, Node};
use sculpt_model::paper::RobotConfig;
use sculpt_model::paper::custom::{Call, Cause, Command, CustomMethod, PathPosition};
use sculpt_model::time::Span;

use crate::outbox::Outbox;

const VERSION: u32 = 1;
const LONGEST_MESSAGE_BYTES: usize = 4096;
/// A timer that was any shorter could keep simulated time from moving on.
const SHORTEST_TIMER: Span = Span::from_millis(1);

/// A line from the method.
#[derive(Debug, PartialEq)]
pub(super) enum Line<'a> {
    Ready {
        holds: bool,
    },
    Command(Command),
    End,
    /// Whether it has begun to load a library, or has finished.
    Loading(bool),
    Error(&'a str),
    Fail,
}

impl<'a> Line<'a> {
    pub(super) fn parse(line: &'a str) -> Option<Self> {
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        Some(match (word.trim_end(), rest.trim_end()) {
            ("end", "") => Self::End,
            ("ready", mode @ ("" | "holds")) => Self::Ready {
                holds: mode == "holds",
            },
            ("loading", "") => Self::Loading(true),
            ("loaded", "") => Self::Loading(false),
            ("error", _) => Self::Error(rest),
            ("fail", "") => Self::Fail,
            (word, rest) => Self::Command(parse_command(word, rest)?),
        })
    }
}

fn parse_command(word: &str, rest: &str) -> Option<Command> {
    Some(match (word, rest) {
        ("heading", "along") => Command::Choose(Heading::Along),
        ("heading", "across") => Command::Choose(Heading::Across),
        ("broadcast", digits) => Command::Broadcast(parse_message(digits)?),
        ("send" | "send_acknowledged", _) => {
            let mut words = rest.splitn(3, ' ');
            Command::Send {
                to: Node::new(words.next()?.parse().ok()?, words.next()?.parse().ok()?),
                is_acknowledged: word != "send",
                bytes: parse_message(words.next().unwrap_or_default())?,
            }
        }
        ("timer", nanos) => {
            let nanos = nanos.parse().ok().filter(|&it| it >= 0)?;
            Command::SetTimer(Span::from_nanos(nanos).max(SHORTEST_TIMER))
        }
        ("memory", digits) => {
            let step = |digit| match digit {
                '0' => Some(Heading::Along),
                '1' => Some(Heading::Across),
                _ => None,
            };
            Command::ReplaceMemory(digits.chars().map(step).collect::<Option<_>>()?)
        }
        ("hand_back", "") => Command::HandBack,
        ("resume", "") => Command::Resume,
        _ => return None,
    })
}

fn parse_message(digits: &str) -> Option<Vec<u8>> {
    let bytes = hex::decode(digits).ok()?;
    (bytes.len() <= LONGEST_MESSAGE_BYTES).then_some(bytes)
}

pub(super) fn greeting(config: &RobotConfig, method: &CustomMethod) -> Outbox {
    let (swarm, radio) = (&config.swarm, &config.swarm.radio);
    let gate = swarm.shape.gate();
    let settings: [(&str, &dyn Display); 13] = [
        ("robot", &config.id),
        ("seed", &config.seed),
        ("entry", &Words(gate.entry())),
        ("exit", &Words(gate.exit())),
        ("step_ns", &swarm.step.as_nanos()),
        ("edge_m", &swarm.chassis.edge_m),
        ("range_m", &radio.range_m),
        ("latency_ns", &radio.latency.as_nanos()),
        ("jitter_ns", &radio.jitter.as_nanos()),
        ("loss", &radio.loss),
        ("bit_rate", &radio.bit_rate.unwrap_or(0)),
        ("max_frame_bytes", &radio.max_frame_bytes),
        ("message_bytes", &LONGEST_MESSAGE_BYTES),
    ];
    Outbox::with_greeting(
        format_args!("sculpt method {VERSION}"),
        &settings,
        &method.params,
    )
}

pub(super) fn put_call(outbox: &mut Outbox, call: &Call) {
    let (now, step, node) = (
        call.now.since_zero().as_nanos(),
        call.step,
        Words(call.node),
    );
    let at = format_args!("{now} {step} {node}");
    match &call.cause {
        Cause::Start {
            shape,
            edit,
            position,
            interim_heading,
            memory,
        } => {
            let boxes = shape.cells().map(|it| format!(" {} {}", it.x, it.y));
            let digits = memory.iter().map(|step| match step {
                Heading::Along => '0',
                Heading::Across => '1',
            });
            let position = match position {
                PathPosition::Upstream => "upstream",
                PathPosition::AtStartNode => "start_node",
                PathPosition::Downstream => "downstream",
            };
            let (cell, interim) = (edit.cell(), interim_heading.name());
            outbox.line(format_args!("shape{}", String::from_iter(boxes)));
            outbox.line(format_args!("change {} {} {}", edit.verb(), cell.x, cell.y));
            outbox.line(format_args!("memory {}", String::from_iter(digits)));
            outbox.line(format_args!("begin {at} {position} {interim}"));
        }
        Cause::Decide => outbox.line(format_args!("decide {at}")),
        Cause::Heard(bytes) => outbox.line(format_args!("heard {at} {}", hex::encode(bytes))),
        Cause::Timer => outbox.line(format_args!("timer {at}")),
    }
}

/// A node as two words.
struct Words(Node);

impl Display for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.0.x, self.0.y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_message_and_an_empty_memory_need_no_digits() {
        let send = Command::Send {
            to: Node::new(-1, 2),
            is_acknowledged: false,
            bytes: Vec::new(),
        };
        assert_eq!(Line::parse("send -1 2"), Some(Line::Command(send)));
        let memory = Command::ReplaceMemory(Vec::new());
        assert_eq!(Line::parse("memory \r"), Some(Line::Command(memory)));
    }

    #[test]
    fn lines_that_are_not_in_the_protocol_are_refused() {
        let too_long = format!("broadcast {}", "00".repeat(LONGEST_MESSAGE_BYTES + 1));
        let lines = [
            "",
            "heading north",
            "send 1 00ff",
            "send 1 2 f",
            "timer -1",
            "memory 012",
        ];
        for line in lines.into_iter().chain(["ready ahead", "end 1", &too_long]) {
            assert_eq!(Line::parse(line), None, "{line:.20}");
        }
    }
}
