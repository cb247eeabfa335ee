//! Follows a run folder's files while another thread may still be writing them.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use super::SUMMARY;
use crate::status::Refusal;

pub(super) fn damaged(path: &Path, cause: impl Display) -> Refusal {
    Refusal::new(
        format!("cannot read {}: {cause}", path.display()),
        "name a folder that `sculpt run` wrote; running its scenario.toml makes it again",
    )
}

pub(super) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Refusal> {
    let bytes = fs::read(path).map_err(|error| damaged(path, error))?;
    serde_json::from_slice(&bytes).map_err(|error| damaged(path, error))
}

/// None until the run is over. Call this before reading the other files: the summary is written
/// last, so if it is there now, they are complete.
pub(super) fn read_summary<T: DeserializeOwned>(folder: &Path) -> Result<Option<T>, Refusal> {
    let path = folder.join(SUMMARY);
    path.exists().then(|| read_json(&path)).transpose()
}

/// A whole line, without its ending.
pub(super) struct Line<'a> {
    pub text: &'a str,
    pub number: u64,
    /// Its bytes in the file, with its ending.
    pub place: Range<u64>,
}

impl Line<'_> {
    pub(super) fn error(&self, cause: impl Display) -> String {
        format!("line {}: {cause}", self.number)
    }
}

#[derive(Debug)]
pub(super) struct GrowingFile {
    path: PathBuf,
    header: Option<&'static str>,
    most_line_bytes: u64,
    bytes_read: u64,
    lines_read: u64,
}

impl GrowingFile {
    pub(super) fn new(path: PathBuf, header: Option<&'static str>) -> Self {
        Self {
            path,
            header,
            most_line_bytes: 16 << 20,
            bytes_read: 0,
            lines_read: 0,
        }
    }

    pub(super) fn with_lines_of_up_to(self, most_line_bytes: u64) -> Self {
        Self {
            most_line_bytes,
            ..self
        }
    }

    /// Gives each new line to `take`, and leaves a last one that is only partly written.
    pub(super) fn read_new(
        &mut self,
        mut take: impl FnMut(&Line) -> Result<(), String>,
    ) -> Result<(), Refusal> {
        let mut file = BufReader::with_capacity(1 << 16, self.open_at(self.bytes_read)?);
        let mut bytes = Vec::new();
        loop {
            let number = self.lines_read + 1;
            let bad_line = |cause: &str| self.damaged(format!("line {number}: {cause}"));
            bytes.clear();
            let read = (&mut file)
                .take(self.most_line_bytes)
                .read_until(b'\n', &mut bytes);
            let length = read.map_err(|error| self.damaged(error))? as u64;
            if length == self.most_line_bytes {
                return Err(bad_line("it is too long"));
            }
            if !bytes.ends_with(b"\n") {
                return Ok(());
            }
            let text = str::from_utf8(&bytes).map_err(|_| bad_line("it is not text"))?;
            let line = Line {
                text: text.trim_ascii_end(),
                number,
                place: self.bytes_read..self.bytes_read + length,
            };
            match self.header.filter(|_| number == 1) {
                Some(header) if header != line.text => {
                    return Err(bad_line(&format!("the header should be `{header}`")));
                }
                Some(_) => {}
                None => take(&line).map_err(|cause| self.damaged(cause))?,
            }
            (self.bytes_read, self.lines_read) = (line.place.end, number);
        }
    }

    pub(super) fn read_again(&self, place: &Range<u64>) -> Result<String, Refusal> {
        let mut bytes = vec![0; (place.end - place.start) as usize];
        let read = self.open_at(place.start)?.read_exact(&mut bytes);
        read.map_err(|error| self.damaged(error))?;
        String::from_utf8(bytes).map_err(|error| self.damaged(error))
    }

    pub(super) fn damaged(&self, cause: impl Display) -> Refusal {
        damaged(&self.path, cause)
    }

    fn open_at(&self, offset: u64) -> Result<File, Refusal> {
        let mut file = File::open(&self.path).map_err(|error| self.damaged(error))?;
        file.seek(SeekFrom::Start(offset))
            .map_err(|error| self.damaged(error))?;
        Ok(file)
    }
}
