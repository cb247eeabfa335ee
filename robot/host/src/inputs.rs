//! Real copies of a program's data files in its working folder, where any library finds them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sculpt_model::program::Input;

use crate::{folder, output};

/// The age of every copy, so that any write to one shows. The shim knows it too.
const COPY_DATE: Duration = Duration::from_secs(1_000_000_000);

/// Dropping this removes the copies that were not written to, which leaves the program's own output.
#[derive(Debug, Default)]
pub struct PlacedInputs {
    folder: PathBuf,
    paths: Vec<PathBuf>,
}

impl PlacedInputs {
    /// Relative sources are within `base`.
    pub fn new(inputs: &[Input], base: &Path, folder: &Path) -> io::Result<Self> {
        let mut placed = Self {
            folder: folder.to_owned(),
            paths: Vec::new(),
        };
        for input in inputs.iter().filter(|input| input.name != output::NAME) {
            let (source, path) = (
                base.join(&input.source),
                folder::make_place(folder, input.name.as_ref())?,
            );
            let mut copy = File::create(&path)?;
            io::copy(&mut File::open(source)?, &mut copy)?;
            copy.set_modified(SystemTime::UNIX_EPOCH + COPY_DATE)?;
            placed.paths.push(path);
        }
        Ok(placed)
    }
}

impl Drop for PlacedInputs {
    fn drop(&mut self) {
        let date = Some(SystemTime::UNIX_EPOCH + COPY_DATE);
        for path in &self.paths {
            if path
                .symlink_metadata()
                .is_ok_and(|it| it.modified().ok() == date)
            {
                _ = fs::remove_file(path);
                // These go only if they are empty.
                let within = path.ancestors().skip(1).take_while(|&it| it != self.folder);
                within.for_each(|folder| _ = fs::remove_dir(folder));
            }
        }
    }
}
