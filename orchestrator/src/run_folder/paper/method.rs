//! What a run folder holds for a custom method: a copy of it, and the log of what it printed.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::Path;

use sculpt_model::paper::custom::CustomMethod;
use sculpt_model::paper::{Method, MethodCall};
use sculpt_scenario::paper::Scenario;

use crate::files::NamedFile;
use crate::run_folder::RunFolder;

const COPY: &str = "method";
const LOG: &str = "method.log";
pub(super) const NAMES: [&str; 2] = [COPY, LOG];

/// For the name of a folder. `pass-back/method.py` is `pass-back`.
pub(super) fn short_name(method: &Method) -> &str {
    let path = Path::new(method.name());
    let folder = path.parent().and_then(Path::file_name);
    let stem = path.file_stem().filter(|&stem| stem != "method").or(folder);
    stem.and_then(OsStr::to_str).unwrap_or("method")
}

/// The scenario, with the copy for its method, so that the run repeats after the method is edited.
pub(super) fn stored_toml(scenario: &Scenario) -> String {
    let mut stored = scenario.clone();
    let method = scenario.setup.swarm.method.custom();
    if let Some(file) = method.and_then(|it| it.files.first()) {
        stored.rename_method(&format!("{COPY}/{}", file.path));
    }
    stored.to_toml()
}

/// Makes the copy, and starts the log.
pub(super) fn begin(folder: &RunFolder, method: &CustomMethod) -> io::Result<MethodLog> {
    sculpt_host::unpack_method(method, &folder.path.join(COPY))?;
    folder.create(LOG).map(MethodLog)
}

/// It is unbuffered, so that it can be followed as it grows.
#[derive(Debug)]
pub(super) struct MethodLog(NamedFile);

impl MethodLog {
    pub(super) fn append(&mut self, calls: &[MethodCall]) -> io::Result<()> {
        let mut text = String::new();
        for MethodCall { at, robot, record } in calls {
            let (seconds, step) = (at.since_zero().as_secs_f64(), record.step);
            let failure = record.failure.iter().flat_map(|it| it.lines());
            for line in record.printed.lines().chain(failure) {
                text += &format!("{seconds:.6} step {step} robot {robot}: {line}\n");
            }
        }
        self.0.write_all(text.as_bytes())
    }
}
