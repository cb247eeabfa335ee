//! What a reader should know of a program's run in which little happened.

use sculpt_model::program::{Profile, Sample};
use sculpt_scenario::program::{Program, Scenario};

/// Whether any robot has ever left its starting pose, if only by turning.
#[derive(Default)]
pub(super) struct MotionWatch {
    first: Vec<Sample>,
    has_moved: bool,
}

impl MotionWatch {
    pub(super) fn observe(&mut self, samples: &[Sample]) {
        for sample in samples {
            match self.first.get(sample.robot.index()) {
                Some(first) => self.has_moved |= first.pose != sample.pose,
                None => self.first.push(*sample),
            }
        }
    }

    /// A scenario whose robots cannot move has said that they need not.
    pub(super) fn warning(&self, scenario: &Scenario) -> Option<String> {
        let swarm = &scenario.swarm;
        let may_wait_for_poses = matches!(scenario.program, Program::Python(_))
            && swarm.api.profile == Profile::Simulator
            && !swarm.pose.always_ready;
        let hint = match may_wait_for_poses {
            true => " If the program expects a pose from every get_pose, set `pose.always_ready`.",
            false => "",
        };
        let can_move = swarm.body.most_units * swarm.body.unit_speed_mps > 0.0;
        (can_move && !self.has_moved).then(|| {
            format!("no robot moved.{hint} If none is meant to, set `swarm.most_units` to 0")
        })
    }
}
