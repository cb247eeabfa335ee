//! The `error` lines by which a child says why it fails.

use std::mem;

const MOST_BYTES: usize = 16 << 10;

#[derive(Debug, Default)]
pub(crate) struct ErrorText(String);

impl ErrorText {
    /// A long error keeps its end, where a traceback names the exception.
    pub(crate) fn push(&mut self, line: &str) {
        let text = &mut self.0;
        if !text.is_empty() {
            text.push('\n');
        }
        *text += line;
        let excess = text.len().saturating_sub(MOST_BYTES);
        text.drain(..text.ceil_char_boundary(excess));
    }

    pub(crate) fn take(&mut self) -> String {
        mem::take(&mut self.0)
    }
}
