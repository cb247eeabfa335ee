//! The Python shim, which is built into the binary so that nothing need be installed.

use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use crate::scratch::Scratch;

macro_rules! embed {
    ($($name:literal,)*) => {
        [$(($name, include_str!(concat!("../shim/", $name))),)*]
    };
}

/// The shim's files, in a folder that lasts until this is dropped.
#[derive(Debug)]
pub struct Shim(Scratch);

impl Shim {
    /// The module `sculpt`, which a method imports.
    pub const METHOD_API: &str = include_str!("../shim/sculpt.py");

    pub fn install() -> io::Result<Self> {
        let files = embed![
            "main.py",
            "sculpt.py",
            "sculpt_shim/__init__.py",
            "sculpt_shim/check.py",
            "sculpt_shim/clocks.py",
            "sculpt_shim/division.py",
            "sculpt_shim/files.py",
            "sculpt_shim/fork_server.py",
            "sculpt_shim/hashes.py",
            "sculpt_shim/imports.py",
            "sculpt_shim/link.py",
            "sculpt_shim/method.py",
            "sculpt_shim/poses.py",
            "sculpt_shim/preload.py",
            "sculpt_shim/python2.py",
            "sculpt_shim/randomness.py",
            "sculpt_shim/robot.py",
            "sculpt_shim/run.py",
            "sculpt_shim/source.py",
        ];
        let folder = Scratch::new()?;
        fs::create_dir(folder.path().join("sculpt_shim"))?;
        for (name, text) in files {
            fs::write(folder.path().join(name), text)?;
        }
        Ok(Self(folder))
    }

    /// Where the shim is. Other files may be put here too.
    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    /// The start of a command line that does a `job`: `run`, `check`, `poses` or `method`.
    pub fn command(&self, python: impl Into<OsString>, job: &str) -> Vec<OsString> {
        vec![
            python.into(),
            self.folder().join("main.py").into(),
            job.into(),
        ]
    }
}
