//! `sculpt list` and `sculpt schema`.

use std::io::{self, Write};

use sculpt_scenario::built_in;

use crate::status::{self, Failure, Status};

pub(crate) fn list(programs: bool) -> Result<Status, Failure> {
    let entries = match programs {
        true => Vec::from_iter(built_in::program_summaries()),
        false => Vec::from_iter(built_in::summaries()),
    };
    let status = status::print(|out| {
        entries
            .iter()
            .try_for_each(|(name, summary)| writeln!(out, "{name:<18} {summary}"))
    })?;
    // Not on standard output, where every line starts with a name that `sculpt run` takes.
    if !programs {
        let names = Vec::from_iter(built_in::program_summaries().map(|(name, _)| name)).join(", ");
        let methods = built_in::METHODS.map(|(name, _)| name).join(", ");
        _ = writeln!(
            io::stderr(),
            "\nExample programs, for `sculpt init --from NAME`: {names}\nExample methods: {methods}"
        );
    }
    Ok(status)
}

pub(crate) fn schema(program: bool) -> Result<Status, Failure> {
    let schema = match program {
        true => sculpt_scenario::program_schema(),
        false => sculpt_scenario::schema(),
    };
    status::print(|out| writeln!(out, "{schema:#}"))
}
