//! From a scenario back to TOML, through the keys that it was read by.

use sculpt_grid::CellSet;
use sculpt_model::paper::StationSpec;

use super::keys::{
    BatteryDraft, CustomMethodDraft, Draft, FaultDraft, GestureDraft, PersonDraft,
    RadioChangeDraft, RandomDraft, ShapeDraft, StationDraft, StationKind, SwarmDraft,
};
use super::map;
use super::scenario::{Fault, Gesture, RadioChange, Scenario};
use crate::radio_update::PatchDraft;
use crate::section;
use crate::source::Source;

impl Scenario {
    /// A file with every default and override filled in, which resolves to this scenario again.
    pub fn to_toml(&self) -> String {
        section::to_toml(&mut self.draft())
    }

    /// Like [`Self::to_toml`], but without the lines that make no difference.
    pub fn to_short_toml(&self) -> String {
        let toml = self.to_toml();
        let mut lines = Vec::from_iter(toml.split_inclusive('\n'));
        for i in (0..lines.len()).rev() {
            // A row of the map always matters, and a large map has too many to try.
            if lines[i].strip_suffix('\n').is_some_and(is_row_of_map) {
                continue;
            }
            let line = lines.remove(i);
            let without = Source::from_text(&self.name, &lines.concat()).resolve(&[]);
            if without.ok().as_ref() != Some(self) {
                lines.insert(i, line);
            }
        }
        lines.concat().replace("\n[", "\n\n[")
    }

    fn draft(&self) -> Draft {
        let (swarm, battery) = (&*self.setup.swarm, self.setup.battery);
        Draft {
            seed: self.setup.seed,
            method: swarm.method.name().to_owned(),
            custom_method: swarm.method.custom().map_or_else(Default::default, |it| {
                CustomMethodDraft {
                    python: it.python.clone(),
                    stall_limit: it.stall_limit,
                }
            }),
            protocol: swarm.protocol,
            steps: self.steps,
            requirements: self.requirements.clone(),
            params: self.params.clone(),
            shape: ShapeDraft {
                map: Some(map::write(&swarm.shape)),
                gate: swarm.shape.gate().side,
                ..ShapeDraft::default()
            },
            // A random shape and random gestures are written out, as a map and a list.
            random: RandomDraft::default(),
            swarm: SwarmDraft {
                robots: Some(swarm.robots),
                start: swarm.start,
                step: swarm.step,
                beacon: swarm.beacon,
                chassis: swarm.chassis,
            },
            station: match swarm.station {
                StationSpec::Rail => StationDraft::default(),
                StationSpec::Bays { stem } => StationDraft {
                    kind: StationKind::Bays,
                    stem: Some(stem),
                },
            },
            person: PersonDraft {
                gesture: self.gesture_style,
            },
            radio: *self.setup.radio(),
            // A trace from boot is written as a radio change.
            radio_trace: Default::default(),
            nominal: PatchDraft::difference(swarm.radio, *self.setup.radio()),
            walls: self.setup.walls.iter().map(Into::into).collect(),
            clock: swarm.clock,
            battery: BatteryDraft {
                endurance: battery.map(|battery| battery.endurance),
                recharge: battery.map(|battery| battery.recharge),
            },
            timing: swarm.timing,
            gestures: self.gesture_drafts(),
            faults: self.faults.iter().map(|f| f.draft(swarm.robots)).collect(),
            radio_changes: self.radio_changes.iter().map(RadioChange::draft).collect(),
        }
    }

    /// The gestures need not be legal. Reading them back says why one is not.
    fn gesture_drafts(&self) -> Vec<GestureDraft> {
        let first = &self.setup.swarm.shape;
        let mut cells = CellSet::from_iter(first.cells());
        let draft = |gesture: &Gesture| {
            gesture.difference.apply_to(&mut cells);
            let target = || GestureDraft {
                target_map: Some(map::write_target(&cells, first.gate().root)),
                ..GestureDraft::default()
            };
            GestureDraft {
                turn: gesture.turn,
                step: gesture.step,
                ..gesture.difference.edit().map_or_else(target, Into::into)
            }
        };
        self.gestures.iter().map(draft).collect()
    }
}

impl Fault {
    fn draft(&self, robot_count: u16) -> FaultDraft {
        FaultDraft {
            step: Some(self.step),
            after: self.after,
            steps: self.kind.lasts(),
            effect: self.kind.draft(robot_count),
        }
    }
}

impl RadioChange {
    fn draft(&self) -> RadioChangeDraft {
        RadioChangeDraft {
            step: Some(self.step),
            after: self.after,
            update: self.update.draft(),
        }
    }
}

fn is_row_of_map(line: &str) -> bool {
    !line.is_empty() && line.chars().all(|symbol| "#.E".contains(symbol))
}
