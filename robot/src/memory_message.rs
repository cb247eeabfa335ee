//! Algorithm 3: the memory message, a virtual robot that walks the new preferred path.

use sculpt_grid::{Heading, Node, Shape};
use serde::{Deserialize, Serialize};

use crate::default_behaviour::Memory;
use crate::message::Letter;

/// A whole memory as one bit for each step from the entry: set for across.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Trail {
    pub(crate) steps: u32,
    bits: Vec<u8>,
}

impl Trail {
    pub(crate) fn push(&mut self, heading: Heading) {
        let bit = self.steps % 8;
        let mut byte = if bit == 0 { None } else { self.bits.pop() }.unwrap_or(0);
        byte |= u8::from(heading == Heading::Across) << bit;
        self.bits.push(byte);
        self.steps += 1;
    }

    fn headings(&self) -> impl Iterator<Item = Heading> + '_ {
        let unpack = |&byte: &u8| (0..8).map(move |bit| byte >> bit & 1 == 1);
        let bits = self.bits.iter().flat_map(unpack).take(self.steps as usize);
        bits.map(|across| {
            if across {
                Heading::Across
            } else {
                Heading::Along
            }
        })
    }
}

/// The message for the next robot on the path, or None at the exit, where it ends.
pub(crate) fn forward(memory: &Memory, shape: &Shape, change: u32) -> Option<Letter> {
    let heading = memory.heading(shape);
    let mut trail = memory.trail().clone();
    trail.push(heading);
    (memory.node() != shape.gate().exit()).then(|| Letter::Memory {
        change,
        node: memory.node().next(heading),
        trail,
    })
}

/// The memory that the robot on `node` takes from a message, if the trail does lead there.
pub(crate) fn receive(trail: &Trail, shape: &Shape, node: Node) -> Option<Memory> {
    let mut memory = Memory::at_entry(shape.gate());
    for heading in trail.headings().take(shape.node_count() as usize) {
        memory.advance(heading);
    }
    (memory.node() == node).then_some(memory)
}
