//! Finds a program, its settings and its poses in a folder, by the names that Coachbot users give them.

use std::path::{Path, PathBuf};

use super::settings::Settings;
use crate::cache::Cache;
use crate::error::{Problem, ScenarioError};
use crate::warnings::Warnings;
use crate::{files, header, limits, wording};

/// Where the course labs and the Coachbot simulator keep their programs.
const SUBFOLDERS: [&str; 4] = ["", "fs", "user", "sim_pkg/user"];

const USUAL_SETTINGS: [&str; 2] = ["config.json", "coachswarm.conf"];

pub fn is_python(path: &Path) -> bool {
    has_extension(path, "py")
}

pub(crate) fn find_in(folder: &Path) -> Result<PathBuf, ScenarioError> {
    let name = folder.display();
    for folder in SUBFOLDERS.map(|subfolder| folder.join(subfolder)) {
        let usual = folder.join("usr_code.py");
        if usual.is_file() {
            return Ok(usual);
        }
        let defines_usr = |path: &PathBuf| {
            is_python(path)
                && files::read_text(path, limits::FILE_MEGABYTES)
                    .is_ok_and(|text| text.contains("def usr("))
        };
        let mut programs = files_in(&folder);
        programs.retain(defines_usr);
        if programs.len() > 1 {
            let paths = Vec::from_iter(programs.iter().map(|it| it.display().to_string()));
            let help = format!(
                "name one: {}",
                wording::one_of(paths.iter().map(String::as_str))
            );
            return Err(ScenarioError::new(
                format!("{name} has several programs"),
                help,
            ));
        }
        if let Some(only) = programs.pop() {
            return Ok(only);
        }
    }
    let help = format!(
        "name a folder that holds usr_code.py, or a file, such as {}",
        folder.join("scenario.toml").display()
    );
    Err(ScenarioError::new(
        format!("{name} is a folder with no program in it"),
        help,
    ))
}

/// The files that go with a program, which lie beside it.
pub(super) struct Companions {
    pub settings: Option<Settings>,
    /// The likeliest first.
    pub poses: Vec<PathBuf>,
}

impl Companions {
    /// `program` is the file's name, or empty for a command. The settings are read only if wanted.
    pub(super) fn of(
        program: &str,
        folder: &Path,
        wants_settings: bool,
        cache: &Cache,
        warnings: &mut Warnings,
    ) -> Result<Self, Problem> {
        let files = files_in(folder);
        let mut poses = poses_among(&files, program);
        if !wants_settings {
            return Ok(Self {
                settings: None,
                poses,
            });
        }
        let is_json = |path: &&PathBuf| has_extension(path, "json") || has_extension(path, "conf");
        let found = Vec::from_iter(
            files
                .iter()
                .filter(is_json)
                .filter_map(|path| Settings::read(path, cache).ok()),
        );
        let mut runs = Vec::from_iter(found.iter().flat_map(|batch| batch.runs_of(program)));
        runs.sort_by_key(|&[settings, _]| settings != Some(USUAL_SETTINGS[0]));
        runs.dedup();
        if let Some(&[Some(settings), init]) = runs
            .first()
            .filter(|[settings, _]| settings.is_some_and(|it| folder.join(it).is_file()))
        {
            if runs.len() > 1 {
                warnings.push(format!(
                    "batch files run {program} in several ways, and {settings} is \
                     used; `program.settings` chooses another"
                ));
            }
            poses.splice(
                ..0,
                init.map(|init| folder.join(init))
                    .filter(|path| path.is_file()),
            );
            let settings = Some(Settings::read(&folder.join(settings), cache)?);
            return Ok(Self { settings, poses });
        }

        let settings = settings_by_name(found, program, folder, cache, warnings)?;
        Ok(Self { settings, poses })
    }
}

/// The settings that are named after the program, or else the usual ones, or else the only ones.
fn settings_by_name(
    mut found: Vec<Settings>,
    program: &str,
    folder: &Path,
    cache: &Cache,
    warnings: &mut Warnings,
) -> Result<Option<Settings>, Problem> {
    found.retain(Settings::are_a_simulators);
    if let Some(own) = found
        .iter()
        .position(|it| is_named_after(program, &it.path))
    {
        return Ok(Some(found.swap_remove(own)));
    }
    let mut usual = USUAL_SETTINGS.iter().map(|name| folder.join(name));
    if let Some(path) = usual.find(|path| path.is_file()) {
        // It is read again so that a fault in it is reported.
        return Ok(Some(Settings::read(&path, cache)?).filter(Settings::are_a_simulators));
    }
    if found.len() > 1 {
        let names = Vec::from_iter(found.iter().map(|it| it.path.display().to_string()));
        warnings.push(format!(
            "no settings are read, since they could be {}; `program.settings` chooses",
            wording::one_of(names.iter().map(String::as_str))
        ));
        return Ok(None);
    }
    Ok(found.pop())
}

fn poses_among(files: &[PathBuf], program: &str) -> Vec<PathBuf> {
    let mut poses = files.to_vec();
    poses.retain(|path| may_be_poses(path, program));
    poses.sort_by_key(|path| {
        (
            !is_named_after(program, path),
            stem(path).len(),
            is_python(path),
        )
    });
    poses
}

fn may_be_poses(path: &Path, program: &str) -> bool {
    let stem = stem(path);
    let is_named =
        stem.starts_with("init_pose") || stem.starts_with("init_") && is_named_after(program, path);
    is_named && !stem.ends_with("errors") && (is_python(path) || has_extension(path, "csv"))
}

/// As `flock_config.json` and `init_flock.py` are named after `flock.py`.
fn is_named_after(program: &str, path: &Path) -> bool {
    let (own, mut words) = (
        header::words(&stem(Path::new(program))),
        header::words(&stem(path)),
    );
    words.retain(|word| !header::is_among(word, "config conf settings init pose poses"));
    !own.is_empty() && words == own
}

fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Files and folders alike, in order of name.
pub(super) fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = Path::new(".")
        .join(folder)
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let mut paths = Vec::from_iter(entries.map(|entry| folder.join(entry.file_name())));
    paths.sort();
    paths
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths = entries(folder);
    paths.retain(|path| path.is_file());
    paths
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(extension))
}
