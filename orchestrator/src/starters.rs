//! The commands that help somebody to begin: `init`, `list`, `schema` and `completions`.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::Command;
use crate::output::files::cannot_write;
use crate::scenario::{self, built_in};
use crate::status::{self, Failure, Refusal, Status};

pub(crate) fn init(file: &Path, from: &str) -> Result<Status, Failure> {
    let refuse = |message: String, help| Failure::bad_input(Refusal::new(message, help));
    let text = built_in::text(from).ok_or_else(|| {
        refuse(
            format!("there is no built-in scenario `{from}`"),
            "`sculpt list` names them",
        )
    })?;
    let written = File::create_new(file).and_then(|mut file| file.write_all(text.as_bytes()));
    let name = file.display();
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => refuse(format!("{name} exists already"), "name another file"),
        _ => refuse(
            cannot_write(file, error).to_string(),
            "name a file that you can write",
        ),
    })?;
    status::print(|out| {
        writeln!(
            out,
            "Wrote {name}. Try it with `sculpt check` or `sculpt run`."
        )
    })
}

pub(crate) fn list() -> Result<Status, Failure> {
    status::print(|out| {
        built_in::summaries().try_for_each(|(name, summary)| writeln!(out, "{name:<18} {summary}"))
    })
}

pub(crate) fn schema() -> Result<Status, Failure> {
    status::print(|out| writeln!(out, "{:#}", scenario::schema()))
}

pub(crate) fn completions(shell: Shell) -> Result<Status, Failure> {
    // Not straight to standard output, where a closed pipe would make it panic.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "sculpt", &mut script);
    status::print(|out| out.write_all(&script))
}
