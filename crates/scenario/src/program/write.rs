//! From a scenario with a program back to TOML.

use std::path::Path;

use super::keys::{Draft, FaultDraft, ProgramDraft, RadioChangeDraft, SwarmDraft};
use super::scenario::{Fault, Program, RadioChange, Scenario};
use crate::section;

impl Scenario {
    /// A file with every default filled in, whose poses are in the file `poses`.
    pub fn to_toml(&self, poses: &str) -> String {
        let name = |path: &Path| path.to_string_lossy().into_owned();
        let (file, command) = match &self.program {
            Program::Python(path) => (Some(name(path)), None),
            Program::Command(words) => (None, Some(words.clone())),
        };
        let fault = |Fault { at, kind }: &Fault| FaultDraft {
            at: Some(*at),
            lasts: kind.lasts(),
            effect: kind.draft(self.robots),
        };
        let change = |RadioChange { at, update }: &RadioChange| RadioChangeDraft {
            at: Some(*at),
            update: update.draft(),
        };
        section::to_toml(&mut Draft {
            seed: self.swarm.seed,
            duration: self.duration,
            requirements: self.requirements.clone(),
            params: self.swarm.params.clone(),
            program: ProgramDraft {
                file,
                command,
                poses: Some(poses.to_owned()),
                pose_columns: None,
                settings: None,
                python: self.python.clone(),
                score: self.score.as_deref().map(name),
                api: self.swarm.api,
            },
            swarm: SwarmDraft {
                robots: Some(self.robots),
                body: self.swarm.body,
            },
            pose: self.swarm.pose,
            floor: self.swarm.floor,
            radio: self.swarm.radio,
            radio_trace: Default::default(),
            walls: self.swarm.walls.iter().map(Into::into).collect(),
            clock: self.swarm.clock,
            faults: self.faults.iter().map(fault).collect(),
            radio_changes: self.radio_changes.iter().map(change).collect(),
        })
    }
}
