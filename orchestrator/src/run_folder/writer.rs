//! What the writers of both kinds of run folder share.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::radio::RadioFiles;
use super::{SCENARIO, SUMMARY};
use crate::files::{self, NamedFile};

const LOGS: &str = "logs";

#[derive(Debug)]
pub(crate) struct RunFolder {
    pub path: PathBuf,
    /// Nothing, unless it is replaced.
    pub radio: RadioFiles,
}

impl RunFolder {
    /// Begins to fill a folder that holds no results.
    pub(super) fn begin(path: &Path, scenario_toml: &str) -> io::Result<Self> {
        // `create_new`, in case two runs were given the same empty folder.
        File::create_new(path.join(SCENARIO))?.write_all(scenario_toml.as_bytes())?;
        fs::create_dir(path.join(LOGS))?;
        Ok(Self {
            path: path.to_owned(),
            radio: RadioFiles::default(),
        })
    }

    pub(crate) fn logs(&self) -> PathBuf {
        self.path.join(LOGS)
    }

    pub(super) fn create(&self, name: &str) -> io::Result<NamedFile> {
        NamedFile::create_new(self.path.join(name))
    }

    /// The summary is written last, so a folder that has one is complete.
    pub(super) fn write_summary(&self, summary: &impl Serialize) -> io::Result<()> {
        let json = serde_json::to_string_pretty(summary)? + "\n";
        files::replace(&self.path.join(SUMMARY), json)
    }
}

/// In one write, so that a reader seldom meets half a line.
pub(super) fn write_json_line(file: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    file.write_all((serde_json::to_string(value)? + "\n").as_bytes())
}
