//! Reads the robots' frames from outside, to explain a run.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use sculpt_grid::Node;
use sculpt_model::robot::RobotId;

use crate::message::{Address, Datagram, Message, Unicast};
use crate::network::{FEW_MESSAGES, Transceiver};

/// What a message is about. Every attempt to get one thing to a robot has the same topic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Beacon,
    /// That a change has been asked for, and in which step it starts.
    Notice {
        change: u32,
        start: u32,
    },
    /// That the hold after a change is over, and from which step.
    Resume {
        change: u32,
        step: u32,
    },
    Memory {
        change: u32,
        node: Node,
    },
    PassBack {
        step: u32,
        node: Node,
    },
    Claim {
        step: u32,
        node: Node,
    },
    /// A custom method's message, of which only the address can be read.
    Custom {
        /// None for a broadcast.
        node: Option<Node>,
        /// If the swarm is moving, the step in which the robot that it is for leaves that node.
        next_step: Option<u32>,
        /// Tells it from the sender's other messages.
        hash: u64,
    },
    Position,
    Other,
}

#[derive(Debug)]
pub struct Eavesdropper(Transceiver);

impl Default for Eavesdropper {
    fn default() -> Self {
        Self(Transceiver::new(RobotId(0), u16::MAX, FEW_MESSAGES))
    }
}

impl Eavesdropper {
    /// None for a fragment, until the last one of its message.
    pub fn topic(&mut self, frame: &[u8]) -> Option<Topic> {
        Some(match self.0.receive(&frame.into())? {
            Message::Beacon(..) | Message::StationBeacon(..) | Message::ProbingBeacon(..) => {
                Topic::Beacon
            }
            Message::Notice(_, notice) => match notice.resume {
                Some(step) => Topic::Resume {
                    change: notice.change,
                    step,
                },
                None => Topic::Notice {
                    change: notice.change,
                    start: notice.start,
                },
            },
            Message::Log(update) => Topic::Notice {
                change: update.entry.change,
                start: update.entry.start,
            },
            Message::Unicast(Unicast::Memory { change, node, .. }) => {
                Topic::Memory { change, node }
            }
            Message::Unicast(Unicast::PassBack(it)) => Topic::PassBack {
                step: it.step,
                node: it.node,
            },
            Message::Unicast(Unicast::Claim(it)) => Topic::Claim {
                step: it.step,
                node: it.node,
            },
            Message::Unicast(Unicast::Custom { datagram, .. }) | Message::Datagram(datagram) => {
                custom_topic(&datagram)
            }
            Message::PositionReport(_) => Topic::Position,
            Message::Ack(_) | Message::Retreat => Topic::Other,
        })
    }
}

fn custom_topic(datagram: &Datagram) -> Topic {
    let (node, next_step) = match datagram.to {
        Address::Everyone { .. } => (None, None),
        Address::Holding { node, .. } => (Some(node), None),
        Address::Moving { next_step, node } => (Some(node), Some(next_step)),
    };
    let hash = FxBuildHasher.hash_one(&*datagram.bytes);
    Topic::Custom {
        node,
        next_step,
        hash,
    }
}
