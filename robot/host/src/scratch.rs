//! A temporary folder that does not stay for long, even if its process is killed.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::Once;
use std::{env, io};

use rustix::process::geteuid;
use rustix::system::uname;
use tempfile::TempDir;

const LOCK: &str = ".lock";

/// Dropping this removes the folder. Its process holds a lock in it, which the kernel releases
/// however that ends, so a later process can tell that the folder was left behind.
#[derive(Debug)]
pub struct Scratch {
    folder: TempDir,
    _lock: File,
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        static TIDIED: Once = Once::new();
        // Machines may share the folder for temporary files, and yet not see each other's locks.
        let prefix = format!("sculpt@{}@", uname().nodename().to_string_lossy());
        TIDIED.call_once(|| remove_abandoned(&prefix));

        let folder = TempDir::with_prefix(prefix)?;
        let draft = folder.path().join("lock");
        let lock = File::create(&draft)?;
        // It gets its name only once it is held, and never on a file system that has no locks.
        if lock.try_lock().is_ok() {
            fs::rename(draft, folder.path().join(LOCK))?;
        }
        Ok(Self {
            folder,
            _lock: lock,
        })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

fn remove_abandoned(prefix: &str) {
    for entry in env::temp_dir().read_dir().into_iter().flatten().flatten() {
        let is_abandoned = entry.file_name().to_string_lossy().starts_with(prefix)
            && entry
                .metadata()
                .is_ok_and(|it| it.is_dir() && it.uid() == geteuid().as_raw())
            && File::open(entry.path().join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok());
        if is_abandoned {
            _ = fs::remove_dir_all(entry.path());
        }
    }
}
