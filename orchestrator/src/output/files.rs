//! Writing files, with errors that name them.

use std::fmt::Display;
use std::path::Path;
use std::{fs, io};

pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> io::Error {
    io::Error::other(format!("cannot write {}: {cause}", path.display()))
}

/// Whatever happens, the file is either as it was or whole.
pub(crate) fn replace(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let draft = path.with_added_extension("part");
    let written = fs::write(&draft, contents).and_then(|()| fs::rename(&draft, path));
    written.map_err(|error| {
        _ = fs::remove_file(&draft);
        cannot_write(path, error)
    })
}
