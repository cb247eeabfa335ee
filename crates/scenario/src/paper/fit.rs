//! Refuses a gesture that no swarm could be ready for before `steps` runs out.

use sculpt_model::paper::{Protocol, Start};

use super::scenario::Scenario;
use crate::error::Problem;

/// From one gesture to the next: four primary steps, and one that shows the change to be over.
const FEWEST_STEPS_BETWEEN: u32 = 5;
/// The same after a reshape, whose trains may fill a box from all its sides at once.
const FEWEST_STEPS_AFTER_RESHAPE: u32 = 2;

pub(crate) fn check_gestures(scenario: &Scenario) -> Result<(), Problem> {
    let (Some(steps), swarm) = (scenario.steps, &scenario.setup.swarm) else {
        return Ok(());
    };
    let mut ready = match swarm.start {
        Start::Queue => swarm.shape.node_count(),
        Start::Formed => 1,
    };
    for ((number, gesture), after) in (1..).zip(&scenario.gestures).zip(scenario.shapes().skip(1)) {
        // A gesture is made once its step is over, and the run ends with its last step.
        let earliest = ready.max(gesture.step.unwrap_or(0));
        if earliest >= steps {
            let message = format!(
                "gesture {number} could never be made: it must wait until step {earliest} is over, \
                 and the run ends after step {steps}"
            );
            let help = "raise `steps`, or leave it out; `--set gesture=[]` takes the gestures out";
            return Err(
                Problem::new(message, help).at_keys(["steps", &format!("gesture.{number}")])
            );
        }
        ready = earliest
            + match (gesture.difference.edit(), swarm.protocol) {
                (None, _) => FEWEST_STEPS_AFTER_RESHAPE,
                (Some(edit), Protocol::Paper) => {
                    FEWEST_STEPS_BETWEEN + swarm.method.fewest_steps(edit, &after)
                }
                // A guarded swarm may abandon the change.
                (Some(_), Protocol::Guarded) => FEWEST_STEPS_BETWEEN,
            };
    }
    Ok(())
}
