//! The files that a script can import or read, as far as its text shows.
//!
//! They are copied to the run folder, to robots on other machines and to a sweep's snapshot. The
//! rest of the script's folder may be large or private, and is left out.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use sculpt_model::program::File;

use super::discovery::{entries, is_python};
use super::mentions::Mentions;
use crate::{files, header, limits};

/// The Coachbot simulator keeps programs in a folder of this name, and works in the one above.
const SIMULATOR_FOLDER: &str = "user";
/// Folders with one of these in them hold results or an interpreter, and never a program's inputs.
const NOT_INPUTS: [&str; 3] = ["sweep.json", "start_poses.csv", "pyvenv.cfg"];

/// How many folders below the script's own are searched.
const DEEPEST: usize = 5;
/// And how many above it, if the script works out paths from its own.
const HIGHEST: usize = 2;
const SETTINGS_FORMATS: &str = "cfg conf ini toml yaml yml";

#[derive(Clone, Debug)]
pub struct Bundle {
    /// The lowest folder that holds all of the files.
    pub root: PathBuf,
    /// Within `root`. The script is first.
    pub paths: Vec<PathBuf>,
}

impl Bundle {
    pub fn of(script: &Path) -> io::Result<Self> {
        let home = Path::new(".")
            .join(script.parent().unwrap_or(Path::new("")))
            .canonicalize()?;
        let script = home.join(script.file_name().unwrap_or_default());
        let mut search = Search {
            home: &home,
            mentions: Mentions::default(),
            folders: BTreeSet::from([home.clone()]),
            packages: BTreeSet::new(),
            files: BTreeSet::new(),
        };
        search.take(&script);
        while search.widen() {}

        let Search {
            mentions, files, ..
        } = &search;
        let names_own_folder =
            mentions.names(SIMULATOR_FOLDER) || mentions.imports(SIMULATOR_FOLDER);
        let above = usize::from(names_own_folder && home.ends_with(SIMULATOR_FOLDER));
        let holds_all = |folder: &&Path| files.iter().all(|file| file.starts_with(folder));
        let root = home
            .ancestors()
            .skip(above)
            .find(holds_all)
            .unwrap_or(&home);
        let others = files.iter().filter(|&file| *file != script);
        let within = [&script]
            .into_iter()
            .chain(others)
            .filter_map(|file| file.strip_prefix(root).ok());
        Ok(Self {
            root: root.to_owned(),
            paths: within.map(Path::to_owned).collect(),
        })
    }

    /// Fails if they are too large to copy for each run.
    pub fn read(&self) -> io::Result<Vec<File>> {
        let (mut files, mut room) = (Vec::new(), limits::PROGRAM_MEGABYTES << 20);
        for path in &self.paths {
            let size = self.root.join(path).metadata()?.len();
            room = room.checked_sub(size).ok_or_else(|| {
                let (path, most) = (path.display(), limits::PROGRAM_MEGABYTES);
                io::Error::other(format!(
                    "with {path}, the program's files are over {most} MB"
                ))
            })?;
            let bytes = fs::read(self.root.join(path))?;
            files.push(File {
                path: path.to_string_lossy().into_owned(),
                bytes,
            });
        }
        Ok(files)
    }

    /// The data files, each with a name by which the script finds it from its working folder.
    pub fn data(&self) -> Vec<(&Path, &Path)> {
        let home = self.paths[0].parent().unwrap_or(Path::new(""));
        let above = home.parent().filter(|_| home.ends_with(SIMULATOR_FOLDER));
        let mut named = Vec::new();
        // The later wins where two have one name.
        for base in above.into_iter().chain([home]) {
            let data = self.paths.iter().filter(|path| !is_python(path));
            named.extend(
                data.filter_map(|path| Some((path.as_path(), path.strip_prefix(base).ok()?))),
            );
        }
        named
    }
}

struct Search<'a> {
    home: &'a Path,
    mentions: Mentions,
    /// Those in which any file that is mentioned counts.
    folders: BTreeSet<PathBuf>,
    /// Those that are imported, in which every module counts too.
    packages: BTreeSet<PathBuf>,
    files: BTreeSet<PathBuf>,
}

impl Search<'_> {
    /// Takes all that is mentioned so far. Returns whether anything was new.
    fn widen(&mut self) -> bool {
        let size = |it: &Self| it.files.len() + it.folders.len() + it.packages.len();
        let before = size(self);
        let relative = self
            .mentions
            .paths
            .iter()
            .filter(|path| path.contains('/') && !path.starts_with('/'));
        for path in Vec::from_iter(relative.map(|path| self.home.join(path))) {
            let Some((folder, name)) = path
                .parent()
                .and_then(|it| it.canonicalize().ok())
                .zip(path.file_name())
            else {
                continue;
            };
            let path = folder.join(name);
            match path.is_dir() {
                true => self.open(&path),
                false => self.take(&path),
            }
        }
        for folder in self.folders.clone() {
            entries(&folder)
                .iter()
                .for_each(|entry| self.consider(entry, true));
        }
        let levels = match self.mentions.locates_itself {
            true => HIGHEST,
            false => usize::from(self.home.ends_with(SIMULATOR_FOLDER)),
        };
        // The root has folders such as `sys` and `lib`, which are not what a program imports.
        let above = self
            .home
            .ancestors()
            .skip(1)
            .filter(|it| it.parent().is_some());
        for (level, folder) in above.take(levels).enumerate() {
            for entry in entries(folder) {
                let name = entry.file_name().unwrap_or_default().to_string_lossy();
                if !self.home.starts_with(&entry) && (level == 0 || self.mentions.names(&name)) {
                    self.consider(&entry, false);
                }
            }
        }
        size(self) > before
    }

    /// A file that only fits a pattern counts if it is `within` the script's own folders.
    fn consider(&mut self, path: &Path, within: bool) {
        let [name, stem] =
            [path.file_name(), path.file_stem()].map(|it| it.unwrap_or_default().to_string_lossy());
        let is_hidden = name.starts_with('.') || name == "__pycache__";
        let may_guess = within && !is_hidden;
        let is_in_package =
            !is_hidden && path.parent().is_some_and(|it| self.packages.contains(it));
        let is_imported = is_in_package
            || self.mentions.imports(&stem)
            || may_guess && self.mentions.could_import(&stem);
        let is_named = self.mentions.names(&name);
        let may_be_named = is_named
            || may_guess
                && self
                    .mentions
                    .could_name(path.parent().unwrap_or(path), &name);
        if self.mentions.makes(&name) {
            return;
        }
        if path.is_dir() {
            if is_in_package || self.mentions.imports(&name) {
                self.packages.insert(path.to_owned());
            }
            if is_imported || may_be_named {
                self.open(path);
            }
        } else if is_python(path) && (is_imported || is_named) || !is_python(path) && may_be_named {
            self.take(path);
        }
    }

    fn open(&mut self, folder: &Path) {
        // Links could lead round in a circle.
        let is_too_deep = folder.iter().count() > self.home.iter().count() + DEEPEST;
        if !is_too_deep && !NOT_INPUTS.iter().any(|name| folder.join(name).exists()) {
            self.folders.insert(folder.to_owned());
        }
    }

    fn take(&mut self, path: &Path) {
        let is_first = self.files.is_empty();
        if (is_first || path.is_file()) && self.files.insert(path.to_owned()) {
            // Settings may name further files.
            let extension = path.extension().unwrap_or_default().to_string_lossy();
            let text = || files::read_text(path, limits::FILE_MEGABYTES).unwrap_or_default();
            if is_first || is_python(path) || extension == "json" {
                self.mentions.add(&text());
            } else if header::is_among(&extension, SETTINGS_FORMATS) {
                self.mentions.add_unquoted(&text());
            }
        }
    }
}
