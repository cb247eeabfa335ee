//! What a program prints, kept in `output.txt` up to a limit.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::child::Sink;

pub(crate) const NAME: &str = "output.txt";
const MOST_MEGABYTES: usize = 10;
const TAIL_BYTES: usize = 2 << 10;

#[derive(Debug)]
pub(crate) struct Output {
    /// The file is opened for each write, so that a large swarm needs fewer descriptors.
    path: PathBuf,
    printed: usize,
    /// The end of the output, which may explain a program's death.
    tail: Vec<u8>,
    write_error: Option<io::Error>,
}

impl Output {
    pub(crate) fn create(folder: &Path) -> io::Result<Self> {
        let path = folder.join(NAME);
        File::create(&path)?;
        Ok(Self {
            path,
            printed: 0,
            tail: Vec::new(),
            write_error: None,
        })
    }

    pub(crate) fn tail(&self) -> String {
        String::from_utf8_lossy(&self.tail).trim_end().to_owned()
    }

    pub(crate) fn warning(&self) -> Option<String> {
        match &self.write_error {
            Some(error) => Some(format!("{NAME} could not be written: {error}")),
            None => (self.printed > MOST_MEGABYTES << 20)
                .then(|| format!("{NAME} holds only the first {MOST_MEGABYTES} MB of the output")),
        }
    }
}

impl Sink for Output {
    fn append(&mut self, bytes: &[u8]) {
        let room = (MOST_MEGABYTES << 20).saturating_sub(self.printed);
        if room > 0 {
            let file = File::options().append(true).open(&self.path);
            let written = file.and_then(|mut file| file.write_all(&bytes[..room.min(bytes.len())]));
            self.write_error = self.write_error.take().or(written.err());
        }
        self.printed = self.printed.saturating_add(bytes.len());
        self.tail
            .extend(&bytes[bytes.len().saturating_sub(TAIL_BYTES)..]);
        self.tail
            .drain(..self.tail.len().saturating_sub(TAIL_BYTES));
    }
}
