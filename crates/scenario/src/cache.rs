//! The files that a scenario names, each read once. A sweep then decodes a picture only once, and
//! is not affected by a file that is edited while it runs.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use sculpt_model::program::File;

use crate::error::Problem;
use crate::radio_trace::{self, Trace};
use crate::shape_file::{self, Drawing, Options};
use crate::{files, limits};

/// Where a scenario's files are, and how they are read.
pub(crate) struct Files<'a> {
    /// The folder that holds the scenario.
    pub folder: &'a Path,
    pub cache: &'a Cache,
    pub shrink_to_fit: bool,
    /// The scenario is that of a run which is over, and must open even if it would now be refused.
    pub is_stored: bool,
}

/// Clones share their entries, which take no part in equality.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cache(Arc<Entries>);

#[derive(Debug, Default)]
struct Entries {
    drawings: Memo<(PathBuf, Options), Drawing>,
    texts: Memo<PathBuf, String>,
    methods: Memo<PathBuf, Arc<[File]>>,
    /// By their text, and the names that the user gave their columns.
    traces: Memo<(String, Option<String>), Trace>,
}

impl Cache {
    pub(crate) fn drawing(&self, path: &Path, options: Options) -> Result<Drawing, Problem> {
        let read = || shape_file::read(path, options);
        self.0.drawings.get((path.to_owned(), options), read)
    }

    pub(crate) fn text(&self, path: &Path) -> io::Result<String> {
        self.0.texts.get(path.to_owned(), || {
            files::read_text(path, limits::FILE_MEGABYTES)
        })
    }

    /// A custom method, and the files that it imports or reads.
    pub(crate) fn method(
        &self,
        path: &Path,
        read: impl FnOnce() -> Result<Vec<File>, Problem>,
    ) -> Result<Arc<[File]>, Problem> {
        self.0
            .methods
            .get(path.to_owned(), || read().map(Into::into))
    }

    pub(crate) fn trace_text(&self, path: &Path) -> io::Result<String> {
        self.0.texts.get(path.to_owned(), || {
            files::read_text(path, limits::TRACE_MEGABYTES)
        })
    }

    pub(crate) fn trace(&self, text: &str, names: Option<&str>) -> Result<Trace, String> {
        let key = (text.to_owned(), names.map(String::from));
        self.0.traces.get(key, || radio_trace::parse(text, names))
    }
}

impl PartialEq for Cache {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Debug)]
struct Memo<K, V>(Mutex<Vec<(K, V)>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V: Clone> Memo<K, V> {
    const MOST_ENTRIES: usize = 256;

    fn get<E>(&self, key: K, read: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, value)) = entries.iter().find(|(known, _)| *known == key) {
            return Ok(value.clone());
        }
        let value = read()?;
        entries.truncate(Self::MOST_ENTRIES - 1);
        entries.push((key, value.clone()));
        Ok(value)
    }
}
