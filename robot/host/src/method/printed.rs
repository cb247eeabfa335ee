//! What a method has printed since its last call returned.

use std::mem;

use crate::child::Sink;

/// For each robot. A whole swarm's must fit in one report from the relay.
const MOST_KILOBYTES_IN_A_STEP: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Printed {
    unread: Vec<u8>,
    step: u32,
    bytes_in_step: usize,
}

impl Printed {
    pub(super) fn enter_step(&mut self, step: u32) {
        if mem::replace(&mut self.step, step) != step {
            self.bytes_in_step = 0;
        }
    }

    pub(super) fn take(&mut self) -> String {
        String::from_utf8_lossy(&mem::take(&mut self.unread)).into_owned()
    }
}

impl Sink for Printed {
    fn append(&mut self, bytes: &[u8]) {
        let Some(room) = (MOST_KILOBYTES_IN_A_STEP << 10).checked_sub(self.bytes_in_step) else {
            return;
        };
        self.unread.extend(bytes.iter().take(room));
        self.bytes_in_step += bytes.len();
        if bytes.len() > room {
            let note = format!(
                "\n(The robot printed over {MOST_KILOBYTES_IN_A_STEP} kB in this step. The rest is left out.)\n"
            );
            self.unread.extend(note.as_bytes());
        }
    }
}
