//! `sculpt init`: writes a scenario to start from.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use sculpt_host::Shim;
use sculpt_scenario::paper::Scenario;
use sculpt_scenario::program::is_python;
use sculpt_scenario::{Override, Source, built_in};

use crate::files::cannot_write;
use crate::run_folder::SCENARIO;
use crate::status::{self, Failure, Refusal, Status};
use crate::terminal;
use crate::terminal::paper::drawing;

/// A larger swarm is slow to run as one process for each robot.
const MOST_PROCESSES_ADVISED: u16 = 200;

#[derive(Debug, Args)]
pub(crate) struct InitArgs {
    /// A file that does not exist yet. A program or a method gets a folder, which by default has its name
    /// [default: scenario.toml]
    file: Option<PathBuf>,
    /// The built-in scenario to copy; an example program: fireflies, gradient, orbit or
    /// charging-loop; or an example method: memory-message or pass-back.
    #[arg(long, value_name = "NAME", default_value = "starter")]
    from: String,
    /// Take the shape from a picture, a grid of 0 and 1, or a map.
    #[arg(long, value_name = "FILE", conflicts_with = "from")]
    shape: Option<PathBuf>,
    /// With --shape, short for --set shape.width=N: how many boxes across.
    #[arg(long, value_name = "N", requires = "shape", conflicts_with = "from")]
    width: Option<String>,
    /// With --shape, set a scenario key, as in --set shape.invert=true.
    #[arg(
        long,
        value_name = "KEY=VALUE",
        requires = "shape",
        conflicts_with = "from"
    )]
    set: Vec<Override>,
}

pub(crate) fn run(args: &InitArgs) -> Result<Status, Failure> {
    if let Some(files) = built_in::program(&args.from) {
        return write_program(args.file.as_deref().unwrap_or(args.from.as_ref()), files);
    }
    if let Some(text) = built_in::method(&args.from) {
        return write_method(args.file.as_deref().unwrap_or(args.from.as_ref()), text);
    }
    let file = args.file.as_deref().unwrap_or(SCENARIO.as_ref());
    let Some(shape) = &args.shape else {
        let text = built_in::text(&args.from).ok_or_else(|| {
            let message = format!("there is no built-in scenario `{}`", args.from);
            let help = "`sculpt list` names them; for a picture or a grid, use --shape";
            Failure::bad_input(Refusal::new(message, help))
        })?;
        create(file, text).map_err(Failure::bad_input)?;
        return status::print(|out| writeln!(out, "{}", advice(file, "")));
    };

    let width = args.width.iter().map(|it| Override::new("shape.width", it));
    let overrides = Vec::from_iter(args.set.iter().cloned().chain(width));
    let scenario = Source::of_shape_file(shape).resolve(&overrides);
    let scenario = scenario.map_err(Failure::bad_input)?;
    create(file, &commented(&scenario)).map_err(Failure::bad_input)?;
    let swarm = &scenario.setup.swarm;
    let options = if swarm.robots > MOST_PROCESSES_ADVISED {
        " --engine sim"
    } else {
        ""
    };
    status::print(|out| {
        writeln!(out, "{}", drawing::path(&swarm.shape))?;
        terminal::warnings(scenario.warnings.as_slice(), out)?;
        writeln!(
            out,
            "Boxes: {}. Robots: {}.",
            swarm.shape.box_count(),
            swarm.robots
        )?;
        writeln!(out, "{}", advice(file, options))
    })
}

/// If `target` is named like a scenario, it is one, and the other files go beside it.
fn write_program(target: &Path, files: built_in::ProgramFiles) -> Result<Status, Failure> {
    let is_scenario = target.extension().is_some_and(|it| it == "toml");
    let folder = target.parent().filter(|_| is_scenario).unwrap_or(target);
    let files = files.map(|(name, text)| match name {
        SCENARIO if is_scenario => (target.to_owned(), text),
        _ => (folder.join(name), text),
    });
    create_all(folder, &files).map_err(Failure::bad_input)?;
    status::print(|out| writeln!(out, "{}", advice(target, "")))
}

/// If `target` is named like a Python file, it is the method. If not, it is the method's folder.
fn write_method(target: &Path, text: &str) -> Result<Status, Failure> {
    let method = match is_python(target) {
        true => target.to_owned(),
        false => target.join("method.py"),
    };
    let folder = method.parent().unwrap_or(target);
    let mut files = vec![(method.clone(), text)];
    // For editors and type checkers. Several methods in one folder share it.
    let stub = folder.join("sculpt.pyi");
    files.extend((!stub.exists()).then_some((stub, Shim::METHOD_API)));
    create_all(folder, &files).map_err(Failure::bad_input)?;
    let (name, argument) = (method.display(), argument(&method));
    status::print(|out| {
        writeln!(
            out,
            "Wrote {name}. Try `sculpt run n-to-u --engine sim --method {argument}`."
        )
    })
}

/// Writes nothing if any of the files exists.
fn create_all(folder: &Path, files: &[(PathBuf, &str)]) -> Result<(), Refusal> {
    if let Some((taken, _)) = files.iter().find(|(path, _)| path.exists()) {
        let message = format!("{} exists already", taken.display());
        return Err(Refusal::new(message, "name another folder"));
    }
    fs::create_dir_all(folder).map_err(|error| {
        Refusal::new(
            cannot_write(folder, error),
            "name a folder that you can write",
        )
    })?;
    files.iter().try_for_each(|(path, text)| create(path, text))
}

/// The shape is written out as a map, so that it can be touched up and needs no other file.
fn commented(scenario: &Scenario) -> String {
    format!(
        "# In the map, # is a box, . is none, and E is the root, where robots come and go.\n\
         # The bottom left is box [0, 0]. `sculpt schema` describes every key.\n\n\
         {}\n\
         # [[gesture]]    # Each adds or removes one box.\n\
         # add = [2, 1]\n",
        scenario.to_short_toml()
    )
}

fn create(path: &Path, text: &str) -> Result<(), Refusal> {
    let written = File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Refusal::new(
            format!("{} exists already", path.display()),
            "name another file to write; a picture or a grid to read goes after --shape",
        ),
        _ => Refusal::new(cannot_write(path, error), "name a file that you can write"),
    })
}

fn advice(path: &Path, run_options: &str) -> String {
    let (name, argument) = (path.display(), argument(path));
    format!(
        "Wrote {name}. Try `sculpt check {argument}`, and then `sculpt run {argument}{run_options}`."
    )
}

/// As it must be typed in a shell.
fn argument(path: &Path) -> String {
    let mut name = path.display().to_string();
    // A name that starts with a dash would be taken for an option.
    if name.starts_with('-') {
        name.insert_str(0, "./");
    }
    shlex::try_quote(&name).unwrap_or_default().into_owned()
}
