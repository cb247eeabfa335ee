//! Reads a file line by line while another thread may still be writing it.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::status::Refusal;

const MOST_LINE_BYTES: u64 = 16 << 20;

pub(super) fn damaged(path: &Path, cause: impl Display) -> Refusal {
    let help = "running the folder's scenario.toml makes the run again";
    Refusal::new(format!("cannot read {}: {cause}", path.display()), help)
}

pub(super) struct GrowingFile {
    path: PathBuf,
    header: Option<&'static str>,
    bytes_read: u64,
    lines_read: u64,
}

impl GrowingFile {
    pub(super) fn new(path: PathBuf, header: Option<&'static str>) -> Self {
        Self {
            path,
            header,
            bytes_read: 0,
            lines_read: 0,
        }
    }

    /// Gives each new whole line to `take`, with its place in the file.
    pub(super) fn read_new(
        &mut self,
        mut take: impl FnMut(&str, Range<u64>) -> Result<(), String>,
    ) -> Result<(), Refusal> {
        let mut file = BufReader::with_capacity(1 << 16, self.open_at(self.bytes_read)?);
        let mut bytes = Vec::new();
        loop {
            let number = self.lines_read + 1;
            let bad_line = |cause: String| self.damaged(format!("line {number}: {cause}"));
            bytes.clear();
            let read = (&mut file)
                .take(MOST_LINE_BYTES)
                .read_until(b'\n', &mut bytes);
            let length = read.map_err(|error| self.damaged(error))? as u64;
            if length == MOST_LINE_BYTES {
                return Err(bad_line("it is too long".to_owned()));
            }
            if !bytes.ends_with(b"\n") {
                return Ok(());
            }
            let line = str::from_utf8(&bytes).map_err(|_| bad_line("it is not text".to_owned()))?;
            let (line, place) = (
                line.trim_ascii_end(),
                self.bytes_read..self.bytes_read + length,
            );
            match self.header.filter(|_| number == 1) {
                Some(header) if header != line => {
                    return Err(bad_line(format!("the header should be `{header}`")));
                }
                Some(_) => {}
                None => take(line, place.clone()).map_err(bad_line)?,
            }
            (self.bytes_read, self.lines_read) = (place.end, number);
        }
    }

    pub(super) fn read_again(&self, place: Range<u64>) -> Result<String, Refusal> {
        let mut text = String::new();
        let mut part = self.open_at(place.start)?.take(place.end - place.start);
        part.read_to_string(&mut text)
            .map_err(|error| self.damaged(error))?;
        Ok(text)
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

/// Reads a row of exactly `N` finite numbers.
pub(super) fn numbers<const N: usize>(line: &str) -> Result<[f64; N], String> {
    let refusal = || format!("a row should be {N} numbers");
    let (mut fields, mut row) = (line.split(','), [0.0; N]);
    for number in &mut row {
        let parsed = fields.next().and_then(|field| field.parse::<f64>().ok());
        *number = parsed.filter(|it| it.is_finite()).ok_or_else(refusal)?;
    }
    fields.next().map_or(Ok(row), |_| Err(refusal()))
}
