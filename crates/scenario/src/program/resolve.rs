//! From a document to a scenario with a program: its files, and the checks that involve several keys.

use std::path::{Path, PathBuf};

use sculpt_model::program::{PHYSICS_STEP, Profile, SwarmSpec};
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::Span;

use super::discovery::Companions;
use super::keys::{Draft, FaultDraft, ProgramDraft};
use super::scenario::{Fault, Poses, Program, RadioChange, Scenario};
use super::settings::Settings;
use super::{discovery, poses};
use crate::cache::Files;
use crate::document::Value;
use crate::error::Problem;
use crate::files::absolute_if_file;
use crate::kinds::Time;
use crate::radio_update::UpdateReader;
use crate::warnings::Warnings;
use crate::{fault, files, radio, section, walls};

const DEFAULT_FAULT_LENGTH: Span = Span::from_secs(5);
/// How many robots there are if nothing says.
const DEFAULT_ROBOTS: u16 = 10;

pub(crate) fn scenario(name: &str, files: &Files, document: &Value) -> Result<Scenario, Problem> {
    let folder = files.folder;
    // The first reading finds the program, beside which are the defaults for the second.
    let mut draft = Draft::default();
    section::fill(&mut draft, document)?;
    let program = program(&draft.program, folder)?;
    let (home, file_name) = match &program {
        Program::Python(file) => (
            file.parent().unwrap_or(folder),
            file.file_name().unwrap_or_default().to_string_lossy(),
        ),
        Program::Command(_) => (folder, "".into()),
    };
    let mut warnings = Warnings::default();
    let chosen = document
        .get("program.profile")
        .map(|_| draft.program.api.profile);
    let named = draft
        .program
        .settings
        .as_deref()
        .map(|name| read_settings(name, files))
        .transpose()?;
    let wants_settings = named.is_none() && chosen != Some(Profile::Testbed);
    let found = Companions::of(&file_name, home, wants_settings, files.cache, &mut warnings)?;
    let has_preset = draft.radio.preset.is_some();
    let mut draft = Draft::for_profile(chosen.unwrap_or_default());
    if let Some(settings) = named.or(found.settings) {
        draft = Draft::for_profile(chosen.unwrap_or(Profile::Simulator));
        settings.apply(&mut draft, &mut warnings)?;
        if has_preset {
            warnings.note("the radio's range is its preset's, and not the settings'".to_owned());
        }
    }
    section::fill(&mut draft, document)?;
    draft.radio = radio::resolve(draft.radio, document, &mut warnings)?;
    fit_messages_and_frames(&mut draft, document, &mut warnings);
    if document.get("pose.jitter").is_none() {
        draft.pose.jitter = draft.pose.jitter.min(draft.pose.period);
    }
    check(&draft)?;

    let (robots, poses) = starting_poses(&draft, files, found.poses, &mut warnings)?;
    let score = draft
        .program
        .score
        .as_deref()
        .map(|it| locate("program.score", it, folder));
    let faults = faults(
        std::mem::take(&mut draft.faults),
        draft.duration,
        robots,
        &mut warnings,
    )?;
    let python = draft
        .program
        .python
        .as_ref()
        .map(|word| absolute_if_file(word, folder, true));
    let reader = UpdateReader {
        document,
        files,
        radio: draft.radio,
        robots,
        duration: Some(draft.duration),
        warnings: &mut warnings,
    };
    Ok(Scenario {
        name: name.to_owned(),
        duration: draft.duration,
        radio_changes: radio_changes(&draft, reader)?,
        swarm: SwarmSpec {
            seed: draft.seed,
            api: draft.program.api,
            body: draft.swarm.body,
            pose: draft.pose,
            floor: draft.floor,
            radio: draft.radio,
            walls: walls::resolve(&draft.walls)?,
            clock: draft.clock,
            params: draft.params,
        },
        requirements: draft.requirements,
        robots,
        program,
        poses,
        python,
        score: score.transpose()?,
        faults,
        warnings,
    })
}

/// A real radio's frames have a limit of their own. Otherwise a frame holds the longest message.
fn fit_messages_and_frames(draft: &mut Draft, document: &Value, warnings: &mut Warnings) {
    let (api, radio) = (&mut draft.program.api, &mut draft.radio);
    let is_left_out = |key| document.get(key).is_none();
    if radio.preset.is_none() {
        if is_left_out("radio.max_frame_bytes") {
            radio.max_frame_bytes = api.message_bytes.max(RadioSpec::SMALLEST_FRAME_BYTES);
        }
    } else if api.pads_messages
        && api.message_bytes > radio.max_frame_bytes
        && is_left_out("program.message_bytes")
    {
        api.message_bytes = radio.max_frame_bytes;
        warnings.push(format!(
            "every message is cut or padded to {} bytes, to fit this radio's frames: set \
             `program.message_bytes` to say so",
            api.message_bytes
        ));
    }
}

fn program(draft: &ProgramDraft, folder: &Path) -> Result<Program, Problem> {
    match (&draft.file, &draft.command) {
        (Some(_), Some(_)) => {
            let problem = Problem::new(
                "the program has both a `file` and a `command`",
                "take one out",
            );
            Err(problem.at_keys(["program.command", "program.file"]))
        }
        (Some(file), None) => locate("program.file", file, folder).map(Program::Python),
        (None, Some(words)) => {
            let word = |(index, word): (usize, &String)| absolute_if_file(word, folder, index == 0);
            Ok(Program::Command(
                words.iter().enumerate().map(word).collect(),
            ))
        }
        (None, None) => locate("program", "usr_code.py", folder)
            .map(Program::Python)
            .map_err(|_| {
                Problem::missing("program", "file", "name a Python file, or give a `command`")
            }),
    }
}

fn read_settings(name: &str, files: &Files) -> Result<Settings, Problem> {
    let settings = Settings::read(
        &locate("program.settings", name, files.folder)?,
        files.cache,
    )?;
    let help = "name a file with keys such as NUMBER_OF_ROBOTS or Swarm_Size";
    let refusal = || {
        Problem::new(format!("{name} has none of a simulator's settings"), help)
            .at_key("program.settings")
    };
    Some(settings)
        .filter(Settings::are_a_simulators)
        .ok_or_else(refusal)
}

fn locate(key: &str, name: &str, folder: &Path) -> Result<PathBuf, Problem> {
    let path = files::locate(folder, name);
    std::path::absolute(&path)
        .ok()
        .filter(|path| path.is_file())
        .ok_or_else(|| {
            let help = "give its path from the scenario's folder";
            Problem::new(format!("there is no file {}", path.display()), help).at_key(key)
        })
}

fn check(draft: &Draft) -> Result<(), Problem> {
    let (body, floor, pose) = (&draft.swarm.body, &draft.floor, &draft.pose);
    let refuse = |message: &str, help: &str, keys: &[&str]| {
        Err(Problem::new(message, help).at_keys(keys.iter().copied()))
    };
    let top_speed = body.unit_speed_mps * body.most_units * (1.0 + body.speed_spread);
    if top_speed * PHYSICS_STEP.as_secs_f64() > body.diameter_m / 4.0 {
        let help = format!("a robot may cover up to a quarter of its width in {PHYSICS_STEP}");
        let keys = [
            "swarm.unit_speed_mps",
            "swarm.most_units",
            "swarm.diameter_m",
        ];
        return refuse(
            "robots this fast could pass through each other unseen",
            &help,
            &keys,
        );
    }
    if (floor.max_x_m - floor.min_x_m).min(floor.max_y_m - floor.min_y_m) < body.diameter_m {
        let keys = [
            "floor.min_x_m",
            "floor.max_x_m",
            "floor.min_y_m",
            "floor.max_y_m",
        ];
        return refuse(
            "the floor has no room for a robot",
            "move its edges apart",
            &keys,
        );
    }
    if pose.jitter > pose.period {
        let help = "make `jitter` no more than `period`";
        return refuse(
            "poses would overtake each other",
            help,
            &["pose.jitter", "pose.period"],
        );
    }
    if pose.record_period.as_nanos() % PHYSICS_STEP.as_nanos() != 0 {
        let help = format!("make it a multiple of {}", Time::format(PHYSICS_STEP));
        return refuse(
            "poses are recorded only between physics steps",
            &help,
            &["pose.record_period"],
        );
    }
    if draft.clock.sync {
        let help = "take `sync` out: keeping clocks in step is up to the program";
        return refuse(
            "sculpt does not synchronise a program's clocks",
            help,
            &["clock.sync"],
        );
    }
    Ok(())
}

fn starting_poses(
    draft: &Draft,
    files: &Files,
    found: Vec<PathBuf>,
    warnings: &mut Warnings,
) -> Result<(u16, Poses), Problem> {
    let wanted = draft.swarm.robots;
    let candidates = match &draft.program.poses {
        Some(name) => vec![locate("program.poses", name, files.folder)?],
        None => found,
    };
    let mut too_few = None;
    for path in candidates {
        let name = path.display();
        let problem = |message: String, help: &str| {
            Problem::new(message, help).at_keys(["program.poses", "swarm.robots"])
        };
        if discovery::is_python(&path) {
            let help =
                "set `swarm.robots`, or give `program.settings` a file with NUMBER_OF_ROBOTS";
            let unknown = || {
                problem(
                    format!("nothing says how many robots {name} must place"),
                    help,
                )
            };
            warnings.note(format!("the poses are from {name}"));
            return Ok((wanted.ok_or_else(unknown)?, Poses::Script(path)));
        }
        let (text, mut said) = (
            files.cache.text(&path).map_err(|error| error.to_string()),
            Warnings::default(),
        );
        let mut rows = text
            .and_then(|text| poses::parse_with_names(&text, draft.program.pose_columns.as_deref(), &mut said))
            .map_err(|cause| {
                let help =
                    "each line is id,x,y,theta, in metres and radians, such as 0,0.5,-0.25,3.14. \
                     `program.pose_columns` names other columns, as in \"x_cm, y_cm, -, theta_deg\"";
                Problem::new(format!("cannot read the poses in {name}: {cause}"), help)
                    .at_key("program.poses")
            })?;
        let robots = wanted.unwrap_or(rows.len() as u16);
        if rows.len() >= robots.into() {
            warnings.note(format!("the poses are from {name}"));
            warnings.add_about(&name.to_string(), &said);
            rows.truncate(robots.into());
            return Ok((robots, Poses::Rows(rows)));
        }
        let message = format!(
            "there are {robots} robots, but {name} has {} poses",
            rows.len()
        );
        too_few.get_or_insert(problem(message, "add poses, or lower `swarm.robots`"));
    }
    if let Some(problem) = too_few {
        return Err(problem);
    }
    let robots = wanted.unwrap_or(DEFAULT_ROBOTS);
    if wanted.is_none() {
        warnings.push(format!(
            "there is no init_pose.csv, so {robots} robots start at random places"
        ));
    }
    let rows = poses::scatter(
        robots,
        &draft.floor,
        draft.swarm.body.diameter_m,
        draft.seed,
    );
    let crowded = || {
        let problem = Problem::new(
            format!("{robots} robots do not fit at random on the floor"),
            "give `program.poses`",
        );
        problem.at_key("swarm.robots")
    };
    Ok((robots, Poses::Rows(rows.ok_or_else(crowded)?)))
}

fn faults(
    drafts: Vec<FaultDraft>,
    duration: Span,
    robots: u16,
    warnings: &mut Warnings,
) -> Result<Vec<Fault>, Problem> {
    let mut faults = Vec::new();
    for (number, FaultDraft { at, lasts, effect }) in (1..).zip(drafts) {
        let entry = format!("fault.{number}");
        if lasts.is_some() {
            effect.warn_if_endless(&format!("{entry}.lasts"), warnings);
        }
        faults.push(Fault {
            at: time_within(duration, &entry, at)?,
            kind: effect.resolve(&entry, lasts.unwrap_or(DEFAULT_FAULT_LENGTH), robots)?,
        });
    }
    fault::warn_of_crashed_targets(faults.iter().map(|it| (it.at, &it.kind)), robots, warnings);
    Ok(faults)
}

fn radio_changes(draft: &Draft, reader: UpdateReader) -> Result<Vec<RadioChange>, Problem> {
    let from_boot = |update| (Span::ZERO, "radio".to_owned(), update);
    let mut entries = Vec::from_iter(draft.radio_trace.as_update().map(from_boot));
    for (number, change) in (1..).zip(&draft.radio_changes) {
        let entry = format!("radio_change.{number}");
        let at = change
            .at
            .or(change.update.may_start_at_boot().then_some(Span::ZERO));
        entries.push((
            time_within(draft.duration, &entry, at)?,
            entry,
            change.update.clone(),
        ));
    }
    let change = |(at, update)| RadioChange { at, update };
    Ok(reader.read(entries)?.into_iter().map(change).collect())
}

fn time_within(duration: Span, entry: &str, at: Option<Span>) -> Result<Span, Problem> {
    let at = at.ok_or_else(|| Problem::missing(entry, "at", "say when, as in `at = \"30s\"`"))?;
    if at >= duration {
        let message = format!("`{entry}.at` is {at}, but the run ends at {duration}");
        let problem = Problem::new(message, "name an earlier time, or raise `duration`");
        return Err(problem.at_keys([&format!("{entry}.at"), "duration"]));
    }
    Ok(at)
}
