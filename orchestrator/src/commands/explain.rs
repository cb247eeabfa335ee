//! `sculpt explain`: the story of a failure, from a repeat of its run.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use sculpt_runner::program::{self, Prepared};
use sculpt_runner::{Outcome, paper};
use sculpt_scenario::{AnyScenario, Source};
use serde::Deserialize;

use crate::run_folder::{SCENARIO, SUMMARY};
use crate::status::{self, Failure, Refusal, Status};
use crate::sweep::requirements;
use crate::{signals, terminal};

#[derive(Debug, Args)]
pub(crate) struct ExplainArgs {
    /// If the run is of a program, this runs that program again.
    #[arg(value_name = "RUN_DIR")]
    folder: PathBuf,
}

/// The part of `summary.json` that says whether there is anything to explain.
#[derive(Deserialize)]
struct Stored {
    outcome: Outcome,
    digest: String,
    violation: Option<StoredViolation>,
}

#[derive(Deserialize)]
struct StoredViolation {
    kind: String,
    message: String,
}

pub(crate) fn run(args: &ExplainArgs) -> Result<Status, Failure> {
    let stored = read_summary(&args.folder).map_err(Failure::bad_input)?;
    match stored.outcome {
        Outcome::Fail => {}
        Outcome::Pass => return say("The run passed, so there is no failure to explain."),
        Outcome::Error => {
            return say(
                "The run has no verdict, so there is no failure to explain. `error` in its summary says why.",
            );
        }
    }
    if let Some(unmet) = stored.violation.filter(|it| it.kind == requirements::KIND) {
        let message = terminal::program::printable(&unmet.message);
        return say(&format!(
            "FAIL: {message}
The robots broke no rule, so no one moment or message is to blame."
        ));
    }
    let source = Source::open(&args.folder.join(SCENARIO)).map_err(Failure::bad_input)?;
    let scenario = match source.has_program(&[]) {
        true => source.resolve_any(&[]),
        false => source
            .resolve_stored()
            .map(|it| AnyScenario::Paper(it.into())),
    };
    let scenario = scenario.map_err(Failure::bad_input)?;
    let doubts = scenario.warnings().as_slice().to_vec();
    let interrupt = signals::listen().map_err(Failure::emulator)?;
    let (verdict, story, digest, error) = match scenario {
        AnyScenario::Paper(scenario) => {
            let (summary, story) = paper::explain(&scenario, &interrupt);
            let verdict = terminal::paper::verdict(&summary);
            (verdict, story, summary.digest, summary.error)
        }
        AnyScenario::Program(scenario) => {
            let prepared = Prepared::new(*scenario, &interrupt)?;
            let (summary, story) =
                program::explain(&prepared, &interrupt).map_err(Failure::emulator)?;
            let verdict = terminal::program::verdict(&summary);
            (verdict, story, summary.digest, summary.error)
        }
    };
    if let Some(error) = error {
        return Err(Failure::emulator(error));
    }
    status::print(|out| {
        if digest != stored.digest {
            let warning = "the repeat differs from the stored run, as it will if that was on the wall \
                           clock, or its files have been edited or were misread. This is the story of the repeat";
            terminal::warnings(doubts.iter().map(String::as_str).chain([warning]), out)?;
        }
        write!(out, "{verdict}\n{story}")
    })
}

fn say(line: &str) -> Result<Status, Failure> {
    status::print(|out| writeln!(out, "{line}"))
}

fn read_summary(folder: &Path) -> Result<Stored, Refusal> {
    let path = folder.join(SUMMARY);
    let unreadable = |cause: &dyn ToString| {
        let message = format!("cannot read {}: {}", path.display(), cause.to_string());
        Refusal::new(message, "name a folder that `sculpt run` wrote")
    };
    let json = fs::read(&path).map_err(|error| unreadable(&error))?;
    serde_json::from_slice(&json).map_err(|error| unreadable(&error))
}
