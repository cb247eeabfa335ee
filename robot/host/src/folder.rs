//! Folders as lists of files, for robots that share no disk with the orchestrator.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use sculpt_model::paper::custom::CustomMethod;
use sculpt_model::program::File;

/// A robot's files must fit in one message.
const MOST_MEGABYTES: u64 = 32;
const MOST_FILES: usize = 10_000;

/// Writes `files` within `folder`. A path that would lead outside it is an error.
pub fn unpack(files: &[File], folder: &Path) -> io::Result<()> {
    for File { path, bytes } in files {
        fs::write(make_place(folder, Path::new(path))?, bytes)?;
    }
    Ok(())
}

/// Writes the method's files within `folder`, and returns the path of the one to run.
pub fn unpack_method(method: &CustomMethod, folder: &Path) -> io::Result<PathBuf> {
    unpack(&method.files, folder)?;
    let first = method.files.first();
    let file = folder.join(
        &first
            .ok_or_else(|| io::Error::other("its file is missing"))?
            .path,
    );
    if !method.is_python {
        fs::set_permissions(&file, Permissions::from_mode(0o755))?;
    }
    Ok(file)
}

/// Makes the folders that lead to `path` within `folder`, and returns the whole path.
pub(crate) fn make_place(folder: &Path, path: &Path) -> io::Result<PathBuf> {
    if !path
        .components()
        .all(|part| matches!(part, Component::Normal(_)))
    {
        return Err(io::Error::other(format!(
            "{path:?} is not within the folder"
        )));
    }
    let path = folder.join(path);
    fs::create_dir_all(path.parent().unwrap_or(folder))?;
    Ok(path)
}

/// The files within `folder`, and a warning for each that is left out.
pub(crate) fn pack(folder: &Path) -> (Vec<File>, Vec<String>) {
    let (mut files, mut warnings) = (Vec::new(), Vec::new());
    let (mut pending, mut room) = (vec![folder.to_owned()], MOST_MEGABYTES << 20);
    while let Some(path) = pending.pop() {
        let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy();
        let mut visit = || {
            let metadata = path.symlink_metadata()?;
            if metadata.is_dir() {
                pending.extend(path.read_dir()?.flatten().map(|entry| entry.path()));
            } else if metadata.len() > room || files.len() == MOST_FILES {
                let limits = format!("a robot sends {MOST_MEGABYTES} MB, in {MOST_FILES} files");
                return Err(io::Error::other(limits));
            } else if metadata.is_file() {
                room -= metadata.len();
                let (path, bytes) = (name.to_string(), fs::read(&path)?);
                files.push(File { path, bytes });
            }
            Ok(())
        };
        if let Err(error) = visit()
            && warnings.len() < 3
        {
            warnings.push(format!("{name} was not sent back: {error}"));
        }
    }
    (files, warnings)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_come_back_as_they_went_and_never_land_outside() {
        let folder = tempfile::tempdir().unwrap();
        let inside = folder.path().join("inside");
        let file = |path: &str| File {
            path: path.to_owned(),
            bytes: vec![0, 255],
        };
        unpack(&[file("logs/a.csv")], &inside).unwrap();
        assert_eq!(pack(&inside), (vec![file("logs/a.csv")], vec![]));

        let outside = folder.path().join("outside");
        for path in ["../outside", outside.to_str().unwrap()] {
            assert!(unpack(&[file(path)], &inside).is_err());
            assert!(!outside.exists());
        }
    }
}
