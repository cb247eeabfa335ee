//! A hash of what a sweep's runs take from other files, which could be edited between two sittings.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use sculpt_model::codec;
use sculpt_model::paper::custom::CustomMethod;
use sculpt_scenario::program::{self, Poses, Program};
use sculpt_scenario::{AnyScenario, Update};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::named_files;

/// The keys that the hashes in stored sweeps lack. A settings file cannot set any of them.
const UNHASHED: &[&str] = &[
    "/api/may_idle",
    "/body/start_spread",
    "/body/wheel_imbalance",
    "/params",
    "/pose/always_ready",
    "/radio/capture_db",
    "/radio/noise_floor_dbm",
    "/radio/path_loss_exponent",
    "/radio/preset",
    "/radio/sensitivity_dbm",
    "/radio/shadowing_db",
    "/radio/spreading_factor",
    "/radio/tx_power_dbm",
];

#[derive(Default)]
pub(super) struct InputHash {
    hash: Sha256,
    /// Each file is hashed once. Its path is not, since shards may run in different places.
    files: BTreeSet<PathBuf>,
}

impl InputHash {
    pub(super) fn add(&mut self, scenario: &AnyScenario) {
        match scenario {
            AnyScenario::Paper(scenario) => {
                self.hash
                    .update(json!(scenario.setup.swarm.shape).to_string());
                self.add_traces(scenario.radio_changes.iter().map(|it| &it.update));
                if let Some(method) = scenario.setup.swarm.method.custom() {
                    self.add_method(method);
                }
            }
            AnyScenario::Program(scenario) => self.add_program(scenario),
        }
    }

    pub(super) fn finish(self) -> String {
        format!("{:x}", self.hash.finalize())
    }

    fn add_traces<'a>(&mut self, updates: impl Iterator<Item = &'a Update>) {
        updates
            .flat_map(|it| &it.trace_text)
            .for_each(|text| self.hash.update(text));
    }

    fn add_method(&mut self, method: &CustomMethod) {
        if self.files.insert(method.name.clone().into()) {
            self.hash.update(codec::encode(&method.files));
        }
    }

    fn add_program(&mut self, scenario: &program::Scenario) {
        self.add_traces(scenario.radio_changes.iter().map(|it| &it.update));
        // These may come from a settings file.
        let mut swarm = json!(scenario.swarm);
        for (table, key) in UNHASHED.iter().filter_map(|it| it.rsplit_once('/')) {
            let table = swarm.pointer_mut(table).and_then(Value::as_object_mut);
            table.map(|it| it.remove(key));
        }
        self.hash
            .update(json!([swarm, scenario.duration, scenario.robots]).to_string());
        match &scenario.poses {
            Poses::Rows(rows) => self.hash.update(program::write_poses(rows)),
            Poses::Script(path) => self.add_file(path),
        }
        match &scenario.program {
            Program::Python(path) => self.add_file(path),
            Program::Command(words) => {
                let paths = words
                    .iter()
                    .map(Path::new)
                    .filter(|path| path.is_absolute() && path.is_file());
                paths.for_each(|path| self.add_file(path));
            }
        }
        scenario.score.iter().for_each(|path| self.add_file(path));
    }

    /// A file that cannot be read is left for its run to complain of.
    fn add_file(&mut self, path: &Path) {
        if self.files.insert(path.to_owned()) {
            let contents = named_files::contents(path).or_else(|| fs::read(path).ok());
            self.hash.update(contents.unwrap_or_default());
        }
    }
}
