//! The files of a program that the `shapes` hash of a sweep covers.
//!
//! Stored sweeps hold that hash, so this must find what it always has. The `snapshot` has the rest.

use std::fs;
use std::path::{Path, PathBuf};

use sculpt_scenario::program::is_python;

const MOST_BYTES: u64 = 16 << 20;
const DEEPEST: u32 = 2;

/// The script; then each module, package or data file beside it that one of these names. None if
/// they are too large, or cannot be read.
pub(super) fn contents(script: &Path) -> Option<Vec<u8>> {
    let (folder, first) = (script.parent()?, PathBuf::from(script.file_name()?));
    let mut unused = candidates(folder, Path::new(""), 0);
    unused.retain(|path| *path != first);
    let (mut pending, mut all) = (vec![first], Vec::new());
    while let Some(path) = pending.pop() {
        if all.len() as u64 + folder.join(&path).metadata().ok()?.len() > MOST_BYTES {
            return None;
        }
        let bytes = fs::read(folder.join(&path)).ok()?;
        if is_python(&path) {
            let text = String::from_utf8_lossy(&bytes);
            pending.extend(unused.extract_if(.., |other| is_named_in(&text, other)));
        }
        all.extend(bytes);
    }
    Some(all)
}

/// The files in `root/within`, and then those of the packages not far below it, relative to `root`.
fn candidates(root: &Path, within: &Path, depth: u32) -> Vec<PathBuf> {
    let root = &Path::new(".").join(root);
    let entries = root.join(within).read_dir().into_iter().flatten().flatten();
    let mut entries = Vec::from_iter(entries.map(|entry| within.join(entry.file_name())));
    entries.sort();
    let files = entries.iter().filter(|path| root.join(path).is_file());
    let is_package =
        |path: &&PathBuf| depth < DEEPEST && root.join(path).join("__init__.py").is_file();
    let below = entries
        .iter()
        .filter(is_package)
        .flat_map(|path| candidates(root, path, depth + 1));
    files.cloned().chain(below).collect()
}

/// Whether `source` imports the module or package that `path` is in, or quotes its file name.
fn is_named_in(source: &str, path: &Path) -> bool {
    let top = Path::new(path.iter().next().unwrap_or_default());
    if !is_python(path) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        return ['"', '\'']
            .iter()
            .any(|quote| source.contains(&format!("{name}{quote}")));
    }
    let module = top.file_stem().unwrap_or_default().to_string_lossy();
    let imports = source.lines().filter(|line| line.contains("import"));
    let mut words =
        imports.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_'));
    words.any(|word| word == module)
}
