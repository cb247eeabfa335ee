//! A copy of a sweep's programs and scripts, from which it runs, so that an edit cannot mix two versions.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use sculpt_host::Scratch;
use sculpt_scenario::program::{Bundle, Poses, Program, Scenario};
use sha2::{Digest, Sha256};

const COPIES: &str = "copies";

/// Each copy is at its original's absolute path within a temporary folder. Whatever else lies beside
/// or above it is there as a link, in case a program reads what it does not name.
#[derive(Debug)]
pub(crate) struct Snapshot {
    folder: Scratch,
    /// The copy of each script, by the path that the scenario gives.
    scripts: BTreeMap<PathBuf, PathBuf>,
    copies: BTreeSet<PathBuf>,
    /// Of the files' contents and names. Their places are left out, since shards may run elsewhere.
    hash: Sha256,
}

impl Snapshot {
    pub(super) fn of(scenarios: impl Iterator<Item = Scenario>) -> io::Result<Self> {
        let mut snapshot = Self {
            folder: Scratch::new()?,
            scripts: BTreeMap::new(),
            copies: BTreeSet::new(),
            hash: Sha256::new(),
        };
        for mut scenario in scenarios {
            for_each_script(&mut scenario, |script| snapshot.add(script))?;
        }
        for folder in snapshot.folders() {
            for entry in folder.read_dir().into_iter().flatten().flatten() {
                // This fails where there is a copy already.
                _ = symlink(entry.path(), snapshot.place_of(&entry.path()));
            }
        }
        Ok(snapshot)
    }

    pub(super) fn hash(&self) -> String {
        format!("{:x}", self.hash.clone().finalize())
    }

    /// Has the scenario use the copies.
    pub(super) fn apply_to(&self, scenario: &mut Scenario) -> io::Result<()> {
        let missing = |script: &Path| {
            io::Error::other(format!("{} is new since the sweep began", script.display()))
        };
        for_each_script(scenario, |script| {
            self.scripts
                .get(script)
                .cloned()
                .ok_or_else(|| missing(script))
        })
    }

    /// `text` with the originals' paths in place of the copies'.
    pub(super) fn with_original_paths(&self, text: &str) -> String {
        text.replace(&*self.folder.path().join(COPIES).to_string_lossy(), "")
    }

    /// Every folder that has an original in it or below it.
    fn folders(&self) -> BTreeSet<&Path> {
        self.copies
            .iter()
            .flat_map(|it| it.ancestors().skip(1))
            .collect()
    }

    fn place_of(&self, original: &Path) -> PathBuf {
        let relative = original.strip_prefix("/").unwrap_or(original);
        self.folder.path().join(COPIES).join(relative)
    }

    /// Returns the script's copy.
    fn add(&mut self, script: &Path) -> io::Result<PathBuf> {
        if let Some(copy) = self.scripts.get(script) {
            return Ok(copy.clone());
        }
        let Bundle { root, paths } = Bundle::of(script)?;
        let own_copy = self.place_of(&root.join(&paths[0]));
        self.scripts.insert(script.to_owned(), own_copy.clone());
        for path in paths {
            let original = root.join(&path);
            let copy = self.place_of(&original);
            if self.copies.insert(original.clone()) {
                fs::create_dir_all(copy.parent().unwrap_or(&copy))?;
                fs::copy(&original, &copy)?;
            }
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            self.hash
                .update(format!("{name} {}\n", copy.metadata()?.len()));
            io::copy(&mut File::open(copy)?, &mut self.hash)?;
        }
        Ok(own_copy)
    }
}

/// Keeps any file that a script made beside itself, as a score script may make a table of its own.
impl Drop for Snapshot {
    fn drop(&mut self) {
        for folder in self.folders() {
            for entry in self
                .place_of(folder)
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
            {
                let original = folder.join(entry.file_name());
                let is_new = !self.copies.contains(&original) && !original.exists();
                if is_new && entry.file_type().is_ok_and(|it| it.is_file()) {
                    _ = fs::copy(entry.path(), original);
                }
            }
        }
    }
}

/// Replaces the path of each file that the scenario runs.
fn for_each_script(
    scenario: &mut Scenario,
    mut replace: impl FnMut(&Path) -> io::Result<PathBuf>,
) -> io::Result<()> {
    match &mut scenario.program {
        Program::Python(path) => *path = replace(path)?,
        Program::Command(words) => {
            for word in words {
                // An interpreter finds its libraries by where it is installed.
                let path = Path::new(word);
                let is_installed =
                    path.is_symlink() || path.parent().is_some_and(|it| it.ends_with("bin"));
                if path.is_absolute() && path.is_file() && !is_installed {
                    *word = replace(path)?.to_string_lossy().into_owned();
                }
            }
        }
    }
    if let Poses::Script(path) = &mut scenario.poses {
        *path = replace(path)?;
    }
    if let Some(path) = &mut scenario.score {
        *path = replace(path)?;
    }
    Ok(())
}
